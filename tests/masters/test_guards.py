"""A night that would lose ids, or hand them to other people, is refused with nothing written."""

import re
import stat
from pathlib import Path

import pytest

from goldsmith import State, StateError
from goldsmith.masters.keeping import locked
from tests.masters.nights import World, reviewed, rows

OUT = "--out golden.csv --changes changes.csv"


def people(numbers=range(20), *, id="{n}", source="crm", name="Person {n}", city="Town {n}"):
    """One record a cluster. `row` is a record's place in the file."""
    line = f"c{{n}},{source},{id},{name},{city},NZ\n"
    lines = (line.format(n=n, row=row, odd=n % 2, half=n // 2) for row, n in enumerate(numbers))
    return "cluster_id,source,id,name,city,country\n" + "".join(lines)


@pytest.fixture
def refused(night):
    def run(text, flags=OUT):
        def files():
            return {p.name: p.read_bytes() for p in Path().iterdir() if p.name != "in.csv"}

        before, said = files(), night(text, flags, status=1)
        assert {name: data for name, data in files().items() if data} == {
            name: data for name, data in before.items() if data
        }
        return said

    return run


def test_over_a_tenth_of_the_ids_go_only_if_allowed(night, refused):
    night(people(range(50)), OUT)
    assert "delete 6 of 50 master ids" in refused(people(range(44)))
    assert "--max-delete 6" in refused(people(range(44)), "--max-delete 11%")
    assert "count or a share" in refused(people(range(44)), "--max-delete most")
    assert "5 deleted" in night(people(range(45)))
    assert "40 deleted" in night(people(range(5)), "--max-delete 90%")
    assert "3 deleted" in night(people(range(2)))
    assert "delete 1 of 2" in refused(people(range(1)), "--max-delete 0")


def test_most_ids_merge_only_if_allowed(night, refused):
    night(people(), OUT)
    as_one = re.sub(r"(?m)^c\d+,", "c,", people())
    assert "merge 19 of 20" in refused(as_one)
    in_pairs = re.sub(r"(?m)^c\d*(\d),", r"c\1,", people())
    assert "10 merged" in night(in_pairs)
    assert "9 merged" in night(as_one, "--max-delete 9")


def test_the_last_state_is_kept_with_its_permissions(night):
    night(people())
    Path("state").chmod(0o640)
    before = Path("state").read_bytes()
    night(people(range(21)))
    assert Path("state.previous").read_bytes() == before
    assert {stat.S_IMODE(Path(n).stat().st_mode) for n in ("state", "state.previous")} == {0o640}


def test_a_second_run_is_refused_before_it_reads_anything(night, refused):
    night(people())
    with locked(Path("state")):
        assert "another run is using state" in refused("not even a table")
    night(people())


def test_of_two_programs_that_follow_one_state_only_one_saves(tmp_path):
    world = World(2)
    model, path = reviewed(world.rows()), tmp_path / "state"
    State().advance(model.apply(world.rows())).state.save(path)
    nights = []
    for _ in range(2):
        world.pass_a_day()
        nights.append(State.load(path).advance(model.apply(world.rows()), max_delete="100%"))
    nights[0].state.save(path)
    nights[0].state.save(path)
    with pytest.raises(StateError, match="another state, of run 2"):
        nights[1].state.save(path)
    assert State.load(path).table == nights[0].state.table
    assert set(State.load(f"{path}.previous").table["run"].to_pylist()) == {1}


@pytest.mark.parametrize("flag", ["--out", "--crosswalk"])
def test_a_partial_run_replaces_its_like_but_no_full_one(night, refused, flag):
    night(people(), f"{flag} full.csv --save-model model")
    night(people([30]), f"--model model --partial {flag} some.csv")
    assert "holds a full run" in refused(people([1]), f"--model model --partial {flag} full.csv")
    night(people(range(15)), f"--model model --partial {flag} some.csv")
    night(people([1]), f"--model model --partial {flag} some.csv")


@pytest.mark.parametrize(
    "output", ["--out golden.parquet", "--crosswalk x.csv", "--changes c.jsonl"]
)
def test_a_mistyped_state_does_not_start_afresh(night, refused, output):
    night(people(), output)
    assert "there is no state staet" in refused(people(), f"--state staet {output}")


@pytest.mark.parametrize(
    ("monday", "tuesday", "cause"),
    [
        (people(id="{row}"), people(range(-1, 20), id="{row}"), "row numbers"),
        (people(id="{row}"), people([*range(14), 99, *range(14, 20)], id="{row}"), "other ids had"),
        (people(), people(id="{n}.0"), "'0' is now '0.0'"),
        (
            people(id="{half}", source="__splink__input_table_{odd}"),
            people(id="{half}", source="__splink__input_table_{odd}")
            .replace("table_0", "table_2")
            .replace("table_1", "table_0")
            .replace("table_2", "table_1"),
            "Splink numbers its inputs",
        ),
    ],
    ids=["row numbers", "a late row", "floats", "swapped inputs"],
)
def test_ids_that_change_hands_are_refused(night, refused, monday, tuesday, cause):
    night(monday, OUT)
    assert cause in refused(tuesday)
    night(tuesday, "--trust-ids --max-delete 100%")


def test_values_may_change_under_their_ids(night):
    night(people())
    assert "20 updated" in night(people(city="City {n}"))
    assert "20 updated" in night(people(name="", city=""))


def test_a_column_that_is_merely_called_source_may_change(night, refused):
    night(people(source="advert"), OUT)
    ids = rows("golden.csv", "master_id")
    assert "0 created" in night(people(source="referral"), OUT)
    assert rows("golden.csv", "master_id") == ids

    twice = people(source="referral") + "c99,shop,0,Another,Place,NZ\n"
    assert "--source-column" in refused(twice)
    assert "1 created, 0 updated" in night(twice, "--source-column source")


@pytest.mark.parametrize(
    ("monday", "flags"),
    [(people(), "--source-column source"), (people() + "c99,shop,0,Another,Place,NZ\n", "")],
    ids=["named", "ids repeat"],
)
def test_a_source_that_identifies_goes_on_doing_so(night, refused, monday, flags):
    night(monday, flags)
    assert "'crm' is now 'erp'" in refused(people(source="erp"))


def test_changes_have_the_old_values_that_the_last_output_vouches_for(night):
    night(people(range(4)), OUT)
    golden = Path("golden.csv")
    golden.write_text(golden.read_text().replace("Town 1", "Edited"))
    night(people(range(3), city="City {n}"), OUT)
    assert rows("changes.csv", "change", "city", "old_city") == [
        ("updated", "City 0", "Town 0"),
        ("updated", "City 1", ""),
        ("updated", "City 2", "Town 2"),
        ("deleted", "", "Town 3"),
    ]
