import subprocess
import sys

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from goldsmith_client import InvalidInputError
from tests.end_to_end.samples import column, upload

COLUMNS = {
    "id": ["r1", "r2", "r3", "r4"],
    "code": ["007", "", None, "007"],
    "cluster": [1, 0, 0, 1],
    "price": [9.5, None, 0.0, 9.5],
}
AS_TEXT = COLUMNS | {"cluster": ["1", "0", "0", "1"], "price": ["9.5", None, "0.0", "9.5"]}
READ = {
    "pandas": lambda table: table.to_dict("list"),
    "polars": lambda table: table.to_dict(as_series=False),
    "arrow": lambda table: table.to_pydict(),
}


@pytest.mark.parametrize(
    ("library", "make"),
    [
        ("pandas", lambda columns: pd.DataFrame(columns, index=[9, 3, 3, 0])),
        ("polars", pl.DataFrame),
        ("polars", pl.LazyFrame),
        ("arrow", pa.table),
        ("arrow", pa.record_batch),
        ("arrow", lambda columns: pa.table(columns).to_reader()),
    ],
)
def test_a_table_comes_back_as_text_in_its_own_order(client, library, make):
    session = upload(client, make(COLUMNS), id_column="id")
    standardized = READ[library](session.standardized_table(library))
    assert list(standardized.items()) == list(AS_TEXT.items())
    assert READ[library](session.golden_table(library)) == {
        "cluster": ["1", "0"],
        "code": ["007", None],
        "price": ["9.5", "0.0"],
    }


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_table_of_several_batches_arrives_whole(either, make):
    values = [str(n) for n in range(20_000)]
    assert column(upload(either, make({"cluster": values, "v": values}), columns=[]), "v") == values


def test_the_missing_markers_of_pandas_are_null(client):
    table = pd.DataFrame(
        {
            "cluster": [1, 1],
            "count": pd.array([0, pd.NA], dtype="Int64"),
            "seen": pd.to_datetime(["2020-04-03", None]),
        }
    )
    session = upload(client, table)
    assert column(session, "count") == ["0", None]
    assert column(session, "seen") == ["2020-04-03 00:00:00", None]


def test_an_unknown_library_is_refused(client):
    with pytest.raises(InvalidInputError, match="polars"):
        upload(client, pa.table(COLUMNS)).golden_table("excel")


def test_the_client_imports_no_table_library_by_itself():
    script = "import sys, goldsmith_client; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "goldsmith_client" in loaded
    assert not {"pandas", "polars", "pyarrow", "numpy", "goldsmith"} & set(loaded)
