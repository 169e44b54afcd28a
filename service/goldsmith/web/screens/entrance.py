"""Coming in by the secret or by a token, choosing a name, and leaving."""

from dataclasses import replace

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import URL
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from goldsmith.web.doorway import COOKIE_SECONDS, Visitor
from goldsmith.web.errors import RefusalError
from goldsmith.web.rendering import render
from goldsmith.web.routing import read_form, write
from goldsmith.web.site import Site
from goldsmith.web.visit import Visit, done, visitor_of
from goldsmith_client import GoldsmithError

_LONGEST_NAME = 60


class SecretInAddress:
    """Any address may carry `?secret=`. It is traded for a cookie, and leaves the address bar."""

    def __init__(self, app: ASGIApp, site: Site) -> None:
        self._app, self._site = app, site

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope)
        if request.method != "GET" or "secret" not in request.query_params:
            return await self._app(scope, receive, send)
        visitor = self._site.doorway.admit(request.query_params["secret"], visitor_of(request))
        if visitor is None:
            return await self._app(scope, receive, send)
        # A second slash, or a backslash, would make the path another site's address.
        path = "/" + scope["raw_path"].decode("latin-1").lstrip("/\\")
        query = URL(query=request.url.query).remove_query_params("secret").query
        response = RedirectResponse(f"{path}?{query}" if query else path, 303)
        await _remember(self._site, visitor, response)(scope, receive, send)


def door(request: Request) -> Response:
    """Stands in for any page, so that signing in leads to the one that was asked for."""
    site: Site = request.app.state.site
    try:
        return render("door.html", 401, takes_tokens=site.doorway.checks_tokens())
    except GoldsmithError:
        message = "The service cannot be reached just now."
        return render("refusal.html", 503, message=message, unreachable=True)


async def _sign_in(request: Request) -> Response:
    site: Site = request.app.state.site
    token = (await read_form(request)).get("token", "")
    return _remember(site, await run_in_threadpool(site.doorway.sign_in, token), done())


def _sign_out(visit: Visit) -> Response:
    response = done(then="/")
    response.delete_cookie(visit.site.cookie_name)
    return response


def _rename(visit: Visit) -> Response:
    name = visit.text("name").strip()
    if visit.caller.name:
        raise RefusalError("Your name is your token's, and cannot be changed here.", 403)
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable()):
        raise RefusalError(f"A name is 1 to {_LONGEST_NAME} visible characters.")
    if "session" in visit.request.path_params:
        visit.session.release()  # Nobody would be left to answer the old name's question.
    visitor = replace(visit.visitor, name=name)
    return _remember(visit.site, visitor, done(f"You now answer as {name}."))


def _remember(site: Site, visitor: Visitor, response: Response) -> Response:
    response.set_cookie(
        site.cookie_name,
        site.doorway.cookie(visitor),
        max_age=COOKIE_SECONDS,
        httponly=True,
        secure=site.origin.startswith("https:"),
        samesite="lax",  # Strict would shut out a link that a colleague sends.
    )
    return response


ROUTES = [
    Route("/sign-in", _sign_in, methods=["POST"]),
    write("/sign-out", _sign_out),
    write("/name", _rename),
    write("/sessions/{session}/name", _rename),
]
