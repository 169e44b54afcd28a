"""The style sheets and scripts. Their address changes when they do, so browsers may keep them."""

import hashlib
from pathlib import Path

from starlette.responses import Response
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

_DIRECTORY = Path(__file__).with_name("static")
_DIGEST = hashlib.sha256(b"".join(map(Path.read_bytes, sorted(_DIRECTORY.iterdir()))))

PATH = f"/static/{_DIGEST.hexdigest()[:12]}"


class _Lasting(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers["cache-control"] = "max-age=31536000, immutable"
        return response


ROUTE = Mount(PATH, _Lasting(directory=_DIRECTORY))
