"""Records: the golden records, one cluster under its golden record, and the values to confirm."""

import json
from typing import Any

from starlette.responses import RedirectResponse, Response

from goldsmith.web import outcomes
from goldsmith.web.errors import RefusalError
from goldsmith.web.paging import Pager
from goldsmith.web.routing import view, write
from goldsmith.web.visit import Visit, done
from goldsmith_client import Cluster, ClusterIndex, ConflictError, Record

_CLUSTERS_A_PAGE = 50
_RECORDS_A_PAGE = 100
_FEW_RECORDS = 10
_QUEUED_A_PAGE = 20


def _search(visit: Visit) -> Response:
    pager = Pager.of(visit, _CLUSTERS_A_PAGE)
    chosen: dict[str, Any] = {name: visit.text(name) or None for name in ("column", "only")}
    order: Any
    order, _, order_column = visit.text("order").removeprefix("-").partition(":")
    found = visit.session.search(
        visit.text("query"),
        exact="exact" in visit.fields,
        order=order or None,
        order_column=order_column or None,
        reverse=visit.text("order").startswith("-"),
        offset=pager.offset,
        limit=pager.size,
        **chosen,
    )
    pager = pager.showing(len(found.clusters), found.total)
    return visit.page("records.html", clusters=found.clusters, pager=pager)


def _queue(visit: Visit) -> Response:
    pager = Pager.of(visit, _QUEUED_A_PAGE)
    found = visit.session.search(
        only="disagreeing", order="teaching", offset=pager.offset, limit=pager.size
    )
    queued = [(cluster, column) for cluster in found.clusters if (column := _least_sure(cluster))]
    pager = pager.showing(len(found.clusters), found.total)
    return visit.page("queue.html", queued=queued, pager=pager)


def _least_sure(cluster: Cluster) -> str | None:
    """Among the columns in which a rule chose between values."""
    whys = (cluster.lineage or {}).items()
    disputed = {
        column: why.confidence
        for column, why in whys
        if why.rule and why.losers and cluster.golden[column]
    }
    return min(disputed, key=disputed.__getitem__, default=None)


def _findings(visit: Visit) -> Response:
    findings = visit.session.summary().findings
    pager = Pager.of(visit, _CLUSTERS_A_PAGE).with_total(len(findings))
    return visit.page("findings.html", findings=findings[pager.offset : pager.end], pager=pager)


def _cluster(visit: Visit) -> Response:
    pager = Pager.of(visit, _RECORDS_A_PAGE)
    index = ClusterIndex(visit.number("cluster"))
    cluster = visit.session.cluster(index, offset=pager.offset, limit=pager.size)
    pager = pager.showing(len(cluster.records), cluster.size)
    rows = [[record] for record in cluster.records]
    if len(rows) > _FEW_RECORDS and "each" not in visit.fields:
        rows = _alike(cluster.records)
    texts = (
        value
        for each in (cluster.golden, *(r.values for r in cluster.records))
        for value in each.values()
    )
    widest = max(map(len, filter(None, texts)), default=0)
    return visit.page("cluster.html", cluster=cluster, rows=rows, widest=widest, pager=pager)


def _alike(records: list[Record]) -> list[list[Record]]:
    """Those that would look the same share a row, and the commonest row comes first."""
    rows: dict[object, list[Record]] = {}
    for record in records:
        look = (*record.values.values(), *(record.changes or {}).items())
        rows.setdefault(look, []).append(record)
    return sorted(rows.values(), key=len, reverse=True)


def _cluster_of_verdict(visit: Visit) -> Response:
    verdict = visit.session.verdict(visit.number("verdict"))
    if verdict.record_id is None:
        raise RefusalError("That verdict is not about one cluster.", 404)
    record = Record(verdict.record_id, 0, verdict.source, {})
    cluster = visit.session.cluster(record, limit=0)
    return RedirectResponse(visit.link(f"records/{cluster.index}"), 303)


def _set_value(visit: Visit) -> Response:
    # A picked value comes as JSON, since HTML would alter its line ends and control characters.
    try:
        value = (
            json.loads(visit.fields["picked"]) if "picked" in visit.fields else visit.text("typed")
        )
    except (ValueError, RecursionError):
        raise RefusalError("The picked value is not JSON.") from None
    if value is not None and not isinstance(value, str):
        raise RefusalError("A golden value is a text, or null.")
    try:
        verdict = visit.session.set_golden_value(
            ClusterIndex(visit.number("cluster")),
            visit.text("column"),
            value or None,
            seen_revision=visit.number("revision"),
        )
    except ConflictError as error:
        if error.reason != "OVERTAKEN":
            raise
        return done(f"Your value was not set: {error}", warning=True)
    return done(outcomes.outcome(verdict))


def _flag(visit: Visit) -> Response:
    verdict = visit.session.flag(ClusterIndex(visit.number("cluster")), visit.text("note"))
    return done(f"{outcomes.outcome(verdict)} No later verdict will change it.")


ROUTES = [
    view("/sessions/{session}/records", _search),
    view("/sessions/{session}/records/queue", _queue, waiting="Weighing the golden values"),
    view("/sessions/{session}/records/findings", _findings, waiting="Weighing the golden values"),
    view("/sessions/{session}/records/{cluster}", _cluster),
    view("/sessions/{session}/history/{verdict}/cluster", _cluster_of_verdict),
    write("/sessions/{session}/records/{cluster}/value", _set_value),
    write("/sessions/{session}/records/{cluster}/flag", _flag),
]
