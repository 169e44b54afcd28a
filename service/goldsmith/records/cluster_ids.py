"""Cluster ids that were damaged on their way from the matcher, and would merge or part entities.

Each is refused. The assumption that an id is real, of no column in particular, lets it pass.
"""

import re
from collections.abc import Mapping
from itertools import islice
from typing import Any

import pyarrow.compute as pc

from goldsmith.kernel.engine import Cells
from goldsmith.records.arrays import positions_where, values_at
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.records.spec import Spec
from goldsmith.records.survivorship import Guess

# As R, pandas, SQL and spreadsheets write a missing value, and as clusterers label noise.
_NO_CLUSTER = ("na", "n/a", "#n/a", "<na>", "nan", "null", "(null)", "none", "\\n", "-1", "-1.0")
# As a spreadsheet shows any long number, and as a float holds one beyond its 15 or 16 digits.
_ROUNDED = r"^-?(\d([.,]\d+)?E\+\d\d|\d\.\d+(e\+|E)(1[6-9]|[2-9]\d)|\d{17,}\.0)$"
_FLOAT = r"^-?\d\.\d+e\+1[0-5]$"
_LONG = r"^-?\d{16,}$"
_FEWEST_ZEROS = 4  # at the ends of long ids, all told, for chance to be no explanation
_RESPELLED = r"^\s|\s$|\d\.0+$"
_TOTAL = r"^\s*(?i:(\S+ )?(sub)?totals?|sum|summe|gesamt(summe|ergebnis)?)\W*$"
_ODD = f"{_ROUNDED}|{_FLOAT}|{_LONG}|{_RESPELLED}|{_TOTAL}"
_is_odd = re.compile(_ODD, re.ASCII).search
_TOTALS_TRIED, _LABEL_COLUMNS = 1000, 3
_FEW = 64  # ids, for which Arrow would spend far longer on compiling a pattern than on using it


def meaning_none(spec: Spec) -> tuple[str, ...]:
    """The ids, in lower case, that say that a record is in no cluster."""
    real = {text.strip().lower() for text in _real(spec)}
    return (*(text for text in _NO_CLUSTER if text not in real), *spec.survivorship.blank_markers)


def check_cluster_ids(spec: Spec, columns: Mapping[str, Cells], *, whole: bool = False) -> None:
    """Unless they are a `whole` table, one long id that ends in zeros may be chance."""
    ids = columns[spec.cluster_column]
    if len(ids) <= _FEW and all(i and not _is_odd(i) for i in set(ids.to_pylist())):
        return
    odd = pc.match_substring_regex(ids, _ODD)
    if odd.true_count or ids.null_count:
        _check_totals(spec, columns)
    if odd.true_count:
        some = ids.filter(odd)
        _check_rounding(spec, some, whole or len(ids.unique()) > 1)
        check_twins(spec, respelled(some), ids)


def respelled(ids: Cells) -> Cells:
    """The distinct ids that a float or a fixed width may have spelled anew: `7.0`, or `7 `."""
    return ids.filter(pc.match_substring_regex(ids, _RESPELLED)).unique()


def check_twins(spec: Spec, odd: Cells, ids: Cells) -> None:
    """`odd` are `respelled` ones, from these ids or from the rest of their table."""
    usual = pc.replace_substring_regex(pc.utf8_trim_whitespace(odd), r"(\d)\.0+$", r"\1")
    met = pc.and_(pc.is_in(usual, ids), pc.not_equal(usual, odd))
    twins = list(zip(odd.filter(met).to_pylist(), usual.filter(met).to_pylist(), strict=True))
    if not twins and len(usual.unique()) < len(usual):  # `7 ` beside ` 7`
        firsts = odd.take(pc.index_in(usual, usual)).to_pylist()
        twins = [(a, b) for a, b in zip(odd.to_pylist(), firsts, strict=True) if a != b]
    if twins:
        _refuse(
            spec,
            [text for pair in twins for text in pair],
            f"the cluster ids {twins[0][0]!r} and {twins[0][1]!r} differ only as a float or "
            "padding would make them, so one cluster may be split: write all the ids alike",
        )


def _check_rounding(spec: Spec, odd: Cells, has_company: bool) -> None:
    rounded = _matching(odd, _ROUNDED).unique()
    if not len(rounded) and len(floats := _matching(odd, _FLOAT)):  # printf's %g keeps six digits.
        rounded = floats[:0] if len(_matching(floats, r"\.\d{6}")) else floats.unique()
    if not len(rounded):  # A spreadsheet keeps 15 digits, and writes zeros for the rest.
        distinct = (long := _matching(odd, _LONG)).unique()
        ends = pc.subtract(
            pc.binary_length(distinct), pc.binary_length(pc.utf8_rtrim(distinct, "0"))
        )
        zeros = (pc.min(ends).as_py() or 0) * len(distinct)
        if zeros >= _FEWEST_ZEROS and len(distinct) < len(long) and has_company:
            rounded = distinct
    if len(rounded):
        _refuse(
            spec,
            rounded.to_pylist(),
            f"the cluster id {rounded[0]} looks rounded by a spreadsheet or a float, which merges "
            "different clusters: use the matcher's own file, and keep its ids as text",
        )


def _check_totals(spec: Spec, columns: Mapping[str, Cells]) -> None:
    """A label, with only numbers after it, or alone among cluster ids that have digits."""
    ids = columns[spec.cluster_column]
    labelled = pc.match_substring_regex(ids, _TOTAL)
    others = len(ids) - ids.null_count - 1
    stands_out = labelled.true_count == 1 and 0 < others == len(_matching(ids, r"\d"))
    for cells in islice(columns.values(), _LABEL_COLUMNS * bool(ids.null_count)):
        its = pc.and_(ids.is_null(), pc.match_substring_regex(cells, _TOTAL))
        labelled = pc.or_kleene(labelled, its)
    places = positions_where(labelled)[-_TOTALS_TRIED:]
    for key, *row in zip(
        *(values_at(cells, places) for cells in (ids, *columns.values())), strict=True
    ):
        label, *rest = filter(None, row)
        only_numbers = re.match(_TOTAL, label) and not re.search(r"[^\W\d]", "".join(rest))
        if only_numbers or (key and stands_out):
            _refuse(
                spec,
                [key or label],
                f"the row {key or label!r} is a total, and no record: delete it",
            )


def _matching(cells: Cells, pattern: str) -> Any:
    return cells.filter(pc.match_substring_regex(cells, pattern))


def _real(spec: Spec) -> set[str]:
    assumed = spec.survivorship.assumptions
    return {v for a in assumed if a.kind is Guess.REAL and not a.columns for v in a.values}


def _refuse(spec: Spec, signs: list[str], cause: str) -> None:
    if _real(spec).isdisjoint(signs):
        cure = f"assume {f'real:{signs[0]}'!r}"
        raise RefusedError(Reason.INVALID_REQUEST, f"{cause}. If it is as it should be, {cure}")
