"""Review: one question, the visitor's answer to it, and news of what others do meanwhile."""

from starlette.responses import JSONResponse, Response

from goldsmith.web import outcomes
from goldsmith.web.amendments import Choices, key_of
from goldsmith.web.errors import RefusalError
from goldsmith.web.paging import Pager
from goldsmith.web.rendering import render
from goldsmith.web.routing import view, write
from goldsmith.web.visit import Visit, done
from goldsmith.wording import counted
from goldsmith_client import ConflictError, Group, ReviewProgress, Verdict

_REWRITES_A_PAGE = 50
_NEWS_READ = 50
_VERDICTS_READ = 500


def _question(visit: Visit) -> Response:
    visit.site.doorway.free_questions_of_the_absent()
    session = visit.session
    group = session.next_group(0, column=visit.text("column") or None, scope="any")
    progress = session.progress()
    last = _last_answer(visit, progress)
    if group is None:
        return visit.page("finished.html", progress=progress, last=last)
    # An address may name a later page of a question that has been answered since.
    offset = visit.number("from", 0) if visit.number("group", 0) == group.id else 0
    pager = Pager(offset, _REWRITES_A_PAGE)
    of_spelling = group.scope != "golden"
    rewrites = session.rewrites(group, offset=offset, limit=pager.size, unusual_early=of_spelling)
    pager = pager.showing(len(rewrites), group.rewrite_count)
    return visit.page(
        "review.html",
        group=group,
        rewrites=rewrites,
        key_of=key_of,
        pager=pager,
        progress=progress,
        last=last,
    )


def _last_answer(visit: Visit, progress: ReviewProgress) -> Verdict | None:
    """Flags and golden values are undone where they were set."""
    if progress.last_verdict is None or progress.last_verdict.group_id:
        return progress.last_verdict
    offset = 0
    while verdicts := visit.session.history(offset=offset, limit=_VERDICTS_READ).verdicts:
        for verdict in verdicts:
            own = verdict.reviewer == visit.name and not verdict.from_rule
            if own and verdict.group_id and not verdict.undone:
                return verdict
        offset += len(verdicts)
    return None


def _effect(visit: Visit) -> Response:
    """Stores nothing. It is a POST because the choices may be too long for an address."""
    choices, effect, fault = Choices(visit), None, None
    try:
        effect = visit.session.preview(visit.number("group"), **choices.for_approval())
    except RefusalError as error:
        fault = str(error)
    except ConflictError:
        pass
    return render("effect.html", visit=visit, effect=effect, fault=fault, ids=choices.ids)


def _answer(visit: Visit) -> Response:
    session, group = visit.session, visit.number("group")
    try:
        match visit.text("decision"):
            case "approve":
                verdict = session.approve(group, **Choices(visit).for_approval())
            case "reject":
                verdict = session.reject(group)
            case "skip":
                verdict = session.skip(group)
            case _:
                raise RefusalError("An answer is approve, reject or skip.")
    except ConflictError as error:
        if error.reason != "GROUP_DECIDED":
            raise
        return done(f"{_overtaker(visit)} Your answer changed nothing.", _next(visit), warning=True)
    return done(outcomes.outcome(verdict), _next(visit), warning=bool(verdict.members_lapsed))


def _overtaker(visit: Visit) -> str:
    since = visit.session.history(after_revision=visit.number("revision", 0), limit=_NEWS_READ)
    for verdict in since.verdicts:
        if verdict.group_id == visit.number("group") and verdict.kind != "skip":
            return f"Before you, {outcomes.news(verdict)}"
    return "That question had gone stale."


def _undo_last(visit: Visit) -> Response:
    undone = visit.session.undo(visit.number("verdict"), release=True)
    return done(outcomes.undoing(undone), _next(visit))


def _house_style(visit: Visit) -> Response:
    group = visit.session.house_style(visit.number("verdict"), 0)
    nothing = "No other value would change, so no rule for the whole column was added."
    return _offered(visit, group, nothing)


def _own_rule(visit: Visit) -> Response:
    group = visit.session.own_rule(
        visit.text("of"),
        visit.text("find"),
        visit.text("replacement"),
        word=visit.text("match") == "word",
        examples=0,
    )
    if group is None:
        raise RefusalError("That rule matches nothing. It must match letter for letter.", 422)
    return _offered(visit, group)


def _standard_form(visit: Visit) -> Response:
    group = visit.session.standard_form(visit.text("of"), visit.text("form"), examples=0)
    if group is None:
        raise RefusalError("Every value that can be read is in that form already.", 422)
    return _offered(visit, group)


def _offered(visit: Visit, group: Group | None, otherwise: str = "") -> Response:
    if group is None:
        return done(otherwise, _next(visit))
    column = visit.text("column") and group.column
    return done("Nothing changes until you approve.", visit.link("review", column=column))


def _put_back(visit: Visit) -> Response:
    visit.session.release(visit.number("group"))
    return done("Nothing was changed.", _next(visit))


def _next(visit: Visit) -> str:
    return visit.link("review", column=visit.text("column"))


def _news(visit: Visit) -> Response:
    since = visit.session.history(after_revision=visit.number("revision"), limit=_NEWS_READ)
    notice = outcomes.news(since.verdicts[0]) if since.verdicts else ""
    if since.total > 1:
        notice += f" History has {counted(since.total - 1, 'other new verdict')}."
    return JSONResponse({"notice": notice, "revision": since.revision})


ROUTES = [
    view("/sessions/{session}/review", _question, waiting="Looking for the next question"),
    write("/sessions/{session}/review", _answer),
    write("/sessions/{session}/review/effect", _effect),
    write("/sessions/{session}/review/undo", _undo_last),
    write("/sessions/{session}/review/house-style", _house_style),
    write("/sessions/{session}/review/own-rule", _own_rule),
    write("/sessions/{session}/review/standard-form", _standard_form),
    write("/sessions/{session}/review/put-back", _put_back),
    view("/sessions/{session}/news", _news),
]
