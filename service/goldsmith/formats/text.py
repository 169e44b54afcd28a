"""Bytes to text: by the byte-order mark, or else the named encoding, or else as UTF-8."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import webencodings

from goldsmith.formats.errors import FileError, Option

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "windows-1252": "Western European (Windows-1252)",
    "windows-1250": "Central European (Windows-1250)",
    "iso-8859-2": "Central European (ISO 8859-2)",
    "windows-1257": "Baltic (Windows-1257)",
    "windows-1251": "Cyrillic (Windows-1251)",
    "windows-1253": "Greek (Windows-1253)",
    "windows-1254": "Turkish (Windows-1254)",
    "windows-1255": "Hebrew (Windows-1255)",
    "windows-1256": "Arabic (Windows-1256)",
    "cp874": "Thai (Windows-874)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Simplified Chinese (GB 18030)",
    "big5": "Traditional Chinese (Big5)",
    "cp949": "Korean (EUC-KR)",
    "macintosh": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "utf-16-le": "Unicode (UTF-16 with no byte-order mark)",
}
"""The usual ones, for a person to choose from. Any that Python knows may be named."""

LONGEST_RECORD = 1 << 24
"""A record is held whole, so this bounds what a small compressed file can cost."""

CHUNK = 2 << 20


def read_chunks(path: Path, encoding: str | None) -> Iterator[str]:
    try:
        yield from _decoded(path, encoding)
    except UnicodeError as error:
        line = 1
        with suppress(UnicodeError):
            for chunk in _decoded(path, encoding):
                line += chunk.count("\n")
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].count(b"\n")
        raise FileError(
            f"line {line} is not {encoding or 'UTF-8'}: name the file's encoding with ",
            Option("encoding"),
            " (from Excel in Western Europe or the Americas, it is usually windows-1252)",
        ) from None


def _decoded(path: Path, encoding: str | None) -> Iterator[str]:
    decoder = webencodings.IncrementalDecoder(_encoding(encoding), "strict")
    with path.open("rb") as file:
        while data := file.read(CHUNK):
            if chunk := decoder.decode(data):
                yield chunk
    yield decoder.decode(b"", final=True)


def encoding_of(path: Path, encoding: str | None) -> str:
    """The name of the one in which `read_chunks` reads it."""
    with path.open("rb") as file:
        name: str = webencodings.decode(file.read(4), _encoding(encoding))[1].name
    return {"utf-16le": "utf-16", "utf-16be": "utf-16"}.get(name, name)


def read_text(path: Path) -> str:
    """A small file, such as a rule book, as any editor may have saved it."""
    try:
        text = "".join(read_chunks(path, None))
    except FileError:
        raise FileError(f"{path} is not UTF-8 text: save it as UTF-8") from None
    return re.sub(r"\r(?!\r*\n)", "\n", text)  # as the classic Mac ended lines


def endless(which: str) -> FileError:
    return FileError(f"{which} runs on for {LONGEST_RECORD:,} characters: no record may be so long")


def _encoding(name: str | None) -> Any:
    name = name or "utf-8"
    with suppress(LookupError, ValueError):
        "a".encode(name)  # Some codecs, such as rot13, are not for text.
        return webencodings.Encoding(codecs.lookup(name).name, codecs.lookup(name))
    raise FileError(Option("encoding", name), " is unknown: try utf-8 or windows-1252")
