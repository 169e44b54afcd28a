"""Phone numbers, by the numbering plans of libphonenumber. The argument is a country: `phone:GB`.

`+1 212 555 0142` is `(212) 555-0142`. A local number such as `555-0142` is unknown, and so is one
that may be foreign. Only the length and the first digits count, since new ranges open every month.
"""

import re
from functools import cache
from itertools import groupby
from typing import Any, Self

import pyarrow as pa
import pyarrow.compute as pc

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
from goldsmith.types.sample import LIKELY, SURE, Sample, nearly_all

_HEADERS = r"\w*phones?\w{,6}|tel|tele?f\w*|tlf|mobile?|movil|cell|celular|fax|telefax|handy|gsm"
_WRITTEN = re.compile(
    r"(?P<number>\(?\+?[\d\s().\-/‐-―]+?)[\s,;]*(?:(?:x|ext|extn|extension)[.:=]?\s*(?P<extension>\d{1,7}))?",
    re.IGNORECASE,
)
_NORTH_AMERICAN = r"^(?:\+?1[ .-]?)?(?:\(\d{3}\) ?|\d{3}[ ./-])\d{3}[ .-]\d{4}\b"
_BRACKETED = r"^\(\d{3}\) ?\d{3}-\d{4}\b"
# With its area code set apart, so that it is no local number, whatever its length.
_CUT_SHORT = r"\(\d{3}\) ?\d{,3}(?:-\d{,3})?|\d{3}[.-]\d{3}[.-]\d{,3}"
_LONGEST_SHORT_CODE = 6
_WRONG_LENGTH = impossible("the wrong length for a phone number of its country")
_NOT_A_NUMBER = impossible("not a phone number")


