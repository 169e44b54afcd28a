"""A model as the library shows it."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from goldsmith.engine.engine import Engine
from goldsmith.engine.result import Result
from goldsmith.kernel.engine import Cells
from goldsmith.model import contents as file
from goldsmith.model.contents import Contents, ModelError
from goldsmith.model.rulebook import reading, writing
from goldsmith.records.errors import RefusedError
from goldsmith.records.intake import columns_of
from goldsmith.records.saving import replacing


class EngineWarning(UserWarning):
    """An earlier engine fitted the model, so this one may answer otherwise than its session did."""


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
        self._engine = Engine(contents)
        self.parquet_types = self._engine.parquet_types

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
        with replacing(path) as draft:
            draft.write_bytes(self.to_bytes())

    @property
    def list_columns(self) -> tuple[str, ...]:
        """Those whose golden value is a list of all the distinct values."""
        spec = self.contents.spec
        names = spec.value_columns(self.columns)
        return tuple(name for name in names if spec.survivorship.chain_of(name).keeps_all)

    @property
    def rules(self) -> str:
        """The session's rule book."""
        return writing.write(reading.read(self.contents.book))  # without its signatures

    @property
    def exceptions(self) -> int:
        """How many clusters have a stored result, since no general rule repeats their answers."""
        return self.contents.exceptions

    @property
    def left_out(self) -> dict[str, int]:
        """What `values=False` dropped: how many rules, exclusions, overrides and so on."""
        return dict(self.contents.left_out)

    @property
    def caution(self) -> str:
        """Empty unless an earlier engine fitted the model."""
        return self._engine.caution

    def apply(self, records: Any, *, threads: int | None = None) -> Result:
        """Standardize whole clusters, and choose their golden records.

        `records` is an iterable of mappings, or a pandas, Polars or Arrow table, in any order.
        `threads` changes only the speed. Default: one for each core.
        """
        try:
            columns = columns_of(records, self.parquet_types)
        except RefusedError as error:
            raise ModelError(error.reason, str(error)) from None
        return self.apply_to_columns(columns, threads=threads or cores())

    def apply_to_columns(self, columns: Mapping[str, Cells], *, threads: int = 1) -> Result:
        """The same for columns that are Arrow arrays of strings already."""
        return self._engine.apply(columns, threads=threads)

    def __reduce__(self) -> tuple[object, ...]:
        return Model.from_bytes, (self.to_bytes(),)

    def __repr__(self) -> str:
        return f"<Model of session {self.contents.session_id!r} at {self.contents.revision}>"


def cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1
