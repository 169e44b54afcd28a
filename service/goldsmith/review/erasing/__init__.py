"""A session's records and log as they would be with no trace of some of its records.

Every entry keeps its number and its stamp. See docs/erasing.md.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from goldsmith.model.rulebook.book import Anchor
from goldsmith.records.arrays import positions_where
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.records.numbering import Numbering
from goldsmith.review import bitmaps
from goldsmith.review.entries import Entry, Erasure, Flag, Offer, Override, Retirement, Stamp
from goldsmith.review.erasing.groups import ColumnSieve, Survivors
from goldsmith.review.erasing.marks import MarkSieve, typed_for_them
from goldsmith.review.erasing.models import ModelSieve
from goldsmith.review.erasing.traces import Traces, staying
from goldsmith.review.inputs import SessionTable
from goldsmith.review.ledger import Ledger, Ruling


class Erased(NamedTuple):
    table: SessionTable
    log: list[Entry]  # whole, and ending with an `Erasure`
    models: ModelSieve


def erase(
    table: SessionTable,
    ledger: Ledger,
    records: Collection[int],
    stamp: Stamp,
    absent: Collection[Anchor] = (),
) -> Erased:
    """`absent` are records that only the rule book names."""
    changes = (
        (ruling.group.offer.column, *change)
        for ruling in ledger.rulings.values()
        if not ruling.group.offer.sources
        for change in _done(ruling)
    )
    remaining, survivors = _without(table, frozenset(records))
    entries = list(ledger.entries)
    traces = Traces(table, records, changes, typed_for_them(table, entries, survivors, absent))
    changed = _sift_groups(entries, ledger, traces, survivors)
    changed |= _sift_wording(entries, changed, traces)

    remaining.spec = traces.sifted(table.spec)
    marks = MarkSieve(table, remaining, survivors, traces, absent)
    remaining.rules = marks.book(table.rules)
    models = ModelSieve(table, frozenset(records), absent, traces, marks)
    remaining.model = table.model and models.sifted(table.model, remaining)
    voided = []
    for number, entry in enumerate(entries, 1):
        if isinstance(entry, Override | Flag) and not entry.erased:
            entries[number - 1] = entry = marks.entry(entry)
            if entry.erased and number not in ledger.undone:
                voided.append(number)

    # Its reviewer would name members by positions that have changed.
    unsigned = replace(stamp, request_id="")
    entries += (Retirement(stamp=unsigned, group=id_) for id_ in ledger.holders if id_ in changed)
    entries.append(Erasure(stamp=stamp, record_count=len(records), voided=tuple(voided)))
    return Erased(remaining, entries, models)


def _done(ruling: Ruling) -> Iterable[tuple[int, str, str]]:
    members, chosen, reverse = ruling.changes()
    listed = members.rewrites(bitmaps.flags(chosen))
    return ((cluster, after, before) for cluster, before, after in listed) if reverse else listed


def _without(table: SessionTable, erased: frozenset[int]) -> tuple[SessionTable, Survivors]:
    stays = staying(table, erased)
    records = positions_where(stays)
    if not records:
        raise RefusedError(
            Reason.INVALID_REQUEST, "that would erase every record: delete the session instead"
        )
    clusters = list(dict.fromkeys(map(table.clusters.__getitem__, records)))
    numbering = Numbering.of(table.numbering.positions(records), table.numbering.indexes(clusters))
    columns = {name: cells.filter(stays) for name, cells in table.columns.items()}
    return SessionTable(table.spec, columns, numbering=numbering), Survivors(
        records=dict(zip(records, count())),
        clusters=dict(zip(clusters, count())),
    )


def _sift_groups(
    entries: list[Entry], ledger: Ledger, traces: Traces, survivors: Survivors
) -> set[int]:
    """Returns the groups that lost a member."""
    closing = {
        number: ledger.ruling_on(number)
        for number, entry in enumerate(entries, 1)
        if isinstance(entry, Offer)
    }
    decided_at = {id_: ruling.id if ruling else len(entries) for id_, ruling in closing.items()}
    sieves: dict[str, ColumnSieve] = {}
    changed = set()
    for group in map(ledger.group, sorted(closing, key=decided_at.__getitem__)):
        column, ruling = group.offer.column, closing[group.id]
        if column not in sieves:
            sieves[column] = ColumnSieve(traces, column, survivors)
        stands = ruling is not None and ruling.id not in ledger.undone
        entries[group.id - 1], verdict, lost_members = sieves[column].sift(group, ruling, stands)
        if ruling and verdict:
            entries[ruling.id - 1] = verdict
        if lost_members:
            changed.add(group.id)
    return changed


def _sift_wording(entries: list[Entry], thinned: Collection[int], traces: Traces) -> set[int]:
    """Returns the groups that lost their question. A description cites its group's members."""
    first_asked: dict[str, int] = {}
    changed = set()
    for number, offer in enumerate(entries, 1):
        if not isinstance(offer, Offer) or offer.sources:
            continue
        if traces.in_question(offer.question):
            # Questions that differed must go on differing, since each is open only once.
            name = first_asked.setdefault(offer.question, number)
            entries[number - 1] = offer.without_question(name)
            changed.add(number)
        elif number in thinned:
            entries[number - 1] = replace(offer, description="")
    return changed
