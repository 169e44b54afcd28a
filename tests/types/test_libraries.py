"""Short cuts run a library's patterns over Arrow, so the library itself is their oracle."""

import random

import email_validator
import phonenumbers

from goldsmith import types
from goldsmith.kernel.engine import cells_of
from goldsmith.types.addresses import all_address_rules
from goldsmith.types.postal_code import PostalCode


def test_phone_numbers_in_bulk_are_the_librarys_in_every_country():
    draw, answered = random.Random(0), 0
    for country in sorted(phonenumbers.SUPPORTED_REGIONS):
        kind, values = types.parse(f"phone:{country}"), []
        for sort in (0, 1, 3):  # fixed, mobile and toll-free
            if number := phonenumbers.example_number_for_type(country, sort):
                for style in range(3):
                    text = phonenumbers.format_number(number, style)
                    at = draw.randrange(len(text))
                    values += [text, text.lstrip("+0"), text[:at] + str(at % 10) + text[at + 1 :]]
        for form in ("e164", "national"):
            if (found := kind.in_bulk(cells_of(values), form)) is not None:
                pairs = [each for each in zip(values, found.to_pylist(), strict=True) if each[1]]
                assert [(v, kind.write(v, form)) for v, _ in pairs] == pairs, country
                answered += len(pairs)
    assert answered > 4000


def test_addresses_that_pass_without_the_library_pass_with_it():
    draw = random.Random(0)
    parts = ["a", "b1", "o'n", ".", "-", "_", "+", "xn--", "1"]

    def piece():
        return "".join(draw.choices(parts, [8, 4, 1, 2, 2, 1, 1, 1, 1], k=draw.randrange(1, 5)))

    values = [f"{piece()}@{piece()}.com" for _ in range(1500)]
    passed = types.parse("email").in_bulk(cells_of(values), types.KEY).drop_null().to_pylist()
    assert len(passed) > 200
    for address in passed:
        assert (
            email_validator.validate_email(address, check_deliverability=False).original == address
        )


def test_postal_codes_in_bulk_are_read_as_one_is_in_every_country():
    values = ["0000", "00000", "123", "2139", "02139", "75008", "110001", "1000001", "02139 ", "A1"]
    countries = [rules["key"] for rules in all_address_rules() if "zip" in rules]
    answered = 0
    for kind in map(PostalCode, ["", *countries]):
        one = {
            "key": [kind.read(text).key for text in values],
            "identity": [kind.read(text).identity for text in values],
            "standard": [kind.write(text, "standard") for text in values],
        }
        for wanted, expected in one.items():
            if (found := kind.in_bulk(cells_of(values), wanted)) is not None:
                pairs = [p for p in zip(found.to_pylist(), expected, strict=True) if p[0]]
                assert all(a == b for a, b in pairs), (kind.argument, wanted)
                answered += len(pairs)
    assert answered > len(countries)
