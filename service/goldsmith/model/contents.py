"""What a model holds, and its file. These classes are the format, so names never change."""

import hashlib
import struct
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import BinaryIO

from goldsmith import packing
from goldsmith.model.rulebook.book import Action
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.records.spec import Spec

FORMAT_VERSION = 1

# Git or a mail program, which take a file for text, would alter the line ends or the high byte.
_MAGIC = b"\x89GSM\r\n\x1a\n"
_HEADER = struct.Struct("<8sHQ32s")  # the magic, the version, and the body's size and SHA-256


class ModelError(RefusedError, ValueError):
    """A model is damaged, or the records do not suit it."""

    def __reduce__(self) -> tuple[object, ...]:
        return ModelError, (self.reason, str(self))


def damaged(cause: str) -> ModelError:
    return ModelError(Reason.INVALID_MODEL, f"the model is damaged: {cause}")


class Basis(StrEnum):
    """What a digest is taken over."""

    ID = "id"  # a record's source and id
    RECORD = "record"  # its source and values
    CLUSTER = "cluster"  # the sources, ids and values of all of a cluster's records


@dataclass(frozen=True)
class Key:
    """Finds a cluster again, without its id."""

    basis: Basis
    digest: int

    def __post_init__(self) -> None:
        if not 0 <= self.digest < 1 << 64:
            raise ValueError("a digest has 64 bits")


@dataclass(frozen=True)
class Step:
    """A verdict as a rule."""

    verdict: int
    action: Action
    question: str


@dataclass(frozen=True)
class Rewrite:
    original: str
    value: str
    verdicts: tuple[int, ...]


