"""One column in the kernel: its values, its groups, and the verdicts on them."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

from goldsmith.kernel._native import ffi, lib
from goldsmith.kernel.calls import bytes_out, raise_for, text_in
from goldsmith.kernel.errors import KernelError
from goldsmith.kernel.members import Members
from goldsmith.kernel.memory import as_stored, end_to_end
from goldsmith.kernel.profile import Profile
from goldsmith.kernel.typist import Typist

if TYPE_CHECKING:
    from goldsmith.kernel.golden import Cells

STRATEGIES = {"auto": lib.GS_AUTO, "programs": lib.GS_PROGRAMS}
ACTIONS = {"approve": lib.GS_APPROVE, "reverse": lib.GS_REVERSE, "reject": lib.GS_REJECT}
_ALGORITHMS = {
    "incremental": lib.GS_INCREMENTAL,
    "one-shot": lib.GS_ONE_SHOT,
    "early-termination": lib.GS_EARLY_TERMINATION,
}


@dataclass(frozen=True)
class Proposal:
    """A question and its members, before it is offered to anyone."""

    question: str
    members: Members
    gain: float
    """Values that it would join, times the chance of a yes. Comparable across columns."""
    joins_left: int
    """An estimate of the values that this and further questions could join."""
    quotes_value: bool
    """Whether the question spells out a whole value, which may be personal data."""


class Fate(IntEnum):
    """Why a chosen member would not apply. `goldsmith.h` explains each."""

    FLAGGED = lib.GS_FLAGGED
    NEEDS_UNDONE = lib.GS_NEEDS_UNDONE
    NOT_HELD = lib.GS_NOT_HELD
    FINAL = lib.GS_FINAL
    KEPT_APART = lib.GS_KEPT_APART
    UNSAFE = lib.GS_UNSAFE
    CANNOT_TURN = lib.GS_CANNOT_TURN
    OVERRULED = lib.GS_OVERRULED


@dataclass(frozen=True)
class Check:
    """The members that would apply now, as a bitmap and a count, and the cells they change."""

    valid: bytes
    count: int
    cells: int
    lapses: Mapping[int, Fate]
    leaders: Mapping[int, int]
    """In reverse, the members that take the result of another with their target, and that one."""


@dataclass(frozen=True)
class Progress:
    cells_changed: int
    clusters_in_disagreement: int
    memory_bytes: int
    abridged: bool
    """Whether some work was sampled or left out to keep its cost linear."""
    candidate_pairs: int
    """The pairs of values that the last search for a program compared."""


class Stop:
    """Ends a search early, from any thread."""

    def __init__(self) -> None:
        self.flag = ffi.new("gs_stop *")

    def set(self) -> None:
        lib.gs_stop_raise(self.flag)


class Column:
    """A pure function of its records and the verdicts it is told. It takes one call at a time.

    After a `MemoryError` it can only be closed.
    """

    def __init__(
        self,
        clusters: array[int],
        values: Any,
        *,
        sources: Cells | None = None,
        strategy: str = "auto",
        algorithm: str = "incremental",
        threads: int = 1,
        profile: Profile | None = None,
        placeholders: Iterable[str] = (),
        typist: Typist | None = None,
    ) -> None:
        """`clusters` holds the number of each record's cluster, counting from 0.

        `values` is a list or an Arrow array of strings. Records of one source share a vote.
        Without a profile, the column fits one to these values. `placeholders` stand for no value,
        as `N/A` does in any column.
        """
        if len(clusters) != len(values) or clusters.typecode != "I":
            raise KernelError("each value needs one cluster number, in an array of type I")
        if sources and sources.count != len(values):
            raise KernelError("each value needs one source")
        if strategy not in STRATEGIES or algorithm not in _ALGORITHMS:
            raise KernelError(f"no strategy {strategy!r} with algorithm {algorithm!r}")
        sizes, data = (as_stored if hasattr(values, "buffers") else end_to_end)(values)
        records = (
            len(values),
            ffi.from_buffer("uint32_t[]", clusters),
            ffi.from_buffer("uint32_t[]", sizes),
            (ffi.from_buffer(data), len(data)),
            sources.fields if sources else (),
        )
        options = STRATEGIES[strategy], _ALGORITHMS[algorithm], threads
        opened = ffi.new("gs_column **")
        given = profile.handle if profile else ffi.NULL
        raise_for(lib.gs_column_open([records], options, given, opened))
        self._profile = profile  # it must outlive the handle
        self._handle = ffi.gc(opened[0], lib.gs_column_close)
        self._originals = values
        self._typist = typist
        # A group is checked when it is shown, and again when it is approved.
        self._last_check: tuple[object, Check] | None = None
        if typist:
            lib.gs_column_note_type(self._handle, typist.handle)
        for text in placeholders:
            self._call(lib.gs_column_note_placeholder, text_in(text))

    def close(self) -> None:
        handle, self._handle, self._last_check = self._handle, None, None
        if handle is not None:
            ffi.release(handle)

    def propose(
        self, passing_over: Sequence[str] = (), stop: Stop | None = None
    ) -> Proposal | None:
        """The question that is worth most, other than those passed over."""
        found = ffi.new("gs_proposal *")
        questions = text_in("\n".join(passing_over))
        left = self._call(lib.gs_column_propose, questions, stop_in(stop), found)
        return _proposal(found) if left else None

    def propose_style(
        self, passing_over: Sequence[str] = (), stop: Stop | None = None
    ) -> Proposal | None:
        """The house style that would change the most golden values, which are its gain."""
        found = ffi.new("gs_proposal *")
        questions = text_in("\n".join(passing_over))
        left = self._call(lib.gs_column_propose_style, questions, stop_in(stop), found)
        return _proposal(found) if left else None

    def match(self, question: str, stop: Stop | None = None) -> Proposal:
        """A rule's members here and now, of which there may be none."""
        found = ffi.new("gs_proposal *")
        self._call(lib.gs_column_match, text_in(question), stop_in(stop), found)
        return _proposal(found)

    def try_rule(
        self, action: str, question: str, stop: Stop | None = None
    ) -> tuple[Proposal, Check, bool]:
        """What a line of a rule book would do now, and whether in reverse. Changes nothing."""
        trial = ffi.new("gs_trial *")
        self._call(lib.gs_column_try, (text_in(question), ACTIONS[action]), stop_in(stop), trial)
        return _proposal(trial.proposal), _check(trial.check), trial.reverse

    def spread(self, question: str, members: Members, applied: bytes, reverse: bool) -> Proposal:
        """An approved change as house style, for the rest of the column.

        Raises `RuleError` if the change cannot be computed from a value alone.
        """
        found = ffi.new("gs_proposal *")
        choice = _choice(members, applied, reverse)
        self._call(lib.gs_column_spread, text_in(question), choice, found)
        return _proposal(found)

    def check(
        self,
        members: Members,
        chosen: bytes | None = None,
        reverse: bool = False,
        question: str = "",
    ) -> Check:
        """Which of the chosen members, by default all, would apply now. Changes nothing."""
        if chosen is None:
            chosen = b"\xff" * ((len(members) + 7) // 8)
        asked = members, chosen, reverse, question
        if self._last_check is None or self._last_check[0] != asked:
            check, choice = ffi.new("gs_check *"), _choice(members, chosen, reverse)
            self._call(lib.gs_column_check, text_in(question), choice, check)
            self._last_check = asked, _check(check)
        return self._last_check[1]

    def approve(
        self, verdict: int, question: str, members: Members, applied: bytes, reverse: bool = False
    ) -> None:
        """Rewrite values by the applied members, comparing strings only, and learn from the yes."""
        choice = _choice(members, applied, reverse)
        self._tell(lib.gs_column_approve, verdict, text_in(question), choice)

    def reject(self, question: str, members: Members) -> None:
        self._tell(lib.gs_column_reject, text_in(question), text_in(members.packed))

    def exclude(self, one: str, other: str) -> None:
        """Never join these two values, in any cluster."""
        self._tell(lib.gs_column_exclude, text_in(one), text_in(other))

    def make_final(self, cluster: int, value: str) -> None:
        """Let no question change this value in this cluster."""
        self._tell(lib.gs_column_make_final, cluster, text_in(value))

    def freeze(self, cluster: int) -> None:
        """Give this cluster no further member."""
        self._tell(lib.gs_column_freeze, cluster)

    def reset(self) -> None:
        """Go back to the originals, and forget every verdict, exclusion and frozen cluster."""
        self._tell(lib.gs_column_reset)

    def values(self) -> list[str | None]:
        """Each record's current value."""
        changed = ffi.new("gs_rewritten *")
        self._call(lib.gs_column_rewritten, changed)
        originals = self._originals
        values = list(originals.to_pylist() if hasattr(originals, "buffers") else originals)
        if changed.count:
            data = bytes_out(changed.bytes)
            ends = accumulate(ffi.unpack(changed.sizes, changed.value_count), initial=0)
            texts = [data[start:end].decode() for start, end in pairwise(ends)]
            records = ffi.unpack(changed.records, changed.count)
            positions = ffi.unpack(changed.values, changed.count)
            for record, position in zip(records, positions, strict=True):
                values[record] = texts[position]
        return values

    def progress(self) -> Progress:
        now = ffi.new("gs_progress *")
        self._call(lib.gs_column_progress, now)
        return Progress(
            now.cells_changed,
            now.clusters_in_disagreement,
            now.memory_bytes,
            now.abridged,
            now.candidate_pairs,
        )

    def profile(self) -> bytes:
        """All that was learned from the original values, for `Profile`."""
        data = ffi.new("gs_text *")
        self._call(lib.gs_column_profile, data)
        return bytes_out(data)

    def checkpoint(self) -> bytes:
        """The work done so far, for a column that has the same records and verdicts."""
        data = ffi.new("gs_text *")
        self._call(lib.gs_column_checkpoint, data)
        return bytes_out(data)

    def restore(self, checkpoint: bytes) -> None:
        self._call(lib.gs_column_restore, text_in(checkpoint))

    def _tell(self, function: Callable[..., int], *arguments: object) -> None:
        """For a call that changes the column's values or verdicts."""
        self._last_check = None
        self._call(function, *arguments)

    def _call(self, function: Callable[..., int], *arguments: object) -> bool:
        """False if nothing was left to find."""
        if self._handle is None:
            raise KernelError("the column is closed")
        status = function(self._handle, *arguments)
        if status == lib.GS_NOTHING_LEFT:
            return False
        if self._typist:
            self._typist.raise_failure()
        raise_for(status, lib.gs_column_cause(self._handle))
        return True


def stop_in(stop: Stop | None) -> Any:
    return stop.flag if stop else ffi.NULL


def _choice(members: Members, bitmap: bytes, reverse: bool) -> list[object]:
    return [(text_in(members.packed), text_in(bitmap), reverse)]


def _check(check: Any) -> Check:
    lapses, leaders = {}, {}
    for other in (check.others[at] for at in range(check.other_count)):
        if other.fate == lib.GS_FOLLOWS:
            leaders[other.member] = other.leader
        else:
            lapses[other.member] = Fate(other.fate)
    return Check(bytes_out(check.bitmap), check.members, check.cells, lapses, leaders)


def _proposal(found: Any) -> Proposal:
    return Proposal(
        question=bytes_out(found.question).decode(),
        members=Members(bytes_out(found.members)),
        gain=found.gain,
        joins_left=found.joins_left,
        quotes_value=found.quotes_value,
    )
