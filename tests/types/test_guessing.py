"""Guesses: the columns that must be found, and those that only look as if they had a type."""

import random

import pytest

from goldsmith import types
from goldsmith.kernel.engine import Grouping, cells_of
from goldsmith.records.typed import TypeSetting
from tests.types import amounts

US_PHONES = [f"{area}555011{n}" for n, area in enumerate([202, 212, 312, 415, 617, 718])]
STATES = ["TX", "NY", "CA", "FL", "WA", "IL"]
ZIPS = ["10001", "60614", "94110", "02139", "30303", "73301"]


def guessed(**columns):
    size = len(next(iter(columns.values())))
    cells = {name: cells_of(values) for name, values in columns.items()}
    return types.guess(cells_of(list(map(str, range(size)))), cells)


@pytest.mark.parametrize(
    ("header", "values", "name"),
    [
        ("x", ["a@example.org", "b@example.org", "N/A", "N/A", "N/A"], "email"),
        ("x", ["+44 20 7946 0958", "+33 1 23 45 67 89", "+1 212 555 0142"], "phone"),
        ("x", ["+44 20 7946 0958", "+44 113 496 0123", "+44 161 496 0000"], "phone:GB"),
        ("x", ["(212) 555-0142", "(617) 555-0188"], "phone:US"),
        ("homePhone", ["212-555-0142", "617.555.0188"], "phone:US"),
        ("x", ["France", "Japan", "Kenya", "DE"], "country"),
        ("country_code", ["FR", "JP"], "country"),
        ("state", STATES, "region:US"),
        ("province", ["ON", "QC", "Alberta"], "region:CA"),
        ("zip", ZIPS, "postal_code"),
        ("postcode", ["SW1A 1AA", "M2 5BQ"], "postal_code:GB"),
        ("x", ["3 Apr 2020", "1999-12-31", "12/25/2001"], "date"),
        ("dob", ["19560409", "20011225"], "date"),
        ("x", ["12 Larch St", "9 Quarry Road", "1 W 5th Ave"], "street"),
        ("iban", ["GB82WEST12345698765432", "DE89370400440532013000"], "id:iban"),
        ("x", ["1 kg", "250 g", "3 lb"], "amount"),
        # Bare digits and two-letter codes need a header.
        ("account", US_PHONES, None),
        ("order", ["20230111", "20230212"], None),
        ("language", ["de", "fr", "it", "pt", "nl"], None),
        ("x", STATES, None),
        ("x", ZIPS, None),
        ("market_cap", ["55720", "44300", "75800"], None),
        # A header never decides alone.
        ("phone", ["iPhone 12", "Pixel 7", "Galaxy S21"], None),
        ("state", ["open", "closed", "open"], None),
        ("email", ["yes", "no"], None),
        ("date", ["1990", "2004"], None),
        ("country", ["urban", "rural"], None),
        # Any country's plan accepts some of these, but nothing shows which is meant.
        ("phone", US_PHONES, "phone"),
        ("phone", ["030 12345678", "089 7654321", "+1 212 555 0142"], "phone"),
        ("first_name", ["Chad", "Jordan", "Georgia", "Ann", "Bo"], None),
        ("change", ["+1.2345678", "+49.1234567", "+33.1234567"], None),
        ("sku", [str(10**12 + n) for n in range(30)], None),
        ("count", ["1", "25", "300"], None),
        ("departs", ["21:05", "9:30", "14:45"], None),
    ],
)
def test_a_column_by_itself(header, values, name):
    assert guessed(**{header: values}).get(header) == name


def test_a_column_of_regions_or_countries_tells_the_others_where_they_are():
    assert guessed(tel=US_PHONES, zip=ZIPS, state=STATES) == {
        "tel": "phone:US",
        "zip": "postal_code:US",
        "state": "region:US",
    }
    local = ["020 7946 0958", "0113 496 0123"]
    assert guessed(tel=local, country=["UK", "GB"])["tel"] == "phone:GB"
    assert guessed(tel=local, country_of_birth=["UK", "GB"])["tel"] == "phone"


def settled(rows, **given):
    ids, values = (cells_of([row[name] for row in rows]) for name in ("cluster_id", "value"))
    settings = {column: TypeSetting(name=name) for column, name in given.items()}
    return types.settled(Grouping(ids), {"value": values}, settings)["value"]


def test_where_most_of_a_column_fails_only_a_contract_holds():
    rows = [{"cluster_id": str(n), "value": v} for n, v in enumerate(["red", "blue", "France"])]
    assert settled(rows, value="country").lenient
    assert not settled(rows, value="one_of:France").lenient


def test_neither_the_order_of_records_nor_their_ids_change_what_is_learned():
    rows = [row for row, _ in amounts.records("durations", 2000)]
    others = [row | {"cluster_id": f"x{row['cluster_id'][::-1]}"} for row in rows]
    random.Random(0).shuffle(others)
    assert settled(rows) == settled(others)
