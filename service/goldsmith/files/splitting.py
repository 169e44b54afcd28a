"""Delimited lines to fields, with a second try at rows whose quotes break the rules.

The csv module either stops at such a row or, if lenient, drops its quotes or swallows the rows
that follow it.
"""

import csv
import re
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

csv.field_size_limit(1 << 30)  # The server has the say on how long a value may be.


class Split(NamedTuple):
    line: int
    fields: list[str]
    mended: bool


def split(
    lines: Iterator[str], delimiter: str, *, width: int | None = None, spaced: bool = False
) -> Iterator[Split]:
    """`width` is how many fields a row should have. `spaced` drops spaces after a delimiter."""
    again: deque[str] = deque()
    drawn: list[str] = []

    def draw() -> Iterator[str]:
        while line := again.popleft() if again else next(lines, ""):
            drawn.append(line)
            yield line

    number = 1
    while True:
        try:
            for fields in csv.reader(
                draw(), delimiter=delimiter, skipinitialspace=spaced, strict=True
            ):
                if len(fields) != width and '"' in drawn[0]:
                    mended = _mend(drawn[0], delimiter, width)
                    if len(mended) == width:
                        break
                yield Split(number, fields, False)
                number += len(drawn)
                drawn.clear()
            else:
                return
        except csv.Error:
            pass
        yield Split(number, _mend(drawn[0], delimiter, width), True)
        number += 1
        again.extendleft(reversed(drawn[1:]))
        drawn.clear()


def _mend(line: str, delimiter: str, width: int | None) -> list[str]:
    """The first reading of one line that has the right width, or else the most cautious."""
    readings = [
        (r'(?:[^"]|""|"(?!"))*?', r'"(")'),  # Quotes inside quotes were not doubled.
        (r'(?:[^"]|"")*+', r'"(")'),  # A quote that opens a field is part of its text.
    ]
    if '\\"' in line:
        readings.insert(0, (r'(?:[^"\\]|\\.)*+', r'\\(["\\])'))  # As Spark and MySQL write.
    text, end = line.rstrip("\r\n") + delimiter, re.escape(delimiter)
    for inside, escape in readings:
        field = re.compile(f'(?: *"({inside})" *|([^{end}]*)){end}')
        fields = [
            match[2] if match[1] is None else re.sub(escape, r"\1", match[1])
            for match in field.finditer(text)
        ]
        if width in (None, len(fields)):
            break
    return fields
