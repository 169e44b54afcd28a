"""What a column holds, as a steward would size it up: its values, shapes and oddities."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.engine.result import Result
from goldsmith.kernel.engine import Cells, cells_of
from goldsmith.records.arrays import integer, numbers
from goldsmith.records.survivorship import Guess

_USUAL_SHARE = 0.1  # of the cells, for an outline to be usual
_SHAPED_SHARE = 0.8  # in usual outlines, for a column not to be free text
_FIXED_WIDTH_SHARE = 0.75  # of an outline's cells, for its numbers to have a usual length
_LONGEST_SHAPE = 60
_LISTED = 10

_CASED_WORD = re.compile("A+a[Aa]*|a[Aa]*|A+")
_WORD_RUN = re.compile(r"(Aa|A|a)(?:[ '’-]\1)+(?![Aa])")
_NUMBER = re.compile("9+")
_QUANTITY = re.compile("^9+(?= ?[Aa])")
_LONG_NUMBER = "9999"
# Those that any system writes. The golden profile learns others, but only from a sample.
_NO_VALUE = r"^([-–—_.?*#/\\ ]+|#?n/a|n\.a\.|null|unknown|undefined|#(ref!|value!|name\?))$"


class Shape(NamedTuple):
    shape: str
    cells: int
    example: str


@dataclass(frozen=True, kw_only=True)
class ColumnProfile:
    """Each list has only the commonest. What is `real` leaves out the placeholders."""

    filled: int
    distinct: int
    disagreeing: int
    real_distinct: int
    real_disagreeing: int
    values: list[tuple[str, int]]
    shapes: list[Shape]
    placeholders: list[tuple[str, int]]
    placeholder_cells: int
    misfits: list[tuple[str, int]]
    misfit_cells: int

    @property
    def real_filled(self) -> int:
        return self.filled - self.placeholder_cells

    def without_values(self) -> "ColumnProfile":
        shapes = [shape._replace(example="") for shape in self.shapes]
        return replace(self, values=[], shapes=shapes, placeholders=[], misfits=[])


class _Values:
    """A column's distinct values, and which of them say something."""

    def __init__(self, result: Result, column: str, cells: Cells) -> None:
        self._table, self.coded = result.table, cells.dictionary_encode()
        bare = pc.utf8_lower(pc.utf8_trim_whitespace(self.coded.dictionary))
        self.is_filled = pc.binary_length(bare).cast(pa.bool_())
        self.is_real = pc.and_not(self.is_filled, _are_placeholders(result, column, bare))

    def rivals(self, among: Any) -> Any:
        """The clusters that have more than one of these values, with how many."""
        codes = self.coded.indices
        clusters = pc.shift_left(numbers(self._table.clusters).cast(pa.int64()), integer(32))
        held = pc.add(clusters, codes).filter(among.take(codes)).unique()
        counts = pa.RecordBatch.from_struct_array(pc.shift_right(held, integer(32)).value_counts())
        return counts.filter(pc.greater(counts["counts"], integer(1)))


def profile(result: Result, column: str, *, original: bool) -> ColumnProfile:
    cells = result.table.columns[column] if original else result.values[column]
    values = _Values(result, column, cells)
    coded = values.coded
    counts = coded.indices.drop_null().value_counts().field(1)  # in the dictionary's order
    every = pa.record_batch([coded.dictionary, counts, values.is_real], ["value", "count", "real"])
    every = every.filter(values.is_filled).sort_by([("count", "descending")])
    placeholders, real = every.filter(pc.invert(every["real"])), every.filter(every["real"])
    disagreeing = len(values.rivals(values.is_real))
    shapes = _shapes_of(real["value"])
    names = shapes.dictionary.to_pylist()
    sizes = Counter(dict(zip(names, _sums(shapes.indices, real["count"]), strict=True)))
    misfits = real.filter(
        pc.is_in(shapes.dictionary, cells_of([*_odd_shapes(sizes)])).take(shapes.indices)
    )
    commonest = sizes.most_common(_LISTED)
    firsts = pc.index_in(cells_of([shape for shape, _ in commonest]), shapes.dictionary_decode())
    examples = real["value"].take(firsts).to_pylist()
    return ColumnProfile(
        filled=_total(every),
        distinct=len(every),
        disagreeing=len(values.rivals(values.is_filled)) if len(placeholders) else disagreeing,
        real_distinct=len(real),
        real_disagreeing=disagreeing,
        values=_first(every),
        shapes=[Shape(*shape, example) for shape, example in zip(commonest, examples, strict=True)],
        placeholders=_first(placeholders),
        placeholder_cells=_total(placeholders),
        misfits=_first(misfits),
        misfit_cells=_total(misfits),
    )


