"""Sessions, groups and verdicts as the API's messages."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from itertools import islice
from typing import TypeVar
from weakref import WeakKeyDictionary

from google.protobuf.message import Message
from google.protobuf.timestamp_pb2 import Timestamp

from goldsmith.kernel import Members, changed_spans
from goldsmith.records.spec import Spec
from goldsmith.records.table import Table
from goldsmith.review import forms, wording
from goldsmith.review.columns import ColumnProgress
from goldsmith.review.entries import Flag, Offer, Override
from goldsmith.review.ledger import Group, Ledger, Ruling
from goldsmith.review.wording.phrases import Wording
from goldsmith.server.rpc import references, survivorship
from goldsmith.server.rpc.requests import DECISIONS, STRATEGIES
from goldsmith.server.sessions import Session
from goldsmith.server.sessions.stored import Manifest
from goldsmith.server.store import StoredSession
from goldsmith.types import TypedColumn, Types
from goldsmith_client.v1 import groups_pb2, sessions_pb2, types_pb2, verdicts_pb2

# Well inside the 4 MiB that clients accept by default.
PAGE_BYTES = 2 << 20
_DEFAULT_PAGE_SIZE = 1000

_Message = TypeVar("_Message", bound=Message)

# The reply to a verdict repeats the words of the group that its session showed last.
_LAST_WORDED: WeakKeyDictionary[Table, tuple[Offer, Wording]] = WeakKeyDictionary()


def page(messages: Iterable[_Message], size: int) -> list[_Message]:
    """The first `size` messages, or as many as fit a reply. The first is taken in any case."""
    taken: list[_Message] = []
    room = PAGE_BYTES
    for message in islice(messages, size):
        room -= message.ByteSize()
        if room < 0 and taken:
            break
        taken.append(message)
    return taken


def page_size(asked: int) -> int:
    return asked or _DEFAULT_PAGE_SIZE


def stored_session(origin: StoredSession, manifest: Manifest) -> sessions_pb2.Session:
    return sessions_pb2.Session(
        id=origin.key.id,
        spec=session_spec(manifest.spec),
        revision=origin.head.revision,
        create_time=_time(round(origin.created_at * 1000)),
        columns=manifest.columns,
        record_count=manifest.record_count,
        cluster_count=manifest.cluster_count,
        types=column_types(manifest.spec),
    )


def live_session(session: Session, progress: Sequence[ColumnProgress]) -> sessions_pb2.Session:
    table = session.table
    return sessions_pb2.Session(
        id=session.key.id,
        spec=session_spec(table.spec),
        revision=session.ledger.revision,
        create_time=_time(round(session.created_at * 1000)),
        columns=table.columns,
        record_count=table.record_count,
        cluster_count=table.cluster_count,
        progress=[sessions_pb2.ColumnProgress(**asdict(column)) for column in progress],
        questions_answered=session.ledger.questions_answered(),
        types=column_types(table.spec),
    )


def group(table: Table, group: Group, examples: int) -> groups_pb2.Group:
    offer, words = group.offer, _worded(table, group.offer)
    form = forms.form_of(offer.question)
    return groups_pb2.Group(
        id=group.id,
        column=offer.column,
        size=group.size,
        title=words.title,
        description=words.description,
        program=wording.notation(offer.question),
        question=offer.question,
        scope=_scope(offer),
        examples=members(table, group, 0, examples),
        joins_left=offer.joins_left,
        requested=offer.was_requested,
        form=form or "",
        forms=_forms(Types(table.spec).get(offer.column)) if form else (),
    )


def members(table: Table, group: Group, start: int, size: int) -> list[groups_pb2.Member]:
    offer, positions = group.offer, range(start, group.size)
    return page((member(table, offer.question, offer.members, at) for at in positions), size)


def verdict(table: Table, ledger: Ledger, verdict_id: int) -> verdicts_pb2.Verdict:
    """A verdict, override or flag as it was stored."""
    entry = ledger.entries[verdict_id - 1]
    message = verdicts_pb2.Verdict(
        id=verdict_id,
        reviewer=entry.stamp.reviewer,
        from_rule=entry.stamp.from_rule,
        create_time=_time(entry.stamp.time_ms),
    )
    if not isinstance(entry, Override | Flag):
        message.answer.CopyFrom(_answer(table, ledger.ruling(verdict_id)))
        return message
    record, cluster_id = None, None
    if not entry.erased:
        record = references.record_ref(table, entry.record)
        cluster_id = table.cluster_ids[table.clusters[entry.record]]
    if isinstance(entry, Flag):
        message.flag.CopyFrom(
            verdicts_pb2.Flag(record=record, cluster_id=cluster_id, note=entry.note)
        )
    else:
        message.override.CopyFrom(
            verdicts_pb2.Override(
                record=record, cluster_id=cluster_id, column=entry.column, value=entry.value
            )
        )
    return message


def audited(
    table: Table, ledger: Ledger, verdict_id: int, cells: Mapping[int, int]
) -> verdicts_pb2.Verdict:
    """The same, after any undos since. `cells` is from `progress.cells_left`."""
    message = verdict(table, ledger, verdict_id)
    if verdict_id in cells:
        ruling, answer = ledger.ruling(verdict_id), message.answer
        counts = ruling.counts_without(ledger.void(ruling))
        answer.members_applied, answer.members_lapsed = counts.applied, counts.lapsed
        answer.members_corrected, answer.cells_changed = counts.corrected, cells[verdict_id]
    if verdict_id in ledger.undone:
        stamp = ledger.entries[ledger.undone[verdict_id] - 1].stamp
        message.undo.reviewer = stamp.reviewer
        message.undo.create_time.FromMilliseconds(stamp.time_ms)
    return message


def _worded(table: Table, offer: Offer) -> Wording:
    last = _LAST_WORDED.get(table)
    if last is None or last[0] is not offer:
        last = _LAST_WORDED[table] = offer, wording.of(offer)
    return last[1]


def _answer(table: Table, ruling: Ruling) -> verdicts_pb2.Answer:
    entry, offer, counts = ruling.verdict, ruling.group.offer, ruling.counts
    words = _worded(table, offer)
    return verdicts_pb2.Answer(
        group_id=ruling.group.id,
        column=offer.column,
        title=words.title,
        description=words.description,
        question=offer.question,
        scope=_scope(offer),
        decision=DECISIONS[entry.decision],
        reverse=entry.reverse,
        members_applied=counts.applied,
        members_corrected=counts.corrected,
        members_excluded=counts.excluded,
        members_lapsed=counts.lapsed,
        cells_changed=entry.cells_changed,
    )


def _scope(offer: Offer) -> groups_pb2.Scope.ValueType:
    if offer.sources:
        return groups_pb2.SCOPE_GOLDEN
    return groups_pb2.SCOPE_COLUMN if offer.is_house_style else groups_pb2.SCOPE_CLUSTER


def member(table: Table, question: str, members: Members, position: int) -> groups_pb2.Member:
    member = members[position]
    changed = changed_spans(member.before, member.after)
    asked = wording.asked_in(question, member) or changed
    return groups_pb2.Member(
        id=position,
        cluster_id=table.cluster_ids[member.cluster],
        cluster_index=table.numbering.index(member.cluster),
        before=member.before,
        after=member.after,
        before_spans=_spans(changed[0]),
        after_spans=_spans(changed[1]),
        asked_before_spans=_spans(asked[0]),
        asked_after_spans=_spans(asked[1]),
    )


def _spans(spans: Iterable[tuple[int, int]]) -> list[groups_pb2.Span]:
    return [groups_pb2.Span(start=start, end=end) for start, end in spans]


def session_spec(spec: Spec) -> sessions_pb2.SessionSpec:
    return sessions_pb2.SessionSpec(
        cluster_column=spec.cluster_column,
        standardized_columns=sessions_pb2.ColumnNames(names=spec.standardized),
        source_column=spec.source_column or "",
        id_column=spec.id_column or "",
        strategy=STRATEGIES[spec.strategy],
        survivorship=survivorship.write(spec.survivorship),
        question_budget=spec.question_budget,
        labels=spec.labels,
        types={name: each.name for name, each in spec.types.items() if not each.guessed},
    )


def column_types(spec: Spec) -> list[types_pb2.ColumnType]:
    known = Types(spec)
    return [
        types_pb2.ColumnType(
            column=name, name=each.name, guessed=each.guessed, forms=_forms(known.get(name))
        )
        for name, each in spec.types.items()
    ]


def _forms(column: TypedColumn | None) -> list[types_pb2.StandardForm]:
    return [types_pb2.StandardForm(**form._asdict()) for form in (column.forms if column else ())]


def _time(milliseconds: int) -> Timestamp:
    time = Timestamp()
    time.FromMilliseconds(milliseconds)
    return time
