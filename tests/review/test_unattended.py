import random
from dataclasses import replace

from goldsmith.kernel.engine import cells_of
from goldsmith.records.spec import Spec
from goldsmith.review.entries import Offer, Stamp
from goldsmith.review.unattended import Unattended
from tests.engine import samples

BOOK = """goldsmith rules 1
column "name"
approve edit case
reject edit initial
approve edit rotate
approve prefer "crm" to "web"
column "address"
approve edit case
approve edit punctuation
approve edit clip
approve edit contract
end"""


def test_columns_that_run_side_by_side_give_the_same_log():
    rows = samples.records(random.Random(1), 80)
    columns = {name: cells_of([row[name] for row in rows]) for name in rows[0]}
    spec = Spec(cluster_column="cluster", id_column="id", source_column="source")

    def log(roomy):
        entries = Unattended(spec, columns, rules=BOOK, roomy=roomy).ledger.entries
        return [replace(entry, stamp=Stamp()) for entry in entries]

    in_turn = log(roomy=False)
    assert log(roomy=True) == in_turn
    offers = [entry for entry in in_turn if isinstance(entry, Offer)]
    assert offers[0].sources
    assert {o.column for o in offers if any(m.needs for m in o.members)} == {"name", "address"}
