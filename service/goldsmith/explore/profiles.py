"""What a column holds, as a steward would size it up: its values, shapes and oddities."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.engine.result import Result
from goldsmith.kernel.engine import Cells, cells_of
from goldsmith.records.arrays import integer, numbers
from goldsmith.records.survivorship import Guess
from goldsmith.records.table import Table

_USUAL_SHARE = 0.1  # of the cells, for an outline to be usual
_SHAPED_SHARE = 0.8  # in usual outlines, for a column not to be free text
_FIXED_WIDTH_SHARE = 0.75  # of an outline's cells, for its numbers to have a usual length
_LONGEST_SHAPE = 60
_LISTED = 10

_CASED_WORD = re.compile("A+a[Aa]*|a[Aa]*|A+")
_WORD_RUN = re.compile(r"(Aa|A|a)(?:[ '’-]\1)+(?![Aa])")
_NUMBER = re.compile("9+")
# Those that any system writes. The golden profile learns others, but only from a sample.
_NO_VALUE = r"^([-–—_.?*#/\\ ]+|#?n/a|n\.a\.|null|unknown|undefined|#(ref!|value!|name\?))$"


class Shape(NamedTuple):
    shape: str
    cells: int
    example: str


@dataclass(frozen=True, kw_only=True)
class ColumnProfile:
    """Each list has only the commonest."""

    filled: int
    distinct: int
    disagreeing: int
    values: list[tuple[str, int]]
    shapes: list[Shape]
    placeholders: list[tuple[str, int]]
    placeholder_cells: int
    misfits: list[tuple[str, int]]
    misfit_cells: int

    def without_values(self) -> "ColumnProfile":
        shapes = [shape._replace(example="") for shape in self.shapes]
        return replace(self, values=[], shapes=shapes, placeholders=[], misfits=[])


def profile(result: Result, column: str, *, original: bool) -> ColumnProfile:
    table = result.table
    cells = table.columns[column] if original else result.values[column]
    coded = cells.dictionary_encode()
    counts = coded.indices.drop_null().value_counts().field(1)  # in the dictionary's order
    bare = pc.utf8_lower(pc.utf8_trim_whitespace(coded.dictionary))
    is_filled = pc.binary_length(bare).cast(pa.bool_())
    every = pa.record_batch([coded.dictionary, counts, bare], ["value", "count", "bare"])
    every = every.filter(is_filled).sort_by([("count", "descending")])
    findings = (each for each in result.profile.findings if each.column == column)
    learned = (text for each in findings if each.kind is Guess.PLACEHOLDER for text in each.values)
    markers = [m.strip().lower() for m in (*table.spec.survivorship.blank_markers, *learned)]
    void = pc.or_(
        pc.is_in(every["bare"], cells_of(markers)),
        pc.match_substring_regex(every["bare"], _NO_VALUE),
    )
    placeholders, real = every.filter(void), every.filter(pc.invert(void))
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
        disagreeing=_rivals(table, coded.indices, is_filled.take(coded.indices)).num_rows,
        values=_first(every),
        shapes=[Shape(*shape, example) for shape, example in zip(commonest, examples, strict=True)],
        placeholders=_first(placeholders),
        placeholder_cells=_total(placeholders),
        misfits=_first(misfits),
        misfit_cells=_total(misfits),
    )


def rival_values(table: Table, values: Cells) -> dict[int, int]:
    """For each cluster that has more than one value: how many more."""
    filled = pc.binary_length(pc.utf8_trim_whitespace(values)).cast(pa.bool_())
    clusters, counts = _rivals(table, values.dictionary_encode().indices, filled).columns
    return dict(zip(clusters.to_pylist(), pc.subtract(counts, integer(1)).to_pylist(), strict=True))


def _rivals(table: Table, codes: Any, filled: Any) -> Any:
    """The clusters that have more than one value, with how many."""
    clusters = pc.shift_left(numbers(table.clusters).cast(pa.int64()), integer(32))
    held = pc.add(clusters, codes).filter(filled).unique()
    counts = pa.RecordBatch.from_struct_array(pc.shift_right(held, integer(32)).value_counts())
    return counts.filter(pc.greater(counts["counts"], integer(1)))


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

    So `Salt Lake City` fits among one-word cities, and `12000` among prices of every length, while
    `2139` does not fit among zip codes, where nearly all numbers have one length.
    """
    outlines: dict[str, Counter[str]] = {}  # each with the cells of its numbers' lengths
    parts = {}
    for shape, count in cells.items():
        worded = _WORD_RUN.sub(r"\1", shape)
        outline = _NUMBER.sub("9", worded)
        parts[shape] = outline, worded
        outlines.setdefault(outline, Counter())[worded] += count
    total = cells.total()
    usual = {o: widths for o, widths in outlines.items() if widths.total() >= total * _USUAL_SHARE}
    if sum(widths.total() for widths in usual.values()) < total * _SHAPED_SHARE:
        return ()
    fitting: set[str] = set()
    for widths in usual.values():
        commonest, count = widths.most_common(1)[0]
        fitting.update([commonest] if count >= widths.total() * _FIXED_WIDTH_SHARE else widths)
    return {shape for shape, (_, worded) in parts.items() if worded not in fitting}
