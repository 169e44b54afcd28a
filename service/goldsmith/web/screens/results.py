"""Results: the report, and each output as the command line would write it."""

import re
import tempfile
from pathlib import Path
from typing import Any

from starlette.responses import FileResponse, Response
from starlette.types import Receive, Scope, Send

from goldsmith.files import FORMATS
from goldsmith.files.errors import FileError
from goldsmith.files.listener import Listener
from goldsmith.files.options import OutputOptions
from goldsmith.files.outputs import write_outputs
from goldsmith.web.errors import RefusalError
from goldsmith.web.rendering import title_of
from goldsmith.web.routing import view, write
from goldsmith.web.visit import Visit, done

# From the name of a download to its field of OutputOptions.
_TABLES = {
    "golden": "out",
    "standardized": "standardized",
    "crosswalk": "crosswalk",
    "lineage": "lineage",
}
_LONGEST_STEM = 80


class _Draft(FileResponse):
    """A file that is gone once it is sent, even if the browser gave up half way."""

    def __init__(self, path: Path, name: str, directory: tempfile.TemporaryDirectory[str]) -> None:
        super().__init__(path, filename=name, media_type="application/octet-stream")
        self._directory = directory

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self._directory:
            await super().__call__(scope, receive, send)


def _results(visit: Visit) -> Response:
    return visit.page("results.html", summary=visit.session.summary(), formats=FORMATS)


def _download(visit: Visit) -> Response:
    output, format = visit.text("output"), visit.text("format") or "csv"
    if format not in FORMATS:
        raise RefusalError(f"The format must be one of {', '.join(FORMATS)}.")
    directory = tempfile.TemporaryDirectory(prefix="goldsmith-")
    try:
        path = _write(visit, output, format, Path(directory.name))
    except BaseException as error:
        directory.cleanup()
        if isinstance(error, FileError):
            raise FileError(str(error).replace(f"{directory.name}/", "")) from None
        raise
    stem = re.sub(r"[^\w-]+", "-", title_of(visit.status).partition(".")[0])[:_LONGEST_STEM]
    return _Draft(path, f"{stem.strip('-') or 'goldsmith'}-{path.name}", directory)


def _write(visit: Visit, output: str, format: str, directory: Path) -> Path:
    values = "no_values" not in visit.fields
    if output in _TABLES:
        path = directory / f"{output}.{format}"
        target: dict[str, Any] = {_TABLES[output]: path}
        options = OutputOptions(exact="exact" in visit.fields, **target)
        write_outputs(visit.session, options, Listener())
    elif output == "rules":
        path = directory / "rules.txt"
        path.write_bytes(visit.session.export_rules(values=values).encode())
    else:
        raise RefusalError("There is no such download.", 404)
    return path


def _delete(visit: Visit) -> Response:
    visit.session.delete()
    return done("The session is deleted.", "/")


ROUTES = [
    view("/sessions/{session}/results", _results, waiting="Building the golden records"),
    view("/sessions/{session}/download", _download),
    write("/sessions/{session}/delete", _delete),
]
