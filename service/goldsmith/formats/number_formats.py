"""Number formats, which are all that tells a date from a number, or holds a postcode's zeros."""

import operator
import re
from datetime import datetime, time
from functools import lru_cache

from openpyxl.styles.numbers import is_date_format, is_datetime, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from goldsmith.formats.sheets import Cell, cell_of

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(\d+)\]")
_TESTS = {
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_PLACES = ("0", "#", "?")
_is_date_format = lru_cache(1024)(is_date_format)


def formatted(number: float, format: str, *, from_1904: bool) -> Cell:
    if _is_date_format(format):
        epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
        try:
            return moment(from_excel(number, epoch, is_timedelta_format(format)), format)
        except (OverflowError, ValueError):  # A spreadsheet shows it as ####.
            return cell_of(number)
    cell = cell_of(number)
    code = cell.text.isdigit() and padded(cell.text, format)
    return Cell(code, "text") if code else cell


def moment(value: object, format: str) -> Cell:
    if isinstance(value, datetime) and value.time() == time.min:
        return cell_of(value.date() if is_datetime(format.lower()) == "date" else value)
    return cell_of(value)


def padded(digits: str, format: str) -> str | None:
    """A whole number as the format shows it, if that is a code's: 2134 in `00000` is 02134."""
    for tokens in _code_sections(format):
        condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        if not condition or _TESTS[condition[1]](int(digits), int(condition[2])):
            return _shown(digits, tokens) if any(token in _PLACES for token in tokens) else None
    return None


@lru_cache(maxsize=1024)
def _code_sections(format: str) -> list[list[str]]:
    """The tokens of each section, or none if the format is an amount's."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(format):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    if any(token in (".", ",", "%", "/", "E", "e") for token in sections[0]):
        return []
    # A zero pads, or is written out, ahead of another place: `000`, `0####` and `"0"#`, not `#0`.
    shapes = ("".join(t if t in _PLACES else _literal(t) for t in tokens) for tokens in sections)
    return sections if any(re.search(r"0.*[0#?]", shape) for shape in shapes) else []


def _literal(token: str) -> str:
    if token[0] in "[_*":  # a colour, a locale or a condition; and room that is left or filled
        return ""
    return token[1:-1] if token[0] == '"' else token[-1]


def _shown(digits: str, tokens: list[str]) -> str:
    """Digits take their places from the right, and the first place takes all that are left."""
    first = next(index for index, token in enumerate(tokens) if token in _PLACES)
    shown = []
    for index, token in reversed(list(enumerate(tokens))):
        if token in _PLACES:
            taken, digits = (digits, "") if index == first else (digits[-1:], digits[:-1])
            shown.append(taken or "0" * (token == "0"))
        else:
            shown.append(_literal(token))
    return "".join(reversed(shown)).strip()
