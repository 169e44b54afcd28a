"""A model's contents, made ready for table after table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import zip_longest

from goldsmith.ahead import ahead
from goldsmith.caching import cached_property
from goldsmith.engine import following
from goldsmith.engine.cells import Column, Standardizer
from goldsmith.engine.golden import GOLDEN_VERSION, Profile, ProfileError
from goldsmith.engine.keys import Digests, Keys
from goldsmith.engine.marks import Doubt, Flagged, Marks, Overridden, Preferred
from goldsmith.engine.readings import check_readings
from goldsmith.engine.result import Result
from goldsmith.engine.unknown import Unknown
from goldsmith.kernel import KERNEL_VERSION, Stop
from goldsmith.kernel.engine import PART_SIZE, Cells, cells_of
from goldsmith.model.contents import Contents, Flag, Key, ModelError, damaged
from goldsmith.records import checks
from goldsmith.records.errors import Reason, RefusedError, list_names
from goldsmith.records.numbering import Numbering
from goldsmith.records.spelling import parquet_types
from goldsmith.records.table import Table
from goldsmith.types import Types

VERSION = f"{KERNEL_VERSION}.{GOLDEN_VERSION}"

_LAYOUTS_KEPT = 4


@dataclass(frozen=True)
class Found:
    """What a model's keys find in a table."""

    clusters: dict[Key, set[int]]
    overrides: dict[int, list[int]]  # by place in the model: the clusters in which it holds
    doubts: dict[int, list[Doubt]]  # by cluster
    flags: dict[int, list[Flag]]  # by cluster


