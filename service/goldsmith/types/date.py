"""Dates, as the kernel reads them. The argument settles `03/04/2020`: `date:dmy` or `date:mdy`.

`2020-04-03` is `3 Apr 2020`. With no argument, the column must show the order, or such a date is
unknown. So is one that is far off, or has a short year or a time. A system's empty date, such as
`1900-01-01`, is impossible, unless the column shows that it is meant.
"""

import re
from collections import Counter, defaultdict
from typing import Self

import pyarrow.compute as pc

from goldsmith.kernel.quantity import Day, read_day
from goldsmith.records.arrow_text import joined
from goldsmith.types import bulk
from goldsmith.types.base import (
    IDENTITY,
    KEY,
    UNKNOWN,
    Cells,
    Learned,
    Reading,
    Type,
    impossible,
    valid,
)
from goldsmith.types.sample import LIKELY, Sample, nearly_all

_HEADERS = (
    r"\w*date|dates?\w{,8}|dt|dob|born|birth(day)?|\w*datum|fecha|created|updated|modified|day"
)
_END_HEADERS = r"to|till?|until|thru|through|end(s|ed|date)?|expir\w*|validto|bis|fin"
_EMPTY = (
    "0001-01-01",
    "1753-01-01",
    "1800-01-01",
    "1899-12-30",
    "1899-12-31",
    "1900-01-01",
    "1970-01-01",
)
_LAST = "9999-12-31"
_YEARS = range(1000, 2200)
_NEAR_YEARS = 5
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NUMERIC = re.compile(r"\d\d?([-/. ]) ?\d\d?[-/. ] ?\d\d")  # whose order is open
# A form of digits is named by its layout.
_LAYOUTS = {
    ("/", "dmy"): "dd/mm/yyyy",
    ("/", "mdy"): "mm/dd/yyyy",
    (".", "dmy"): "dd.mm.yyyy",
    ("-", "dmy"): "dd-mm-yyyy",
}
_NO_TIME = ("", "00:00:00")
_ISO = "yyyy-mm-dd"
_PLAIN_DAY = (
    r"(?:19|20)\d\d-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])"
    r"|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)"
)


class Date(Type):
    name = "date"
    about = "Dates. To settle 03/04/2020, date:dmy or date:mdy"
    noun = "dates"
    example = "1999-12-31"

    def __init__(self, argument: str = "", learned: Learned | None = None) -> None:
        if argument not in ("", "dmy", "mdy"):
            raise ValueError("it takes dmy or mdy, or nothing")
        super().__init__(argument, learned)
        self._empty = {*_EMPTY, _LAST} - set(self.learned.get("meant", "").split())

    @property
    def forms(self) -> tuple[str, ...]:
        """Only layouts that the column itself would read back."""
        layouts = [name for (mark, order), name in _LAYOUTS.items() if self._order(mark) == order]
        return ("iso", "written", *layouts)

    def read(self, text: str) -> Reading:
        if (day := self._day(text)) is None:
            return impossible(fault) if (fault := _fault(text)) else UNKNOWN
        iso = _iso(day)
        if iso in self._empty and not day.short_year:
            return impossible("a system's stand-in for no date")
        if day.short_year or day.ambiguous or (day.year not in _YEARS and iso != _LAST):
            return UNKNOWN
        # Times differ in precision and zone, which a key cannot express. The kernel compares them.
        return valid(iso) if day.time in _NO_TIME else UNKNOWN

    def write(self, text: str, form: str) -> str | None:
        key = self.read(text).key
        if key is None or (":" in text and "times" in self.learned):
            return None
        year, month, day = key.split("-")
        if form == "written":
            return f"{int(day)} {_MONTHS[int(month) - 1]} {year}"
        layout = _ISO if form == "iso" else form
        return layout.replace("yyyy", year).replace("mm", month).replace("dd", day)

    def in_bulk(self, values: Cells, wanted: str) -> Cells | None:
        if wanted == "written":
            return None
        days = values
        for layout in self.forms[2:]:
            fits = bulk.matching(values, re.sub("[dmy]", r"\\d", layout.replace(".", r"\.")))
            if fits.true_count:
                days = pc.if_else(fits, _rearranged(bulk.where(fits, values), layout, _ISO), days)
        is_empty = bulk.matching(days, "|".join(_EMPTY))
        days = bulk.where(pc.and_not(bulk.matching(days, _PLAIN_DAY), is_empty), days)
        return days if wanted in (KEY, IDENTITY, "iso") else _rearranged(days, _ISO, wanted)

    def _order(self, mark: str) -> str | None:
        return self.argument or self.learned.get(f"order{mark}")

    def _day(self, text: str) -> Day | None:
        numeric = _NUMERIC.search(text)
        order = self._order(numeric[1]) if numeric else None
        day = read_day(text, order)
        return day._replace(ambiguous=False) if day and order else day

    @classmethod
    def guess(cls, sample: Sample) -> Self | None:
        if not sample.looks(r"\d{4}"):
            return None
        headed = sample.is_headed(_HEADERS)

        def is_date(text: str) -> bool:
            day = read_day(text) if headed or not text.isdigit() else None
            return day is not None and (day.year in _YEARS or _iso(day) in (*_EMPTY, _LAST))

        return cls() if sample.share(is_date) >= LIKELY else None

    def learn(self, sample: Sample) -> Learned:
        days = [
            {text: day for text in cluster if (day := read_day(text))}
            for cluster in sample.clusters
        ]
        learned = {} if self.argument else _orders(days)
        every = [day for cluster in days for day in cluster.values()]
        if any(day.time not in _NO_TIME for day in every):
            learned["times"] = "yes"
        counts = Counter(map(_iso, every))
        meant = [iso for iso in _EMPTY if _is_among_others(iso, counts)]
        alone = sum({*map(_iso, cluster.values())} == {_LAST} for cluster in days)
        if sample.is_headed(_END_HEADERS) or 3 * alone > len(days):
            meant.append(_LAST)
        return learned | ({"meant": " ".join(meant)} if meant else {})


