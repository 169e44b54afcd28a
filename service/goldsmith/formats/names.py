"""Column names: finding the header, tidying it, and matching what the user typed against it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from goldsmith.formats.errors import FileError, Message, Option
from goldsmith.formats.table import Hints, Notes, Row

HEADER_SEARCH_ROWS = 100
NO_HEADER = Message("if there is no header, name the columns with ", Option("names"))

_MOST_COLUMNS = 100_000
_NAMES_SHOWN = 12
_PADDING = re.compile(r"^[\s\ufeff\u200b]+|[\s\ufeff\u200b]+$")


def fold(name: str) -> str:
    """`Cluster ID`, `cluster_id` and `clusterId` are one name."""
    return re.sub(r"[\s\ufeff\u200b_-]+", "", unicodedata.normalize("NFKC", name).casefold())


def listed(names: Sequence[str]) -> str:
    shown = ", ".join(repr(name[:40]) for name in names[:_NAMES_SHOWN])
    return shown + (f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else "")


def find_column(name: str, columns: Sequence[str], asker: str | Option) -> str:
    if name in columns:
        return name
    alike = [column for column in columns if fold(column) == fold(name)]
    if len(alike) > 1:
        raise FileError(asker, f" names {name!r}, which could be any of {listed(alike)}")
    if not alike:
        hint = (" (", NO_HEADER, ")") if asker == Option("cluster_column") else ()
        raise FileError(asker, f" names {name!r}, but the columns are {listed(columns)}", *hint)
    return alike[0]


def find_columns(names: Iterable[str], columns: Sequence[str], asker: str | Option) -> list[str]:
    """Each is one name, which may have a comma in it, or else several with commas between."""
    each = (one for name in names for one in ([name] if name in columns else name.split(",")))
    return [find_column(name, columns, asker) for name in each if name in columns or name.strip()]


def free_name(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name


def filled(row: Row) -> int:
    return sum(1 for cell in row if cell and not cell.isspace())


def has_key(row: Row, key_names: Collection[str]) -> bool:
    return any(cell and fold(cell) in key_names for cell in row)


def find_header(rows: Sequence[Row], key_names: Collection[str]) -> int:
    """The index of the header among a file's first rows, of which at least one is filled.

    It is the fullest row that names a key. Failing that, it is the first over half as full as
    most, which a title is not.
    """
    keyed = [index for index, row in enumerate(rows) if has_key(row, key_names)]
    if keyed:
        return max(keyed, key=lambda index: filled(rows[index]))
    counts = list(map(filled, rows))
    usual = Counter(filter(None, counts)).most_common(1)[0][0]
    return next(index for index, count in enumerate(counts) if count * 2 > usual)


def given_names(hints: Hints, first: Row, widths: Counter[int], notes: Notes) -> bool:
    """Whether the first row is a header, which the given names replace.

    `widths` counts the rows that have each number of fields.
    """
    names = hints.names or ()
    usual = widths.most_common(1)[0][0]
    if len(names) != usual and len(names) != max(widths):
        raise FileError(
            Option("names"), f" has {len(names)} names, but the rows have {usual} fields"
        )
    same = [fold(cell or "") for cell in first] == list(map(fold, names))
    is_header = same or bool(hints.header_line)
    if not is_header and has_key(first, hints.key_names):
        notes.warn(
            "the first row was read as a record: if it is a header, add ",
            Option("header_line", "1"),
        )
    return is_header


def refuse_names(hints: Hints) -> None:
    if hints.names:
        raise FileError(
            Option("names"), " is for a file with no header, and this one names its columns"
        )


def name_columns(header: Row, notes: Notes) -> tuple[list[str], frozenset[str]]:
    """A distinct name for each cell of the header, and the names that stand for no name."""
    if len(header) > _MOST_COLUMNS:
        raise FileError(f"there are {len(header):,} columns: are the lines' ends missing?")
    given = [_PADDING.sub("", cell or "") for cell in header]
    names: list[str] = []
    taken, seen = set(given), set()
    for number, wanted in enumerate(given, start=1):
        name = wanted
        if not wanted or wanted in seen:
            name = free_name(f"{wanted or 'column'}_{number}", taken)
            if wanted:
                notes.warn(f"two columns are named {wanted!r}: the later one is now {name!r}")
        names.append(name)
        seen.add(name)
        taken.add(name)
    return names, frozenset(name for name, wanted in zip(names, given, strict=True) if not wanted)
