"""What every type of column can say about a value."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, TypeAlias

if TYPE_CHECKING:
    from goldsmith.types.sample import Sample

Cells: TypeAlias = Any  # an Arrow array of strings
Learned: TypeAlias = Mapping[str, str]

# What `in_bulk` is asked for, besides a form by its name.
KEY, IDENTITY = "key", "identity"


class Reading(NamedTuple):
    """A value is valid if it has a key and no fault, and unknown if it has neither."""

    key: str | None = None
    """Equal for two ways to write one thing. If they differ in case, the key itself wins."""
    fault: str | None = None
    """Why it is impossible, without quoting it."""
    identity: str | None = None
    """What no learned edit may change, as parts between tabs. An empty part may be filled in."""

    @property
    def is_valid(self) -> bool:
        return self.key is not None and self.fault is None


UNKNOWN = Reading()


def valid(key: str, identity: str | None = None) -> Reading:
    return Reading(key, None, key if identity is None else identity)


def impossible(fault: str) -> Reading:
    return Reading(fault=fault)


class Type:
    """A type with its argument, as in `phone:GB`, and with what was learned of one column.

    It never changes, and its answers depend on the value alone. A subclass raises ValueError for
    an argument that it cannot take, and imports its library only when it needs it.
    """

    name: ClassVar[str]
    about: ClassVar[str]
    """A line for whoever picks a type."""
    noun: ClassVar[str]
    """What its values are, in the plural."""
    libraries: ClassVar[tuple[str, ...]] = ()
    """The distributions whose tables decide its answers."""
    takes_argument: ClassVar[bool] = True
    is_local: ClassVar[bool] = False
    """Whether its argument is a country, which a record's own country takes the place of."""
    is_contract: ClassVar[bool] = False
    """Whether it is a team's own rule, which holds even if most of the column breaks it."""
    is_all_in_bulk: ClassVar[bool] = False
    """Whether `in_bulk` is no short cut but the whole way, so that its null is the answer."""

    def __init__(self, argument: str = "", learned: Learned | None = None) -> None:
        if argument and not self.takes_argument:
            raise ValueError("it takes no argument")
        self.argument = argument
        self.learned: Learned = learned or {}

    def __str__(self) -> str:
        return f"{self.name}:{self.argument}" if self.argument else self.name

    @property
    def forms(self) -> tuple[str, ...]:
        """The names of its standard forms. The first is the default."""
        return ()

    @property
    def example(self) -> str:
        """A valid value that is nobody's, to show the forms by."""
        return ""

    def read(self, text: str) -> Reading:
        """The text is not blank. Unless this is a contract, it has no space at either end."""
        raise NotImplementedError

    def write(self, text: str, form: str) -> str | None:
        """The same thing in a standard form, or None unless that is sure and loses nothing."""
        return None

    def in_bulk(self, values: Cells, wanted: str) -> Cells | None:
        """A short cut for many values: the answers for plainly valid ones, and null for others."""
        return None

    def in_country(self, country: str) -> Self:
        """As it holds for a record that names its country."""
        return type(self)(country, {**self.learned, "stated": "yes"})

    @classmethod
    def guess(cls, sample: "Sample") -> Self | None:
        """The type, if the column is surely of it."""
        return None

    def learn(self, sample: "Sample") -> Learned:
        """What the column shows of how to read it. It is stored, so it holds no one's value."""
        return {}
