"""The entities in which stewards' overrides hold, and those in which they are in doubt."""

from collections.abc import Iterator, Mapping, Sequence

import msgspec

from goldsmith.engine import following
from goldsmith.hub.decisions import Decision, Override
from goldsmith.hub.rows import Name, Problem, Record
from goldsmith.records.table import Value

_ORPHANED = "A steward took this from records that have since gone, so it no longer holds."
_PARTED = "A steward set this for records that have since been parted. Most of them are here."
_OUTRANKED = "A steward set this before the records came together. A later override holds."


class Placed(msgspec.Struct):
    """The overrides that concern one entity."""

    standing: dict[str, Decision] = {}  # by column
    problems: list[Problem] = []
    cleared: set[tuple[str, Value]] = set()  # the model's, by column and value


def placed(
    groups: Sequence[Sequence[Record]], decisions: Sequence[Decision], columns: Sequence[str]
) -> dict[int, Placed]:
    """By the group's number. `groups` must have every living record of each decision."""
    if not (overrides := [each for each in decisions if isinstance(each.what, Override)]):
        return {}
    homes = {r.name: number for number, group in enumerate(groups) for r in group}
    found: dict[int, Placed] = {}
    settled: set[tuple[str, Name]] = set()  # a later override of the column has spoken of them
    for decision in reversed(overrides):
        what = decision.what
        assert isinstance(what, Override)
        living = [name for name in decision.stakes if name in homes]
        made_for = [name for name in decision.made_for if name in homes]
        unsettled = {homes[n] for n in made_for or living if (what.column, n) not in settled}
        settled.update((what.column, name) for name in living)
        if what.cleared:
            for name in living:
                found.setdefault(homes[name], Placed()).cleared.add((what.column, what.value))
        elif not made_for:
            for number in unsettled:
                orphaned = Problem(what.column, what.value, _ORPHANED)
                found.setdefault(number, Placed()).problems.append(orphaned)
        else:
            for fate in _fates(decision, what, homes, groups, columns.index(what.column)):
                if fate.cluster in unsettled:
                    _place(found.setdefault(fate.cluster, Placed()), decision, what, fate)
    return found


def _fates(
    decision: Decision,
    what: Override,
    homes: Mapping[Name, int],
    groups: Sequence[Sequence[Record]],
    place: int,
) -> Iterator[following.Fate]:
    """As a model's, in the entities that have the largest share of its records.

    A model sees one cluster at a time. A hub also knows which of the records are deleted, and
    which are in other entities.
    """
    own = [[homes[name]] for name in decision.made_for if name in homes]
    anchor = [homes[name] for name in [min(decision.stakes)] if name in homes]
    backing = following.backing_of(decision.stakes[name].seen for name in decision.made_for)
    found = following.Found(what.column, what.value, anchor, own, (), backing)
    fates = list(following.fates(found, lambda n: (record.value(place) for record in groups[n])))
    most = max(fate.share for fate in fates)
    for fate in fates:
        if fate.share == most:
            yield fate._replace(doubt=fate.doubt or _PARTED * (len(fates) > 1))


def _place(here: Placed, decision: Decision, what: Override, fate: following.Fate) -> None:
    doubt = fate.doubt
    if fate.holds and (held := here.standing.setdefault(what.column, decision)) is not decision:
        doubt = _OUTRANKED * (held.what != what)
    if doubt:
        here.problems.append(Problem(what.column, what.value, doubt))
