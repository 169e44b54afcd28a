"""A hub's model: review its records, see what another model would change, and use that one."""

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from goldsmith.jobs.labels import FILE_LABEL
from goldsmith.jobs.uploading import new_review_id
from goldsmith.web.errors import RefusalError
from goldsmith.web.routing import size_of, uploader, view, write
from goldsmith.web.visit import Visit, done, session_path
from goldsmith.wording import counted

HUB_LABEL = "goldsmith.hub"
_CHANGES_SHOWN = 200


def _model(visit: Visit) -> Response:
    sessions = visit.client.sessions() if visit.is_admin else ()
    reviews = [status for status in sessions if status.labels.get(HUB_LABEL) == visit.hub.name]
    reviews.sort(key=lambda status: status.created, reverse=True)
    return visit.page("hub/model.html", reviews=reviews, path_of=session_path)


def _start_review(visit: Visit) -> Response:
    visit.require_admin("start a session")
    hub = visit.hub
    session = visit.client.create_session(
        hub.records(),
        model=hub.download_model(),
        session_id=new_review_id(),
        labels={HUB_LABEL: hub.name, FILE_LABEL: f"{hub.name} (hub)"},
    )
    return done(
        "The hub stays as it is until you use this review’s model.", session_path(session.id)
    )


async def _receive(request: Request) -> Response:
    visit = await uploader(request, "change a hub’s model")
    upload = await visit.site.uploads.receive(
        visit.visitor.guard, visit.text("name"), size_of(request), request.stream()
    )
    return done(then=visit.link("model/differences", upload=upload.id))


async def _take_from_review(request: Request) -> Response:
    """Kept as a file, so that what is used is what was compared, whatever is answered since."""
    visit = await uploader(request, "change a hub’s model")
    session = request.path_params["review"]
    model = await run_in_threadpool(lambda: bytes(visit.client.session(session).export_model()))
    upload = await visit.site.uploads.take(visit.visitor.guard, f"the model of {session}", model)
    return done(then=visit.link("model/differences", upload=upload.id))


def _candidate(visit: Visit) -> tuple[bytes | int, str]:
    """A model, and what to call it."""
    if "upload" not in visit.fields:
        return visit.number("version"), f"version {visit.number('version')}"
    upload = visit.site.uploads.find(visit.visitor.guard, visit.text("upload"))
    return upload.records.read_bytes(), upload.name


def _differences(visit: Visit) -> Response:
    model, name = _candidate(visit)
    changes = visit.hub.compare(model, limit=_CHANGES_SHOWN)
    return visit.page("hub/differences.html", changes=changes, name=name)


def _use(visit: Visit) -> Response:
    visit.require_admin("change a hub’s model")
    model, _ = _candidate(visit)
    if visit.hub.status().model_version != visit.number("compared_with"):
        raise RefusalError("The hub has changed its model meanwhile. Reload to compare again.", 409)
    run = visit.hub.use_model(model)
    changed = counted(run.updated, "golden record")
    return done(f"The hub now uses this model, and {changed} changed.", visit.link("model"))


ROUTES = [
    view("/hubs/{hub}/model", _model),
    view("/hubs/{hub}/model/differences", _differences, waiting="Trying the model on every entity"),
    Route("/hubs/{hub}/model/upload", _receive, methods=["POST"]),
    Route("/hubs/{hub}/model/of/{review}", _take_from_review, methods=["POST"]),
    write("/hubs/{hub}/model/review", _start_review),
    write("/hubs/{hub}/model/use", _use),
]
