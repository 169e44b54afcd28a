"""States and provinces, by ISO 3166-2. The argument is their country: `region:US`.

`TX`, `Texas` and `US-TX` are one. A value is impossible only where a country's addresses must name
one from a closed list, and it is no short form, and no region of another country.
"""

import re
from collections import Counter, defaultdict
from functools import cache
from typing import Any, NamedTuple, Self

from goldsmith.types.addresses import address_rules, all_address_rules
from goldsmith.types.base import UNKNOWN, Learned, Reading, Type, impossible, valid
from goldsmith.types.names import folded
from goldsmith.types.sample import LIKELY, SURE, Sample

_HEADERS = (
    r"state|st|prov(inc[ei]a?)?|region[e]?|territory|[ck]anton|estado|uf|bundesland|prefecture"
)


class _Region(NamedTuple):
    code: str
    name: str


class Region(Type):
    name = "region"
    about = "States or provinces of a country, as in region:US"
    noun = "states or provinces"
    libraries = ("pycountry", "google-i18n-address")
    is_local = True
    forms = ("code", "name")

    def __init__(self, argument: str = "", learned: Learned | None = None) -> None:
        super().__init__(argument.upper(), learned)
        if argument and "stated" not in self.learned and not _has_regions(self.argument):
            raise ValueError("it takes a country's two-letter code, as in region:US")

    @property
    def example(self) -> str:
        return min(
            (region.name for region in _regions(self.argument).values() if region), default=""
        )

    def read(self, text: str) -> Reading:
        name, regions = folded(text), _regions(self.argument)
        if region := regions.get(name):
            return valid(f"{self.argument}-{region.code}")
        rules = address_rules(self.argument)
        is_closed = "S" in rules.get("require", "") and "sub_keys" in rules
        if not is_closed or name in regions or not name.isascii() or self._may_be_short(text):
            return UNKNOWN
        if "stated" not in self.learned and name in _countries_with():
            return UNKNOWN
        return impossible(f"not a state or province of {self.argument}")

    def write(self, text: str, form: str) -> str | None:
        region = _regions(self.argument).get(folded(text))
        written = region and (region.code if form == "code" else region.name)
        return written if written and _regions(self.argument)[folded(written)] == region else None

    def _may_be_short(self, text: str) -> bool:
        """`Calif`, `Fla.` or `W. Va.`."""
        name, lines = folded(text), _lines(self.argument)
        if len(name) <= 2:
            return False
        if "." in text and len(name) <= 8:
            return bool(re.search("\n" + ".*".join(map(re.escape, name)), lines))
        return f"\n{name}" in lines

    @classmethod
    def guess(cls, sample: Sample) -> Self | None:
        if not sample.is_headed(_HEADERS) or not sample.looks(r"[^\W\d]{2}"):
            return None
        if sample.country or sample.countries:
            kind = cls(sample.country if sample.country and _regions(sample.country) else "")
            return kind if sample.share_valid(kind) >= LIKELY else None
        # The list must fit one country better than any other.
        names = set(map(folded, sample.few.values))
        fitting = Counter(country for name in names for country in _countries_with().get(name, ()))
        (best, most), (_, next_most) = [*fitting.most_common(2), ("", 0), ("", 0)][:2]
        return cls(best) if most > next_most and sample.share_valid(cls(best)) >= SURE else None


def _has_regions(country: str) -> bool:
    """The post's list loads at once, and ISO's takes a tenth of a second."""
    return bool(address_rules(country).get("sub_keys") or _regions(country))


@cache
def _regions(country: str) -> dict[str, _Region | None]:
    """By folded name or code. None for a name that two regions share."""
    import pycountry

    by_code: dict[str, _Region] = {}
    names: dict[str, set[str]] = defaultdict(set)
    for part in (part for part in pycountry.subdivisions if part.country_code == country):
        code, own = part.code[3:], _names_of(part)
        by_code[code] = _Region(code, own[0])
        names[code] |= {code, part.code, *own}
    rules = address_rules(country)
    fields = [rules.get(f"sub_{f}", "").split("~") for f in ("keys", "isoids", "names", "lnames")]
    for at, key in enumerate(filter(None, fields[0])):
        _, iso, name, latin = (each[at] if at < len(each) else "" for each in fields)
        code = iso or next((c for c in by_code if folded(key) in map(folded, names[c])), key)
        by_code.setdefault(code, _Region(code, latin or name or key))
        names[code] |= {code, key, name, latin} - {""}
    regions: dict[str, _Region | None] = {}
    for code, region in by_code.items():
        for name in set(map(folded, names[code])):
            regions[name] = None if name in regions else region
    return regions


@cache
def _lines(country: str) -> str:
    """The folded names and codes, each after a line break."""
    return "".join(f"\n{name}" for name in _regions(country))


def _names_of(part: Any) -> list[str]:
    """`Catalunya [Cataluña]` is two."""
    return [name.strip() for name in re.split(r"[\[\]]", part.name) if name.strip()]


@cache
def _countries_with() -> dict[str, set[str]]:
    """For a region's folded name, or a code that addresses use, the countries that have it."""
    import pycountry

    countries: dict[str, set[str]] = defaultdict(set)
    for part in pycountry.subdivisions:
        for name in (part.code, *_names_of(part)):
            countries[folded(name)].add(part.country_code)
    for rules in all_address_rules():
        for key in rules.get("sub_keys", "").split("~"):
            countries[folded(key)].add(rules["key"])
    return {name: own for name, own in countries.items() if name and not name.isdigit()}
