"""From what the user named (a file, a pipe, a directory of parts) to a table."""

import gzip
import hashlib
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from goldsmith.files import module_of
from goldsmith.files.errors import FileError
from goldsmith.files.table import Hints, Notes, Row, Table

_GZIP = b"\x1f\x8b"
_JSON_ENDINGS = (".jsonl", ".ndjson", ".json")
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@contextmanager
def open_source(path: Path) -> Iterator["Source"]:
    with tempfile.TemporaryDirectory(prefix="goldsmith-") as scratch:
        yield Source(path, Path(scratch))


class Source:
    """Files are read more than once, so what is piped or compressed is first copied to scratch."""

    def __init__(self, given: Path, scratch: Path) -> None:
        piped = str(given) == "-"
        self.name = "standard input" if piped else str(given)
        self.path: Path | None = None
        if not piped and (given.is_file() or given.is_dir()):
            self.path = given.resolve()
            self._files = _parts(given) if given.is_dir() else [given]
        else:
            self._files = [scratch / "piped"]
            with (
                sys.stdin.buffer if piped else given.open("rb") as pipe,
                self._files[0].open("wb") as copy,
            ):
                shutil.copyfileobj(pipe, copy)
        self._stamps = self._stamp()
        self._plain = [_unzipped(file, scratch / str(n)) for n, file in enumerate(self._files)]

    def digest(self) -> str:
        whole = hashlib.sha256()
        for path in self._plain:
            with path.open("rb") as file:
                whole.update(hashlib.file_digest(file, "sha256").digest())
        return whole.hexdigest()

    def check_unchanged(self) -> None:
        if self._stamp() != self._stamps:
            raise FileError(f"{self.name} changed while it was being read: run this again")

    def table(self, hints: Hints, notes: Notes) -> Table:
        names = [self.name] if len(self._files) == 1 else list(map(str, self._files))
        tables = []
        for name, path in zip(names, self._plain, strict=True):
            with _naming(name):
                tables.append(module_of(hints.format or _format(path)).read(path, hints, notes))
        first: Table = tables[0]
        for name, table in zip(names, tables, strict=True):
            if table.columns != first.columns:
                raise FileError(f"{name} and {names[0]} do not have the same columns")

        def rows(notes: Notes) -> Iterator[Row]:
            for name, table in zip(names, tables, strict=True):
                own = Notes()
                with _naming(name):
                    yield from table.rows(own)
                notes.absorb(own, f"{name}: " if len(tables) > 1 else "")

        return replace(first, rows=rows)

    def _stamp(self) -> list[tuple[int, int]]:
        return [(status.st_size, status.st_mtime_ns) for status in map(Path.stat, self._files)]


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except FileError as error:
        raise FileError(f"{name}: {error}") from None


def _parts(directory: Path) -> list[Path]:
    """Spark, and so Zingg, writes a table as a directory."""
    parts = [path for path in sorted(directory.glob("part-*")) if path.stat().st_size]
    if not parts:
        raise FileError(f"{directory} is a directory with no part-* files: name a file")
    return parts


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(512)


def _unzipped(path: Path, copy: Path) -> Path:
    if not _head(path).startswith(_GZIP):
        return path
    try:
        with gzip.open(path) as packed, copy.open("wb") as plain:
            shutil.copyfileobj(packed, plain)
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise FileError(f"{path} is a damaged or unfinished gzip file") from None
    return copy


def _format(path: Path) -> str:
    """By content, since exports are often misnamed."""
    head = _head(path)
    if head.startswith(b"PAR1"):
        return "parquet"
    if head.startswith(b"PK\x03\x04"):
        return "xlsx"
    if head.startswith(_OLD_OFFICE):
        raise FileError("this is an .xls workbook, or has a password: save it as plain .xlsx")
    text = head.translate(None, b"\0\xef\xbb\xbf\xfe\xff \t\r\n")
    is_json = text.startswith((b'{"', b"{}", b"[{")) or path.suffix.lower() in _JSON_ENDINGS
    return "jsonl" if is_json else "csv"
