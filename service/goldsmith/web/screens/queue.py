"""Golden values to work through: those with a problem, and those most worth confirming."""

from typing import NamedTuple

from starlette.responses import Response

from goldsmith.web.paging import Pager
from goldsmith.web.routing import view
from goldsmith.web.visit import Visit
from goldsmith_client import Cluster, ClusterIndex

_ROWS_A_PAGE = 20


class Row(NamedTuple):
    cluster: Cluster
    column: str

    @property
    def problem(self) -> str | None:
        problems = self.cluster.problems
        return next((each.reason for each in problems if each.column == self.column), None)


def _queue(visit: Visit) -> Response:
    pager = Pager.of(visit, _ROWS_A_PAGE)
    found = visit.session.search(
        only="disagreeing", order="teaching", offset=pager.offset, limit=pager.size
    )
    rows = [Row(cluster, column) for cluster in found.clusters if (column := _least_sure(cluster))]
    # Those with nothing left to confirm come last.
    total = found.total if rows and rows[-1].cluster is found.clusters[-1] else 0
    pager = pager.showing(len(rows), total or pager.offset + len(rows))
    return _listing(visit, "queue.html", rows, pager)


def _problems(visit: Visit) -> Response:
    pager = Pager.of(visit, _ROWS_A_PAGE)
    found = visit.session.search(only="problems", offset=pager.offset, limit=pager.size)
    rows = [
        Row(cluster, column)
        for cluster in found.clusters
        for column in dict.fromkeys(problem.column for problem in cluster.problems)
    ]
    return _listing(visit, "problems.html", rows, pager.showing(len(found.clusters), found.total))


def _listing(visit: Visit, template: str, rows: list[Row], pager: Pager) -> Response:
    """The row that was just settled keeps its place, so that it can be undone."""
    settled = _just_settled(visit)
    if settled and not settled.problem:
        rows.insert(visit.number("row", 0), settled)
    return visit.page(template, rows=rows, pager=pager)


def _just_settled(visit: Visit) -> Row | None:
    if "settled" not in visit.fields:
        return None
    cluster = visit.session.cluster(ClusterIndex(visit.number("settled")), limit=0)
    why = (cluster.lineage or {}).get(visit.text("of"))
    return Row(cluster, visit.text("of")) if why and why.override_id else None


def _least_sure(cluster: Cluster) -> str | None:
    """Among the columns in which a rule chose between values."""
    whys = (cluster.lineage or {}).items()
    disputed = {
        column: why.confidence
        for column, why in whys
        if why.rule
        and cluster.golden[column]
        and any(why.standings.get(value) != "placeholder" for value in why.losers)
    }
    return min(disputed, key=disputed.__getitem__, default=None)


ROUTES = [
    view("/sessions/{session}/records/queue", _queue, waiting="Weighing the golden values"),
    view("/sessions/{session}/records/problems", _problems, waiting="Checking the golden values"),
]
