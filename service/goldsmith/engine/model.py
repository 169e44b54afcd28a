"""A fitted model, ready to apply."""

import os
import uuid
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from goldsmith.engine import contents as file
from goldsmith.engine.batch import Batch, Keys
from goldsmith.engine.cells import Standardizer
from goldsmith.engine.choosing import Chooser
from goldsmith.engine.contents import Contents, Flag, Key, ModelError, Override
from goldsmith.engine.intake import columns_of
from goldsmith.engine.result import Marks, Result
from goldsmith.engine.unknown import Unknown
from goldsmith.kernel import KERNEL_VERSION, Stop
from goldsmith.kernel.engine import Cells

ENGINE = f"{KERNEL_VERSION}"


class EngineWarning(UserWarning):
    """Another engine fitted the model, so this one may answer otherwise than its session did."""


class Model:
    """A review, to be used anywhere. It never changes, and threads may share it."""

    def __init__(self, contents: Contents) -> None:
        spec = contents.spec
        self.contents = contents
        self.columns = contents.columns
        self.cluster_column = spec.cluster_column
        self.id_column = spec.id_column
        self.source_column = spec.source_column
        self.standardized_columns = spec.standardized or ()
        self.labels = spec.labels
        self._chooser = Chooser(contents)
        self._standardizers = {
            name: Standardizer(name, plan, spec.strategy) for name, plan in contents.plans.items()
        }
        # By a key of theirs, so that a small batch costs nothing for each mark that it lacks.
        self._overrides: dict[Key, list[int]] = {}
        for place, override in enumerate(contents.overrides):
            self._overrides.setdefault(override.key, []).append(place)
        self._flags: dict[Key, list[Flag]] = {}
        for flag in contents.flags:
            self._flags.setdefault(flag.keys[0], []).append(flag)
        keys = [key for flag in contents.flags for key in flag.keys]
        keys += [pin.key for plan in contents.plans.values() for pin in plan.pins]
        self._keys = Keys([*keys, *self._overrides])

    @classmethod
    def from_bytes(cls, data: bytes) -> "Model":
        """Raises ModelError, with the cause, unless these are the bytes of a whole model."""
        model = cls(file.read(bytes(memoryview(data))))
        if model.caution:
            warnings.warn(model.caution, EngineWarning, stacklevel=2)
        return model

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Model":
        try:
            return cls.from_bytes(Path(path).read_bytes())
        except ModelError as error:
            raise ModelError(error.reason, f"{os.fspath(path)}: {error}") from None

    def to_bytes(self) -> bytes:
        return file.write(self.contents)

    __bytes__ = to_bytes

    def save(self, path: str | os.PathLike[str]) -> None:
        """Whole or not at all, so that a job which loads the file meanwhile gets the last model."""
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".{uuid.uuid4().hex}.draft")
        try:
            with draft.open("xb") as out:
                if target.exists():
                    draft.chmod(target.stat().st_mode)
                out.write(self.to_bytes())
                out.flush()
                os.fsync(out.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

    @property
    def list_columns(self) -> tuple[str, ...]:
        """Those whose golden value is a list of all the distinct values."""
        spec = self.contents.spec
        names = spec.value_columns(self.columns)
        return tuple(name for name in names if spec.survivorship.chain_of(name).keeps_all)

    @property
    def rules(self) -> str:
        """The session's rule book."""
        return self.contents.book

    @property
    def exceptions(self) -> int:
        """How many clusters have their outcome pinned in some column."""
        return self.contents.exceptions

    @property
    def left_out(self) -> dict[str, int]:
        """What `values=False` dropped: how many rules, exclusions, overrides and so on."""
        return dict(self.contents.left_out)

    @property
    def caution(self) -> str:
        """Empty unless another engine fitted the model."""
        if self.contents.engine == ENGINE:
            return ""
        return (
            f"engine {self.contents.engine!r} fitted this model, and this is engine {ENGINE!r}, "
            "which may answer otherwise: export it again from its session, or from a new session "
            "that starts from it"
        )

    def apply(self, records: Any, *, threads: int | None = None) -> Result:
        """Standardize whole clusters, and choose their golden records.

        `records` is an iterable of mappings, or a pandas, Polars or Arrow table, in any order.
        `threads` changes only the speed. Default: one for each core.
        """
        return self.apply_to_columns(columns_of(records), threads=threads or _cores())

    def apply_to_columns(
        self, columns: Mapping[str, Cells], *, threads: int = 1, stop: Stop | None = None
    ) -> Result:
        batch = Batch(self.contents.spec, self.columns, columns)
        found = self._keys.found_in(batch)
        met = sorted(place for key in found for place in self._overrides.get(key, ()))
        overrides: dict[str, dict[int, Override]] = {}
        for override in map(self.contents.overrides.__getitem__, met):
            for cluster in found[override.key]:
                overrides.setdefault(override.column, {})[cluster] = override
        flags = self._flags_found(found)
        halts = {cluster: own[0].verdict for cluster, own in flags.items()}
        done = {
            name: standardizer.run(batch, found, halts, max(threads, 1), stop)
            for name, standardizer in self._standardizers.items()
        }
        unknown = Unknown(
            columns=frozenset(batch.new_columns),
            overrides=len(self.contents.overrides),
            overrides_met=frozenset(met),
        )
        return Result(batch, done, Marks(overrides, flags), self._chooser, unknown, threads)

    def _flags_found(self, found: Mapping[Key, set[int]]) -> dict[int, list[Flag]]:
        flags: dict[int, list[Flag]] = {}
        candidates = [flag for key in found for flag in self._flags.get(key, ())]
        for flag in sorted(candidates, key=lambda flag: flag.verdict):
            for cluster in set.intersection(*(found.get(key, set()) for key in flag.keys)):
                flags.setdefault(cluster, []).append(flag)
        return flags

    def __reduce__(self) -> tuple[object, ...]:
        return Model.from_bytes, (self.to_bytes(),)

    def __repr__(self) -> str:
        return f"<Model of session {self.contents.session_id!r} at {self.contents.revision}>"


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1
