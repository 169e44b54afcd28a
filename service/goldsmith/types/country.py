"""Countries, by their ISO 3166 codes and their names in the main languages.

`DE`, `DEU`, `Germany` and `Deutschland` are one. Only exact names count, whatever their case and
accents. A former country or a part of one is unknown, and so is `NA`, which mostly means none.
"""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from typing import Any, Self

from goldsmith.types.base import UNKNOWN, Learned, Reading, Type, impossible, valid
from goldsmith.types.names import folded, words_of
from goldsmith.types.sample import LIKELY, SURE, Sample

_HEADERS = (
    r"countr(y|ies)\w{,4}|co?u?ntry|ctry|nation(ality)?|citizenship|land|pays|pais|paese|kraj|iso"
)
_LANGUAGES = "en de fr es it pt nl pl sv da nb fi cs tr ru zh ja ko ar".split()  # noqa: SIM905
# In everyday use, but in neither library.
_ALSO = {
    "GB": ("UK", "Great Britain", "Britain"),
    "US": ("U.S. of A.",),
    "NL": ("Holland",),
    "AE": ("UAE",),
    "TR": ("Turkey",),
    "CI": ("Ivory Coast",),
    "MM": ("Burma",),
    "SZ": ("Swaziland",),
    "TL": ("East Timor",),
    "CD": ("Democratic Republic of the Congo", "DR Congo", "DRC"),
    "KR": ("Republic of Korea", "Korea, South"),
    "KP": ("Korea, North",),
}
_FEWEST_NAMES = 3


class Country(Type):
    name = "country"
    about = "Countries, by name or code"
    noun = "countries"
    takes_argument = False
    libraries = ("pycountry", "babel")
    forms = ("name", "alpha2", "alpha3")
    example = "DE"

    def __init__(self, argument: str = "", learned: Learned | None = None) -> None:
        super().__init__(argument, learned)
        self._language = self.learned.get("language", "en")

    def read(self, text: str) -> Reading:
        if code := self._code(text):
            return valid(code)
        return UNKNOWN if _may_be_place(text) else impossible("not a country")

    def write(self, text: str, form: str) -> str | None:
        code = self._code(text)
        if code is None or (form, code) == ("alpha2", "NA"):
            return None
        known = _countries().get(code)
        if form == "alpha2":
            return code
        if form == "alpha3":
            return str(known.alpha_3) if known else None
        if known and self._language == "en":
            return str(getattr(known, "common_name", known.name))
        return _territories(self._language)[code]

    def _code(self, text: str) -> str | None:
        name = folded(text)
        if name == "na":
            return None
        tables = (_names(language) for language in ("", self._language, *_LANGUAGES))
        return next((table[name] for table in tables if name in table), None)

    @classmethod
    def guess(cls, sample: Sample) -> Self | None:
        if sample.is_headed(_HEADERS):
            return cls() if sample.share_valid(cls()) >= LIKELY else None
        if not sample.looks(r"^\D{4,40}$"):
            return None

        def is_name(text: str) -> bool:
            return len(name := folded(text)) > 3 and name in _names("")

        is_sure = sample.share(lambda text: folded(text) in _names("")) >= SURE
        return (
            cls()
            if is_sure and sample.share(is_name) and sample.distinct(is_name) >= _FEWEST_NAMES
            else None
        )

    def learn(self, sample: Sample) -> Learned:
        """The language in which it names them, so that `Frankreich` does not become `France`."""
        names = [name for name in map(folded, sample.few.values) if len(name) > 3]
        if 10 * sum(name in _names("") for name in names) >= 9 * len(names):
            return {}
        counts = Counter({each: sum(name in _names(each) for name in names) for each in _LANGUAGES})
        counts["en"] = sum(name in _names("") or name in _names("en") for name in names)
        return {"language": counts.most_common(1)[0][0]}


@cache
def _countries() -> dict[str, Any]:
    import pycountry

    return {country.alpha_2: country for country in pycountry.countries}


@cache
def _territories(language: str) -> Mapping[str, str]:
    from babel import Locale

    names = Locale(language).territories
    return {code: names[code] for code in (*_countries(), "XK") if code in names}


@cache
def _names(language: str) -> dict[str, str]:
    """From a folded name to its code: CLDR's in a language, or with none ISO's names and codes."""
    if language:
        return {folded(name): code for code, name in _territories(language).items()}
    fields = "alpha_2", "alpha_3", "name", "official_name", "common_name"
    names = {
        folded(name): code
        for code, country in _countries().items()
        for name in (*(getattr(country, field, "") for field in fields), *_ALSO.get(code, ()))
    }
    return {name: code for name, code in names.items() if name} | {"xk": "XK", "russia": "RU"}


def _may_be_place(text: str) -> bool:
    """`Korea, Rep.`, `England`, `Yugoslavia`, `Europe`, `276`, or a name in another script."""
    words = words_of(text)
    if folded(text) == "na" or text.isdigit() or not "".join(words).isascii():
        return True
    return folded(text) in _other_places() or any(word in _words_of_names() for word in words)


@cache
def _other_places() -> frozenset[str]:
    import pycountry
    from babel import Locale

    former = [
        name
        for c in pycountry.historic_countries
        for name in (c.name.split(",")[0], c.alpha_2, c.alpha_3)
    ]
    parts = [
        part.name.split("[")[0] for part in pycountry.subdivisions if part.country_code == "GB"
    ]
    wider = Locale("en").territories
    return frozenset(map(folded, [*former, *parts, *wider, *wider.values()]))


@cache
def _words_of_names() -> frozenset[str]:
    names = (*_territories("en").values(), *(country.name for country in _countries().values()))
    return frozenset(word for name in names for word in words_of(name) if len(word) > 3) - {
        "united"
    }