def rival_values(result: Result, column: str) -> dict[int, int]:
    """For each cluster that has more than one value, placeholders aside: how many more."""
    values = _Values(result, column, result.values[column])
    clusters, counts = values.rivals(values.is_real).columns
    return dict(zip(clusters.to_pylist(), pc.subtract(counts, integer(1)).to_pylist(), strict=True))


def _are_placeholders(result: Result, column: str, bare: Cells) -> Any:
    """For each value, trimmed and in lower case: whether golden values pass it over."""

    def among(texts: Iterable[str]) -> Any:
        return pc.is_in(bare, cells_of([text.strip().lower() for text in texts]))

    stated = result.table.spec.survivorship
    blank = among([*stated.blank_markers, *stated.assumed(Guess.PLACEHOLDER, column)])
    if stated.is_assumed(Guess.EXACT, column):
        return blank
    findings = (each for each in result.profile.findings if each.column == column)
    learned = (text for each in findings if each.kind is Guess.PLACEHOLDER for text in each.values)
    guessed = pc.or_(among(learned), pc.match_substring_regex(bare, _NO_VALUE))
    return pc.or_(blank, pc.and_not(guessed, among(stated.assumed(Guess.REAL, column))))


def _sums(groups: Any, counts: Any) -> list[int]:
    """For each group, of those that are numbered from 0 with no gap."""
    order = pc.sort_indices(groups)
    lasts = pc.subtract(pc.run_end_encode(groups.take(order)).run_ends, integer(1))
    totals = pc.cumulative_sum(counts.take(order)).take(lasts).to_pylist()
    return [after - before for before, after in pairwise([0, *totals])]


def _total(counted: Any) -> int:
    return pc.sum(counted["count"]).as_py() or 0


def _first(counted: Any) -> list[tuple[str, int]]:
    return [(row["value"], row["count"]) for row in counted[:_LISTED].to_pylist()]


class _Classes(dict[int, str]):
    """A table for `str.translate` that learns each character when it first meets it."""

    def __missing__(self, point: int) -> str:
        char = chr(point)
        if unicodedata.category(char).startswith("M"):
            symbol = ""
        elif char.isalpha():
            symbol = "A" if char.isupper() else "a"
        else:
            symbol = "9" if char.isdecimal() else char
        self[point] = symbol
        return symbol


def _shapes_of(values: Cells) -> Any:
    """Dictionary-encoded. `12 McKay ST` has the shape `99 Aa A`."""
    classes = _Classes()
    values = pc.utf8_slice_codeunits(values, 0, _LONGEST_SHAPE)
    validity, offsets, data = values.buffers()
    of_bytes = bytes(ord(classes[byte]) if byte < 128 else byte for byte in range(256))
    ascii_done = pa.py_buffer(data.to_pybytes().translate(of_bytes))
    spelled = pa.Array.from_buffers(values.type, len(values), [validity, offsets, ascii_done])
    coded = spelled.dictionary_encode()
    shapes = (
        _CASED_WORD.sub(_word_shape, s.translate(classes)) for s in coded.dictionary.to_pylist()
    )
    return cells_of(list(shapes)).take(coded.indices).dictionary_encode()


def _word_shape(word: re.Match[str]) -> str:
    return "a" if word[0][0] == "a" else "Aa" if "a" in word[0] else "A"


def _odd_shapes(cells: Counter[str]) -> Collection[str]:
    """Shapes are judged by their outlines, in which words and digits go uncounted.

    So `Salt Lake City` fits among one-word cities. Digits are counted only in a code, and never in
    a house number or a quantity, as in `42 Elm St` or `1500 g`.
    """
    outlines: dict[str, Counter[str]] = {}  # each with the cells of its numbers' lengths
    parts = {}
    for shape, count in cells.items():
        parts[shape] = worded = _QUANTITY.sub("9", _WORD_RUN.sub(r"\1", shape))
        outlines.setdefault(_NUMBER.sub("9", worded), Counter())[worded] += count
    total = cells.total()
    usual = [widths for widths in outlines.values() if widths.total() >= total * _USUAL_SHARE]
    if sum(widths.total() for widths in usual) < total * _SHAPED_SHARE:
        return ()
    fitting = {worded for widths in usual for worded in _fitting_widths(widths, total)}
    return {shape for shape, worded in parts.items() if worded not in fitting}


def _fitting_widths(widths: Counter[str], total: int) -> Collection[str]:
    """A code has a long number, and mostly one length: a zip code, a year or a phone number.

    A second length may be usual too, but not a shorter one, since codes lose their leading zeros.
    """
    code, count = widths.most_common(1)[0]
    if _LONG_NUMBER not in code or count < widths.total() * _FIXED_WIDTH_SHARE:
        return widths
    longer = (w for w, n in widths.items() if len(w) > len(code) and n >= total * _USUAL_SHARE)
    return [code, *longer]
