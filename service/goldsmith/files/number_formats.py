"""Number formats, where they are all that holds the zeros of a postcode or an id."""

import operator
import re
from functools import lru_cache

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