class Phone(Type):
    name = "phone"
    about = "Phone numbers. With a country, as in phone:GB, also those that have no +"
    noun = "phone numbers"
    libraries = ("phonenumberslite",)
    is_local = True

    def __init__(self, argument: str = "", learned: Learned | None = None) -> None:
        super().__init__(argument.upper(), learned)
        if argument and "stated" not in self.learned and not _plan(self.argument):
            raise ValueError("it takes a country's two-letter code, as in phone:GB")

    @property
    def forms(self) -> tuple[str, ...]:
        return ("e164", "international", *(("national", "dashed") if self.argument else ()))

    @property
    def example(self) -> str:
        plan = _plan(self.argument or "US")
        return f"+{plan.country_code}{plan.fixed_line.example_number}"

    def read(self, text: str) -> Reading:
        number = self._parse(text)
        if isinstance(number, Reading):
            return number
        whole, extension = self._written(number, "e164"), _extension(text)
        return valid(f"{whole}x{extension}" if extension else whole, f"{whole}\t{extension}")

    def write(self, text: str, form: str) -> str | None:
        number = self._parse(text)
        if isinstance(number, Reading):
            return None
        extension = _extension(text)
        return self._written(number, form) + (f" ext. {extension}" if extension else "")

    def _parse(self, text: str) -> Any:
        """The library's number, or else the reading of what is not valid."""
        import phonenumbers as library

        if not (written := _WRITTEN.fullmatch(text)):
            return UNKNOWN if _digits(text) else _NOT_A_NUMBER
        digits = library.normalize_digits_only(written["number"])
        if re.fullmatch(_CUT_SHORT, text) and self.argument in ("US", "CA"):
            return _WRONG_LENGTH
        if len(digits) <= _LONGEST_SHORT_CODE:
            return UNKNOWN if len(digits) > 2 and digits.strip("0") else _NOT_A_NUMBER
        if len(set(digits)) == 1:
            return impossible("a dummy phone number")
        home, has_code = _plan(self.argument), "+" in text
        try:
            number = library.parse(written["number"], self.argument if home else None)
        except library.NumberParseException:
            return impossible("no country has this calling code") if has_code else UNKNOWN
        plan = _plan(library.region_code_for_country_code(number.country_code or 0))
        national = library.national_significant_number(number)
        if plan is None:  # such as a satellite's
            return UNKNOWN
        if digits == national and len(national) in plan.general_desc.possible_length_local_only:
            return UNKNOWN
        lengths = plan.general_desc.possible_length
        if len(set(national)) == 1:
            return impossible("a dummy phone number")
        if len(national) in lengths and re.fullmatch(
            plan.general_desc.national_number_pattern, national
        ):
            if digits != national or plan.national_prefix in (None, "1"):
                return number
            # A spreadsheet drops a leading 0. Otherwise it may be foreign, or lack its area code.
            is_whole = text == national and len(national) == lengths[-1]
            return number if is_whole and library.is_valid_number(number) else UNKNOWN
        is_foreign = not has_code and (
            (digits[0] == "0" and plan.national_prefix != "0") or _is_in_use(f"+{digits}", None)
        )
        if is_foreign or "/" in text or len(digits) >= 2 * lengths[-1] - 3:  # or two numbers
            return UNKNOWN
        if len(national) in lengths:
            return impossible("no phone number of its country starts so")
        return _WRONG_LENGTH

    def _written(self, number: Any, form: str) -> str:
        import phonenumbers as library

        style, home = library.PhoneNumberFormat, _plan(self.argument)
        if form == "e164":
            return library.format_number(number, style.E164)
        if form != "international" and home and home.country_code == number.country_code:
            national = library.format_number(number, style.NATIONAL)
            if form == "dashed":
                national = "-".join(re.findall(r"\d+", national))
            if self._parse(national) == number:
                return national
        return library.format_number(number, style.INTERNATIONAL)

    def in_bulk(self, values: Cells, wanted: str) -> Cells | None:
        """The plan's own patterns, for numbers of the home country."""
        if (plan := _simple_plan(self.argument)) is None:
            return None
        national = _national_numbers(values, plan)
        if wanted in (KEY, IDENTITY, "e164"):
            return joined(f"+{plan.country_code}", national, "\t" * (wanted == IDENTITY))
        written, left = pa.nulls(len(values), pa.string()), national
        for layout in plan.number_format:
            fits = bulk.matching(left, layout.pattern)
            for start in layout.leading_digits_pattern[-1:]:
                fits = pc.and_(fits, bulk.matching(left, f"(?:{start}).*"))
            if not fits.true_count:
                continue
            lengths = pc.binary_length(bulk.where(fits, left))
            for length in lengths.unique().drop_null():
                alike = bulk.where(pc.equal(lengths, length), left)
                written = pc.coalesce(written, self._laid_out(alike, plan.country_code, wanted))
            left = bulk.where(pc.invert(fits), left)
        return written

    def _laid_out(self, numbers: Cells, code: int, form: str) -> Cells:
        """Numbers of one layout and length, written as the library writes the first."""
        first: str = numbers.drop_null()[0].as_py()
        example = self.write(f"+{code}{first}", form) or ""
        places = [at for at, letter in enumerate(example) if letter.isdigit()][-len(first) :]
        if "".join(example[at] for at in places) != first:
            return pa.nulls(len(numbers), pa.string())
        parts: list[Cells | str] = []
        for is_own, run in groupby(range(len(example)), places.__contains__):
            start, *_, end = (*(own := list(run)), own[-1] + 1)
            if is_own:
                parts.append(bulk.cut(numbers, places.index(start), places.index(end - 1) + 1))
            else:
                parts.append(example[start:end])
        return joined(*parts)

    @classmethod
    def guess(cls, sample: Sample) -> Self | None:
        headed = sample.is_headed(_HEADERS)
        if not sample.looks(r"^\(?\+\d[\d ().-]{7}|" + _BRACKETED + r"|\d\d.*\d\d" * headed):
            return None
        country = sample.country or (None if sample.countries else _country_shown(sample))
        kind = cls(country if country and _plan(country) else "")
        if not headed:
            in_use = sample.share(lambda text: _is_in_use(text, kind.argument or None))
            return kind if in_use >= SURE and not sample.looks(r"^\+\d+\.\d+$") else None
        if sample.share_valid(kind) >= LIKELY:
            return kind
        # With no country, only the numbers that have a + can be read.
        shaped = sample.share(lambda text: _WRITTEN.fullmatch(text) and 7 <= _digits(text) <= 15)
        return cls() if shaped >= SURE else None


