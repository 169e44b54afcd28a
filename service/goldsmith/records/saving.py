"""Replacing one file, whole or not at all."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Gives a draft to write. Whoever reads `path` meanwhile gets the old file."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.draft")
    try:
        with draft.open("xb") as held:
            if target.exists():
                draft.chmod(target.stat().st_mode | 0o200)
            yield draft
            os.fsync(held.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
