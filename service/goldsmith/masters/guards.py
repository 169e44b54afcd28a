"""Refusals of a run whose input is more likely wrong than meant. A state and a hub share them."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from goldsmith.masters.errors import StateError
from goldsmith.masters.fingerprints import keeps_half
from goldsmith.records.shares import count_of

FEW = 3  # So many never make a run suspect, however small it is.
USUAL_SHARE = Fraction(1, 10)
SAMPLE = 2000  # of the changed records, to compare value by value

SPLINK = "__splink__input_table_"
SPLINK_CAUSE = (
    f"Splink numbers its inputs, as in {SPLINK}0, by the order in which it is given them: "
    "keep that order, or name them with input_table_aliases."
)

Name = tuple[str, str]  # a record's source, or "", and its id
MaxDelete = int | str | None
"""A count, or a share such as "25%". None for the usual limit."""


def most_deletions(max_delete: MaxDelete, ids: int) -> int:
    if max_delete is None:
        return max(FEW, int(ids * USUAL_SHARE))
    if (most := count_of(str(max_delete), ids)) is None:
        raise StateError(
            f"--max-delete takes a count or a share, as in 500 or 25%, and not {max_delete!r}"
        )
    return most


def check_deletions(deleted: int, ids: int, max_delete: MaxDelete, cause: str = "") -> None:
    """`ids` is how many golden records there were."""
    if deleted > most_deletions(max_delete, ids):
        raise StateError(
            f"this run would delete {deleted:,} of {ids:,} master ids. "
            f"{cause or 'Is the input whole?'} If that is meant, pass --max-delete {deleted}"
        )


def renaming(gone: int, renamed: int, example: tuple[Name, Name] | None = None) -> str:
    """The cause of deletions, if most of what has gone seems to be here under other names.

    With no `example` of a record's old and new name, `renamed` is only how many are new.
    """
    if 2 * renamed <= gone:
        return ""
    if example is None:
        return (
            f"{gone:,} records have gone and {renamed:,} are new, so their ids or sources may be "
            "spelled otherwise, as 101.0 for 101."
        )
    (source, was), (new_source, now) = example
    if source.startswith(SPLINK) and was == now:
        return SPLINK_CAUSE
    before, after = (was, now) if source == new_source else (source, new_source)
    kind = "ids" if source == new_source else "sources"
    return f"Their records are here under other {kind}: {before!r} is now {after!r}."


def check_merges(merged: int, ids: int, max_delete: MaxDelete) -> None:
    """A merge retires an id for good too. A better matcher makes many, but not most."""
    if 2 * merged > ids and merged > max(FEW, most_deletions(max_delete, ids)):
        raise StateError(
            f"this run would merge {merged:,} of {ids:,} master ids into others. Is the cluster "
            f"column right? If that is meant, pass --max-delete {merged}"
        )


@dataclass(frozen=True, kw_only=True)
class Continuity:
    """How the records whose ids were there before compare with what those ids had then."""

    known: int
    changed: int
    moved: int
    """Of the changed ones, those that now have all the values that one other id had, and lost."""
    sample: Iterable[tuple[bytes, bytes]]
    """The old and the new fingerprints of some changed ones."""


def check_continuity(found: Continuity, *, partial: bool, cause: str = "") -> None:
    """Refuses record ids that have come to stand for other records.

    A partial run has only what changed, so there only values that moved count.
    """
    kept = [keeps_half(old, new) for old, new in found.sample]
    lost = 0 if partial or not kept else found.changed * kept.count(False) // len(kept)
    if lost > FEW and 2 * lost > found.known:
        fact = f"{lost:,} of {found.known:,} record ids keep under half of the values they had"
    elif found.moved > max(FEW, int(found.changed * USUAL_SHARE)):
        fact = f"{found.moved:,} record ids now have the values that other ids had"
    else:
        return
    cause = cause or "Ids that are row numbers change hands when rows are added, removed or sorted."
    raise StateError(
        f"{fact}, so master ids and overrides would go to other records. {cause} Name ids that "
        "last or, if these are still the same records, pass --trust-ids"
    )
