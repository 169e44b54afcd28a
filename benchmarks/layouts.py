"""Seeded clusters of dates, times, numbers, codes and measures, each kind in many layouts."""

from __future__ import annotations

import calendar
import random
import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass

Fields = dict[str, object]

SHARE_IN_CONFLICT = 0.1
SMALLEST_CLUSTER, LARGEST_CLUSTER = 2, 8


@dataclass(frozen=True)
class Kind:
    """A thing is a tuple of integers, one below each limit. Layouts format its fields."""

    limits: Sequence[int]
    fields: Callable[..., Fields]
    layouts: Sequence[str]


@dataclass(frozen=True)
class Record:
    cluster: int
    value: str
    meaning: tuple[int, ...]


def _date(year: int, month: int, day: int) -> Fields:
    year, month, day = year + 1975, month + 1, day + 1
    ending = "th" if 11 <= day <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(day % 10, "th")
    name = calendar.month_name[month]
    names = {"month": name, "mon": name[:3], "MON": name[:3].upper()}
    return {"y": year, "yy": year % 100, "m": month, "d": day, "th": ending, **names}


def _time(hour: int, minute: int) -> Fields:
    half = "ap"[hour // 12]
    return {"H": hour, "h": hour % 12 or 12, "m": minute, "p": half, "P": half.upper()}


def _phone(area: int, office: int, line: int) -> Fields:
    return {"a": 200 + area, "o": 200 + office, "l": f"{line:04}"}


def _part(first: int, second: int, number: int, grade: int) -> Fields:
    letters = string.ascii_uppercase
    family, mark = letters[first] + letters[second], letters[grade]
    return {"F": family, "f": family.lower(), "n": 100 + number, "G": mark, "g": mark.lower()}


def _weight(halves: int) -> Fields:
    kilograms = (halves + 4) / 2
    whole, half = divmod(halves + 4, 2)
    fraction = f"{whole} 1/2" if half else str(whole)
    return {"kg": kilograms, "f": fraction, "g": kilograms * 1000, "lb": kilograms * 2.20462}


def _distance(miles: int) -> Fields:
    eastern = str(miles + 2).translate(str.maketrans(string.digits, "٠١٢٣٤٥٦٧٨٩"))
    return {"mi": miles + 2, "e": eastern, "km": (miles + 2) * 1.609344}


def _duration(minutes: int, seconds: int) -> Fields:
    return {"m": minutes + 1, "s": seconds, "all": (minutes + 1) * 60 + seconds}


KINDS = {
    "dates": Kind(
        (50, 12, 28),
        _date,
        (
            "{y}-{m:02}-{d:02}",
            "{y}/{m:02}/{d:02}",
            "{y}{m:02}{d:02}",
            "{m:02}/{d:02}/{y}",
            "{m}/{d}/{y}",
            "{m}/{d}/{yy:02}",
            "{d:02}.{m:02}.{y}",
            "{d} {month} {y}",
            "{d:02}-{MON}-{y}",
            "{month} {d}, {y}",
            "{mon} {d}, {y}",
            "{month} {d}{th}, {y}",
        ),
    ),
    "times": Kind(
        (24, 60),
        _time,
        (
            "{H:02}:{m:02}",
            "{H}:{m:02}",
            "{H:02}:{m:02}:00",
            "{H:02}.{m:02}",
            "{H:02}h{m:02}",
            "{H:02}{m:02} hrs",
            "{h}:{m:02} {P}M",
            "{h}:{m:02}{p}m",
            "{h:02}:{m:02} {P}M",
            "{h}:{m:02} {p}.m.",
            "{h}:{m:02}:00 {P}M",
            "{h}.{m:02} {p}m",
        ),
    ),
    "phones": Kind(
        (800, 800, 10_000),
        _phone,
        (
            "({a}) {o}-{l}",
            "({a}){o}-{l}",
            "({a}) {o} {l}",
            "{a}-{o}-{l}",
            "{a}.{o}.{l}",
            "{a} {o} {l}",
            "{a}{o}{l}",
            "{a}/{o}-{l}",
            "1-{a}-{o}-{l}",
            "+1 {a} {o} {l}",
            "+1{a}{o}{l}",
            "Tel: {a}-{o}-{l}",
        ),
    ),
    "parts": Kind(
        (26, 26, 9_900, 26),
        _part,
        (
            "{F}-{n}-{G}",
            "{f}-{n}-{g}",
            "{F}{n}{G}",
            "{f}{n}{g}",
            "{F} {n} {G}",
            "{F}_{n}_{G}",
            "{F}.{n}.{G}",
            "{F}/{n}/{G}",
            "{F}-{n:06}-{G}",
            "{n}-{F}-{G}",
            "P/N {F}-{n}-{G}",
            "{F}-{n} rev {G}",
        ),
    ),
    "weights": Kind(
        (300,),
        _weight,
        ("{kg:g} kg", "{kg:g}KG", "{kg:.2f} kg", "{f} kg", "{kg:g}", "{g:.0f} g", "{lb:.1f} lb"),
    ),
    "distances": Kind(
        (900,),
        _distance,
        ("{mi} mi", "{mi} miles", "{mi} Miles one way", "{e}", "{mi}", "{km:.1f}", "{km:.0f} km"),
    ),
    "durations": Kind(
        (58, 60),
        _duration,
        ("{m}:{s:02}", "{m:02}:{s:02}", "{all}", "{all} s", "{m} min {s} s", "PT{m}M{s}S"),
    ),
}


def _conflicting(rng: random.Random, kind: Kind, thing: tuple[int, ...]) -> tuple[int, ...]:
    """Half of the conflicts are near misses, wrong in one field only."""
    while True:
        wrong = rng.randrange(len(thing)) if rng.random() < 0.5 else None
        other = tuple(
            rng.randrange(limit) if wrong in (None, at) else thing[at]
            for at, limit in enumerate(kind.limits)
        )
        if other != thing:
            return other


def generate(name: str, clusters: int, seed: int) -> list[Record]:
    kind, rng = KINDS[name], random.Random(f"{name} {seed}")
    records = []
    for cluster in range(clusters):
        thing = tuple(rng.randrange(limit) for limit in kind.limits)
        for _ in range(rng.randint(SMALLEST_CLUSTER, LARGEST_CLUSTER)):
            meaning = _conflicting(rng, kind, thing) if rng.random() < SHARE_IN_CONFLICT else thing
            value = rng.choice(kind.layouts).format(**kind.fields(*meaning))
            records.append(Record(cluster, value, meaning))
    return records