def _iso(day: Day) -> str:
    return f"{day.year:04}-{day.month:02}-{day.day:02}"


def _fault(text: str) -> str | None:
    """Of a text that was not read. `1985`, `1985-00-00`, `85/12/31` and `31121985` have none."""
    if not any(map(str.isdigit, text)):
        return "not a date"
    if not re.search("[1-9]", text) and text.isascii():
        return "a system's stand-in for no date"
    if re.fullmatch(r"\d{8}", text):
        others = (f"{text[:2]}/{text[2:4]}/{text[4:]}", f"{text[:4]}-{text[4:6]}-{text[6:]}")
        return None if read_day(others[0]) else _fault(others[1])
    if re.search(r"\d{4}", text) and not re.search(r"\b00\b", text.partition(":")[0][:10]):
        in_range = re.sub(r"(?<![\d:])(1[3-9]|[2-9]\d)(?![\d:])", "01", text)
        return "no such day" if read_day(in_range) else None
    return None


def _orders(clusters: list[dict[str, Day]]) -> dict[str, str]:
    """For each mark between the numbers, the order that high days and other records show."""
    shown: dict[str, list[str | None]] = defaultdict(list)
    for cluster in clusters:
        sure = {(day.year, day.month, day.day) for day in cluster.values() if not day.ambiguous}
        for text, day in cluster.items():
            if not (numeric := _NUMERIC.search(text)):
                continue
            if not day.ambiguous:
                shown[numeric[1]].append(day.order)
            elif (day.year, day.month, day.day) in sure:
                shown[numeric[1]].append("mdy")
            elif (day.year, day.day, day.month) in sure:
                shown[numeric[1]].append("dmy")
    agreed = {mark: nearly_all(orders, 0.99) for mark, orders in sorted(shown.items())}
    return {f"order{mark}": order for mark, order in agreed.items() if order}


def _is_among_others(iso: str, counts: Counter[str]) -> bool:
    """Whether there are dates on both sides of it, and it is not much commoner than they are."""
    near = {
        day: n
        for day, n in counts.items()
        if day not in _EMPTY and abs(int(day[:4]) - int(iso[:4])) <= _NEAR_YEARS
    }
    if not near or not min(counts) < iso < max(counts):
        return False
    return counts[iso] <= 3 * max(near.values())


def _rearranged(values: Cells, layout: str, wanted: str) -> Cells:
    parts = [
        bulk.cut(values, layout.index(part), layout.index(part) + len(part))
        if part.isalpha()
        else part
        for part in re.findall(r"[a-z]+|.", wanted)
    ]
    return joined(*parts)
