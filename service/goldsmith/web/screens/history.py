"""History: the audit trail, one verdict with what depends on it, and the rules that stand."""

from starlette.responses import Response

from goldsmith.web import outcomes
from goldsmith.web.paging import Pager
from goldsmith.web.routing import view, write
from goldsmith.web.visit import Visit, done

_ROWS_A_PAGE = 50


def _trail(visit: Visit) -> Response:
    pager = Pager.of(visit, _ROWS_A_PAGE)
    history = visit.session.history(offset=pager.offset, limit=pager.size)
    pager = pager.showing(len(history.verdicts), history.total)
    return visit.page("history.html", verdicts=history.verdicts, pager=pager)


def _rules(visit: Visit) -> Response:
    rules = [
        verdict
        for verdict in visit.session.verdicts()
        if verdict.kind in ("approve", "reject") and not verdict.undone
    ]
    pager = Pager.of(visit, _ROWS_A_PAGE).with_total(len(rules))
    return visit.page("rules.html", rules=rules[pager.offset : pager.end], pager=pager)


def _verdict(visit: Visit) -> Response:
    verdict = visit.session.verdict(visit.number("verdict"))
    pager = Pager.of(visit, _ROWS_A_PAGE)
    applied = verdict.kind == "approve" and not verdict.undone
    rewrites = []
    if verdict.group_id is not None:
        rewrites = visit.session.rewrites(
            verdict.group_id, offset=pager.offset, limit=pager.size + 1, applied=applied
        )
    return visit.page(
        "verdict.html",
        verdict=verdict,
        applied=applied,
        dependents=visit.session.dependents(verdict) if applied else [],
        rewrites=rewrites[: pager.size],
        pager=pager.with_total(pager.offset + len(rewrites)),
    )


def _undo(visit: Visit) -> Response:
    return done(outcomes.undoing(visit.session.undo(visit.number("verdict"), release=True)))


ROUTES = [
    view("/sessions/{session}/history", _trail),
    view("/sessions/{session}/history/rules", _rules),
    view("/sessions/{session}/history/{verdict}", _verdict),
    write("/sessions/{session}/history/{verdict}/undo", _undo),
]
