"""One test for all types: each keeps the same promises, on listed values and damaged ones."""

import random
import tomllib
from itertools import chain, zip_longest
from pathlib import Path

import pytest

from goldsmith import types
from goldsmith.kernel.engine import cells_of
from goldsmith.records.errors import RefusedError
from goldsmith.records.typed import TypeSetting
from goldsmith.types.catalogue import TYPES
from goldsmith.types.sample import Sample

CASES = tomllib.loads(Path(__file__).with_name("values.toml").read_text("utf-8"))
HOSTILE = ["\0", "٣٤", "²", "+", "-", ".", ",", "@", "1e999999", "9" * 250, "(" * 200, "é@é", "\n1"]


def fitted(name):
    learned = types.parse(name).learn(Sample("column", CASES[name].get("beside", [])))
    return types.parse(name, learned)


def damaged(name):
    """The listed values with a character or two changed, which is where short cuts go wrong."""
    case, draw = CASES[name], random.Random(name)
    listed = [*chain(*case["same"]), *case.get("impossible", []), *case.get("unknown", [])]
    listed += [*case.get("forms", []), *chain(*case.get("apart", []))]
    values = [*listed, *HOSTILE]
    for _ in range(600):
        letters = list(draw.choice(listed))
        for _ in range(draw.choice([1, 1, 2])):
            at = draw.randrange(len(letters) + 1)
            letters[at : at + draw.randrange(2)] = draw.choice([*"0123456789 .-aeSN", ""])
        values.append("".join(letters))
    return [value.strip() for value in values if value.strip()]


def may_become(kind, before, after):
    parts = [(kind.read(value).identity or "").split("\t") for value in (before, after)]
    return all(not old or old == new for old, new in zip_longest(*parts))


def test_every_type_has_values_and_a_line_in_the_docs():
    assert {name.partition(":")[0] for name in CASES} == {kind.name for kind in TYPES}
    page = (Path(__file__).parents[2] / "docs" / "types.md").read_text("utf-8")
    for kind in TYPES:
        assert f"`{kind.name}" in page
        assert all(library in page for library in kind.libraries)


@pytest.mark.parametrize("name", CASES)
def test_a_type_says_what_is_listed(name):
    kind, case = fitted(name), CASES[name]
    assert str(kind) == name
    keys = [{kind.read(value).key for value in alike} for alike in case["same"]]
    assert [len(own) for own in keys] == [1] * len(keys), keys
    assert len(set(chain(*keys))) == len(keys)
    assert [v for v in chain(*case["same"]) if not kind.read(v).is_valid] == []
    assert [v for v in case.get("impossible", []) if not kind.read(v).fault] == []
    assert [v for v in case.get("unknown", []) if any(kind.read(v))] == []
    assert [pair for pair in case.get("apart", []) if may_become(kind, *pair)] == []
    assert [pair for pair in case.get("near", []) if not may_become(kind, *pair)] == []
    for value, forms in case.get("forms", {}).items():
        assert {form: kind.write(value, form) for form in forms} == forms


@pytest.mark.parametrize("name", CASES)
def test_a_standard_form_says_the_same_and_is_final(name):
    kind = fitted(name)
    for form in kind.forms:
        for value in damaged(name):
            if (written := kind.write(value, form)) is not None:
                assert kind.read(written).is_valid, (value, written)
                assert kind.read(written).key == kind.read(value).key, (value, written)
                assert kind.write(written, form) == written, value


@pytest.mark.parametrize("name", CASES)
def test_many_values_get_the_answers_of_one(name):
    kind, values = fitted(name), damaged(name)
    column = types.TypedColumn(kind, TypeSetting(name=name))
    cells = cells_of(["left out", *values, None, " "]).slice(1)
    readings = list(map(kind.read, values))
    wanted = {part: [getattr(r, part) for r in readings] for part in ("key", "identity", "fault")}
    wanted |= {form: [kind.write(value, form) for value in values] for form in kind.forms}
    for part, answers in wanted.items():
        got = column.answers(cells, part).to_pylist()
        assert got[-2:] == [None, None]
        assert [
            each for each in zip(values, got, answers, strict=False) if each[1] != each[2]
        ] == []


@pytest.mark.parametrize(
    "name",
    [
        "fone",
        "phone:Britain",
        "email:x",
        "region:ZZ",
        "id",
        "id:os",
        "id:..x",
        "date:ymd",
        "pattern",
        "pattern:(",
        "pattern:a)|(b",
        "one_of:",
        'one_of:"a',
        "text:x",
        "postal_code:../us",
    ],
)
def test_a_name_that_is_no_type_is_refused_with_the_cause(name):
    with pytest.raises(RefusedError, match=r"the types are|it takes|expression"):
        types.parse(name)
