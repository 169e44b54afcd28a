"""A group's rewrites and its effect as the API's messages."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from weakref import WeakKeyDictionary

from goldsmith.kernel import Members
from goldsmith.kernel.rewrites import Rewrite, Rewrites
from goldsmith.records.table import Table
from goldsmith.review import rewrites
from goldsmith.review.departures import Departure
from goldsmith.review.effects import Effect
from goldsmith.server.rpc import replies
from goldsmith_client.v1 import groups_pb2

# At the four bytes of the widest character this is 1 MiB, which leaves room for the examples.
_MOST_CHARACTERS = 1 << 18
_FRAMING = 3
_DEPARTURE_BYTES = 1 << 18


# The group that a session showed last is asked for again with each page and each reload.
_Listing = tuple[Rewrites, dict[int, str]]
_LAST_LISTED: WeakKeyDictionary[Table, _Listing] = WeakKeyDictionary()


def of_group(table: Table, members: Members) -> groups_pb2.Rewrites:
    every, marks = _listed(table, members)
    return _message(_fitting(every), every, marks)


def page(
    table: Table, question: str, members: Members, request: groups_pb2.ListRewritesRequest
) -> groups_pb2.Rewrites:
    every, marks = _listed(table, members)
    count = len(every)
    places = rewrites.unusual_early(count, marks) if request.unusual_early else range(count)
    asked = places[request.offset : request.offset + replies.page_size(request.limit)]
    wanted = _fitting(map(every.__getitem__, asked)) or [every[place] for place in asked[:1]]
    firsts = (replies.member(table, question, members, rewrite.id) for rewrite in wanted)
    examples = replies.page(firsts, len(wanted))
    message = _message(wanted[: len(examples)], every, marks)
    message.examples.extend(examples)
    return message


def effect(table: Table, effect: Effect) -> groups_pb2.Effect:
    return groups_pb2.Effect(
        cells_changed=effect.cells_changed,
        golden_changes=effect.golden_changes,
        golden_examples=[
            groups_pb2.GoldenChange(
                cluster_id=table.cluster_ids[c.cluster_index],
                cluster_index=table.numbering.index(c.cluster_index),
                column=c.column,
                before=c.before,
                after=c.after,
            )
            for c in effect.examples
        ],
        following=_departures(effect.following),
        lapsing=_departures(effect.lapsing),
        members_lapsing=sum(each.members for each in effect.lapsing),
    )


def _departures(every: Sequence[Departure]) -> list[groups_pb2.Departure]:
    messages = [groups_pb2.Departure(**each._asdict()) for each in every]
    totals = list(accumulate(message.ByteSize() for message in messages))
    return messages[: bisect_right(totals, _DEPARTURE_BYTES)]


def _listed(table: Table, members: Members) -> _Listing:
    last = _LAST_LISTED.get(table)
    if last is None or last[0].members is not members:
        every = Rewrites(members)
        last = _LAST_LISTED[table] = every, rewrites.unusual(every)
    return last


def _fitting(every: Iterable[Rewrite]) -> list[Rewrite]:
    fitting, room = [], _MOST_CHARACTERS
    for rewrite in every:
        room -= len(rewrite.before) + len(rewrite.after) + _FRAMING
        if room < 0:
            break
        fitting.append(rewrite)
    return fitting


def _message(
    sent: Sequence[Rewrite], every: Rewrites, marks: dict[int, str]
) -> groups_pb2.Rewrites:
    ids = [rewrite.positions[0] for rewrite in sent]
    reasons = {every[place].id: reason for place, reason in marks.items()}
    return groups_pb2.Rewrites(
        total=len(every),
        ids=ids,
        befores=[rewrite.before for rewrite in sent],
        afters=[rewrite.after for rewrite in sent],
        member_counts=[len(rewrite.positions) for rewrite in sent],
        unusual={marked: reasons[marked] for marked in reasons.keys() & ids},
    )