@dataclass(frozen=True)
class Pin:
    """An exception: what the session made of one cluster's values, where the steps do otherwise."""

    key: Key
    rewrites: tuple[Rewrite, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Plan:
    """How one column is standardized."""

    profile: bytes
    steps: tuple[Step, ...]
    exclusions: tuple[tuple[str, ...], ...] = ()
    pins: tuple[Pin, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Override:
    verdict: int  # 0 if it came with a rule book, and its record was not in the session
    key: Key
    column: str
    value: str | None = None
    # Release 0.1 pinned some golden values that no steward had set. They are read, and not used.
    is_exception: bool = False
    more: tuple[str, ...] = ()
    # As in a rule book's `CarriedOverride`.
    made_for: tuple[Key, ...] = ()
    rest: tuple[Key, ...] = ()
    backing: tuple[str, ...] = ()

    @property
    def keys(self) -> tuple[Key, ...]:
        return self.key, *self.made_for, *self.rest


@dataclass(frozen=True)
class Preference:
    """An approved question on sources."""

    column: str
    source: str
    rival: str


@dataclass(frozen=True, kw_only=True)
class Flag:
    """Holds for a cluster that has all these keys, and so lapses when the matcher splits it."""

    verdict: int
    keys: tuple[Key, ...]
    steps_before: dict[str, int]  # by column. Later steps leave the cluster alone
    note: str = ""  # only in a model of release 0.1
    preferences: int = 0  # how many came before it


@dataclass(frozen=True, kw_only=True)
class Contents:
    engine: str  # the versions of the code that was fitted
    session_id: str
    revision: int
    spec: Spec
    columns: tuple[str, ...]
    book: str  # for people, and for a session that starts from the model
    plans: dict[str, Plan]
    golden_profile: bytes
    overrides: tuple[Override, ...] = ()  # the last that finds a cluster wins
    flags: tuple[Flag, ...] = ()
    preferences: tuple[Preference, ...] = ()  # the oldest first
    unseen_in_a_million: int = 0  # of the words in dispute, in the session's own records
    quotes_records: bool = False
    left_out: dict[str, int] = field(default_factory=dict)  # by `values=False`, by sort
    # Clusters that the session treated otherwise than their exact doubles, which no key can tell.
    doubles: int = 0
    keyed_by: tuple[str, ...] = ()  # if it has keys from a model that had other columns
    earlier_sessions: tuple[str, ...] = ()  # whose models it goes on from

    @property
    def sessions(self) -> tuple[str, ...]:
        """Those that had a part in it."""
        return tuple(filter(None, dict.fromkeys((*self.earlier_sessions, self.session_id))))

    @property
    def key_columns(self) -> tuple[str, ...]:
        """The value columns that its digests are taken over, in order."""
        return self.keyed_by or tuple(sorted(self.spec.value_columns(self.columns)))

    def value_columns(self, columns: Iterable[str]) -> tuple[str, ...]:
        """Of records that have these columns: its own first, and then those that it lacks."""
        return self.spec.value_columns([*dict.fromkeys([*self.columns, *columns])])

    @property
    def exceptions(self) -> int:
        """How many clusters have their outcome pinned in some column."""
        return len({pin.key for plan in self.plans.values() for pin in plan.pins})


def write(contents: Contents) -> bytes:
    """Nothing is compressed, so that reading takes memory in proportion to the file."""
    body = packing.pack("model", contents)
    return _HEADER.pack(_MAGIC, FORMAT_VERSION, len(body), hashlib.sha256(body).digest()) + body


def read(data: bytes) -> Contents:
    try:
        contents = packing.unpack(_body(data), {"model": Contents})
        _check(contents)
    except packing.NewerError as error:
        raise _newer(str(error)) from None
    except packing.DamagedError:
        raise damaged("its fields cannot be read") from None
    except ModelError:
        raise
    except RefusedError as error:
        raise damaged(str(error)) from None
    return contents


def begins_as_model(file: BinaryIO) -> bool:
    return file.read(len(_MAGIC)) == _MAGIC


def _body(data: bytes) -> bytes:
    if not data or not _MAGIC.startswith(data[: len(_MAGIC)]):
        what = "it does not begin as one" if data else "it is empty"
        if data.lstrip().startswith(b"goldsmith rules"):
            what = "it is a rule book"
        raise ModelError(Reason.INVALID_MODEL, f"this is not a Goldsmith model: {what}")
    if len(data) < _HEADER.size:
        raise damaged(f"it is cut short, at {len(data)} bytes")
    _, version, size, checksum = _HEADER.unpack_from(data)
    if version > FORMAT_VERSION:
        raise _newer(f"format {version}")
    if version == 0:
        raise damaged("it has no format version")
    if len(data) != (whole := _HEADER.size + size):
        fault = "it is cut short" if len(data) < whole else "something follows its end"
        raise damaged(f"{fault}: it has {len(data):,} bytes, and should have {whole:,}")
    body = data[_HEADER.size :]
    if hashlib.sha256(body).digest() != checksum:
        raise damaged("its checksum is wrong")
    return body


def _newer(sign: str) -> ModelError:
    return ModelError(
        Reason.INVALID_MODEL,
        f"the model has {sign}, which only a newer release can read: upgrade Goldsmith",
    )


def _check(contents: Contents) -> None:
    """The checksum shows accidents. This is for a file that was put together wrongly."""
    spec, columns = contents.spec, contents.columns
    values = set(spec.value_columns(columns))
    plans = contents.plans.values()
    verdicts = [step.verdict for plan in plans for step in plan.steps]
    verdicts += [v for plan in plans for pin in plan.pins for r in pin.rewrites for v in r.verdicts]
    verdicts += [o.verdict for o in contents.overrides] + [f.verdict for f in contents.flags]
    places = [place for flag in contents.flags for place in flag.steps_before.values()]
    places += [flag.preferences for flag in contents.flags]
    for sound, fault in (
        ({p.column for p in contents.preferences} <= values, "it ranks sources in no column"),
        (all(0 <= place < 1 << 32 for place in places), "a flag has no place among the rules"),
        (spec.resolved(columns) == spec, "its spec is incomplete"),
        (spec.strategy in ("auto", "programs"), "its strategy is unknown"),
        (len(set(columns)) == len(columns), "it has a column twice"),
        (contents.plans.keys() <= values, "it has rules for a column that it lacks"),
        ({o.column for o in contents.overrides} <= values, "it overrides a column that it lacks"),
        (all(len(pair) == 2 for p in plans for pair in p.exclusions), "an exclusion is no pair"),
        (all(flag.keys for flag in contents.flags), "a flag names no record"),
        (all(0 <= number < 1 << 63 for number in verdicts), "a verdict's id is out of range"),
    ):
        if not sound:
            raise damaged(fault)