class Engine:
    """It never changes, and threads may share it. Raises ModelError if it cannot run."""

    def __init__(self, contents: Contents) -> None:
        _check_version(contents.engine)
        self.contents, self.parquet_types = contents, parquet_types(contents.spec.labels)
        spec, self._key_columns = contents.spec, contents.key_columns
        # A profile is loaded for certain value columns, and records may bring new ones.
        self.profile_for = lru_cache(_LAYOUTS_KEPT)(
            partial(Profile.from_bytes, spec, data=contents.golden_profile)
        )
        try:
            self.profile_for(spec.value_columns(contents.columns))
        except (ProfileError, RefusedError) as error:
            raise damaged(str(error)) from None
        self._standardizers = {
            name: Standardizer(name, plan, spec) for name, plan in contents.plans.items()
        }
        # By a key of theirs, so that a small table costs nothing for each mark that it lacks.
        self._overrides: dict[Key, list[int]] = {}
        for place, override in enumerate(contents.overrides):
            for key in () if override.is_exception else override.keys:
                self._overrides.setdefault(key, []).append(place)
        self._override_count = sum(not each.is_exception for each in contents.overrides)
        self._flags: dict[Key, list[Flag]] = {}
        for flag in contents.flags:
            self._flags.setdefault(flag.keys[0], []).append(flag)
        keys = [key for flag in contents.flags for key in flag.keys]
        keys += [pin.key for plan in contents.plans.values() for pin in plan.pins]
        self._keys = Keys([*keys, *self._overrides])

    @cached_property
    def caution(self) -> str:
        """Empty unless an earlier engine, or other tables of its types, fitted the model."""
        if self.contents.engine == VERSION:
            return Types(self.contents.spec).caution
        return (
            f"engine {self.contents.engine!r} fitted this model, and this is engine {VERSION!r}, "
            "which may answer otherwise: export it again from its session, or from a new session "
            "that starts from it"
        )

    def apply(
        self, columns: Mapping[str, Cells], *, threads: int = 1, stop: Stop | None = None
    ) -> Result:
        return self.apply_to(self.checked(columns), threads=threads, stop=stop)

    def checked(self, columns: Mapping[str, Cells]) -> Table:
        """Columns that the model lacks are carried along, after its own."""
        spec, known = self.contents.spec, self.contents.columns
        columns = columns or {name: cells_of([]) for name in known}
        if missing := [name for name in known if name not in columns]:
            raise ModelError(
                Reason.UNKNOWN_COLUMN,
                f"the records lack the model's column{'s' * (len(missing) > 1)} "
                f"{list_names(missing)}; they have {list_names(list(columns))}. "
                "Where a column has no values, give it with nulls",
            )
        try:
            columns, kept = checks.members(spec, columns)
            checks.check_ids(spec, columns)
        except RefusedError as error:
            raise ModelError(error.reason, str(error)) from None
        numbering = None if kept is None else Numbering.of(kept, ())
        return Table(spec, columns, numbering, self.contents.value_columns(columns))

    def apply_to(self, table: Table, *, threads: int = 1, stop: Stop | None = None) -> Result:
        """For records that have been checked."""
        contents, found = self.contents, self.find(table)
        unknown = Unknown(
            columns=frozenset(table.columns).difference(contents.columns),
            usual_share=contents.unseen_in_a_million / 1e6,
            overrides=self._override_count,
            overrides_met=frozenset(found.overrides),
        )

        def run(standardizer: Standardizer) -> tuple[Column, Unknown]:
            return standardizer.run(table, found.clusters, found.flags, max(threads, 1), stop)

        # While one column waits for Python, or puts its parts together, the other has the cores.
        at_once = 2 if threads > 1 and len(table.grouping.clusters) > PART_SIZE else 1
        done = list(ahead(run, self._standardizers.values(), at_once))
        columns = dict(zip(self._standardizers, (column for column, _ in done), strict=True))
        unknown = sum((words for _, words in done), unknown)
        overrides: dict[str, dict[int, Overridden]] = {}
        for place, homes in found.overrides.items():
            override = contents.overrides[place]
            own = overrides.setdefault(override.column, {})
            own.update(dict.fromkeys(homes, Overridden(override.verdict, override.value)))
        flags = {
            c: [Flagged(f.verdict, f.note, f.preferences) for f in own]
            for c, own in found.flags.items()
        }
        preferences = [Preferred(p.column, p.source, p.rival) for p in contents.preferences]
        profile = partial(self.profile_for, table.value_columns)
        marks = Marks(overrides, flags, preferences, found.doubts)
        result = Result(table, columns, marks, profile, contents.revision, threads, unknown)
        try:
            check_readings(table, result.values, profile)
        except RefusedError as error:
            raise ModelError(error.reason, str(error)) from None
        return result

    def find(self, table: Table) -> Found:
        clusters = self._keys.found_in(Digests(table, self._key_columns))
        placing, overrides = following.Placing(table), {}
        for place in sorted({place for key in clusters for place in self._overrides.get(key, ())}):
            each = self.contents.overrides[place]
            anchor, *named = (clusters.get(key, set()) for key in each.keys)
            own, rest = named[: len(each.made_for)], named[len(each.made_for) :]
            found = following.Found(each.column, each.value, anchor, own, rest, each.backing)
            if each.column in table.columns and (homes := placing.place(found)):
                overrides[place] = homes
        flags: dict[int, list[Flag]] = {}
        candidates = [flag for key in clusters for flag in self._flags.get(key, ())]
        for flag in sorted(candidates, key=lambda flag: flag.verdict):
            for cluster in set.intersection(*(clusters.get(key, set()) for key in flag.keys)):
                flags.setdefault(cluster, []).append(flag)
        return Found(clusters, overrides, placing.doubts, flags)


def _check_version(fitted_by: str) -> None:
    """A later engine may mean something else by the same rules and profiles."""
    theirs, ours = fitted_by.split("."), VERSION.split(".")
    pairs = zip_longest(theirs, ours, fillvalue="0")
    if not all(re.fullmatch("[0-9]{1,9}", one) and int(one) <= int(own) for one, own in pairs):
        raise ModelError(
            Reason.INVALID_MODEL,
            f"engine {fitted_by[:40]!r} fitted this model, and this is the older engine "
            f"{VERSION!r}, which could give other answers: upgrade Goldsmith",
        )