def _country_shown(sample: Sample) -> str | None:
    """By a layout or by the numbers that have a +, and never by which plan accepts the rest."""
    import phonenumbers as library

    values = sample.few.values
    national = [text for text in values if "+" not in text]
    laid_out = sum(1 for text in national if re.match(_NORTH_AMERICAN, text))
    if 5 * laid_out >= len(national) > 0 and _most_in_use(national, "US"):
        return "US"
    numbers = [library.parse(text) for text in values if "+" in text and _is_in_use(text, None)]
    countries = (library.region_code_for_country_code(n.country_code or 0) for n in numbers)
    country = nearly_all(countries, SURE)
    if country is None or not _plan(country):
        return None
    # They may be the foreign few, unless the others are written as that country writes its own.
    kind = Phone(country)
    at_home = [
        text for text in national if _digits(kind.write(text, "national") or "") == _digits(text)
    ]
    twinned = any(
        len({kind.read(text).key for text in cluster}) < len(cluster)
        and len({"+" in text for text in cluster}) == 2
        for cluster in sample.few.clusters
    )
    is_shown = twinned or len(numbers) >= len(national)
    return country if is_shown and 2 * len(at_home) >= len(national) else None


def _most_in_use(values: list[str], country: str) -> bool:
    return 2 * sum(_is_in_use(text, country) for text in values) >= len(values)


def _is_in_use(text: str, country: str | None) -> bool:
    import phonenumbers as library

    try:
        return bool(_WRITTEN.fullmatch(text)) and library.is_valid_number(
            library.parse(text, country)
        )
    except library.NumberParseException:
        return False


def _digits(text: str) -> int:
    return sum(map(str.isdigit, text))


def _extension(text: str) -> str:
    written = _WRITTEN.fullmatch(text)
    return (written and written["extension"]) or ""


@cache
def _plan(country: str) -> Any:
    import phonenumbers

    return phonenumbers.PhoneMetadata.metadata_for_region(country) if country else None


def _simple_plan(country: str) -> Any:
    """The plan of the country's calling code, unless dialling there takes more than a prefix."""
    import phonenumbers

    if (own := _plan(country)) is None:
        return None
    plan = _plan(phonenumbers.region_code_for_country_code(own.country_code))
    prefixes = {
        p for each in (own, plan) for p in (each.national_prefix, each.national_prefix_for_parsing)
    }
    return plan if len(prefixes) == 1 and not own.national_prefix_transform_rule else None


def _national_numbers(values: Cells, plan: Any) -> Cells:
    """Without marks and prefixes. Null unless it is valid, and can be read in only one way."""
    code, prefix, lengths = (
        plan.country_code,
        plan.national_prefix,
        plan.general_desc.possible_length,
    )
    digits = bulk.where(bulk.matching(values, r"[+(\d][\d ().-]*\d"), values)
    for mark in " ().-":
        digits = pc.replace_substring(digits, mark, "")
    national = digits
    if prefix:
        bare = digits if prefix == "1" else pa.nulls(len(digits), pa.string())
        national = pc.if_else(pc.starts_with(digits, prefix), bulk.cut(digits, len(prefix)), bare)
    has_code = pc.starts_with(digits, f"+{code}")
    national = pc.if_else(has_code, bulk.cut(digits, len(f"+{code}")), national)
    usual = [
        n
        for n in lengths
        if n > _LONGEST_SHORT_CODE and n not in plan.general_desc.possible_length_local_only
    ]
    sound = pc.and_(
        bulk.matching(national, plan.general_desc.national_number_pattern),
        bulk.matching(national, "|".join(rf"\d{{{length}}}" for length in usual) or "$."),
    )
    starts = "|".join(filter(None, (prefix, str(code), plan.international_prefix)))
    dummies = "|".join(f"{digit}+" for digit in range(10))
    unsure = pc.or_(
        bulk.matching(national, f"(?:{starts}).*|{dummies}"),
        bulk.matching(digits, f"(?:{plan.international_prefix}).*"),
    )
    return bulk.where(pc.and_not(sound, unsure), national)
