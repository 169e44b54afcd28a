"""The RPCs of browsing.proto."""

from collections.abc import Callable, Sequence
from enum import Enum
from functools import partial
from typing import TypeVar

from goldsmith.engine.golden import GOLDEN_VERSION
from goldsmith.engine.result import Result
from goldsmith.explore import profiles
from goldsmith.explore.search import Index, Only, Order, Query
from goldsmith.records.errors import Reason, RefusedError, list_names
from goldsmith.records.table import Table
from goldsmith.server.rpc import clusters, replies, requests
from goldsmith.server.rpc.errors import invalid
from goldsmith.server.rpc.handlers.base import Base
from goldsmith_client.v1 import browsing_pb2
from goldsmith_client.v1.clusters_pb2 import RECORD_DETAIL_NONE

_DEFAULT_PAGE = 50
_LARGEST_PAGE = 1000
_POSITIONS_SENT = 100
_LISTED = 10
_PROFILE_COPIES = 8  # of a column, in counts, shapes and clusters
_LONGEST_VALUE = 200

_Number = TypeVar("_Number", bound=int)
_Choice = TypeVar("_Choice", bound=Enum)


class BrowsingHandlers(Base):
    async def SearchClusters(
        self, request: browsing_pb2.SearchClustersRequest
    ) -> browsing_pb2.SearchClustersResponse:
        session = await self._open(request.session_id)
        query = Query(
            text=requests.stewards_text("query", request.query, self._sessions.limits),
            column=_column(session.table, request.column),
            exact=request.exact,
            only=_chosen("filter", request.filter, browsing_pb2.ClusterFilter.Name, Only),
            order=_chosen("order", request.order, browsing_pb2.SearchOrder.Name, Order),
            order_column=_order_column(session.table, request.order_column or request.column),
            reverse=request.reverse,
        )
        end = request.offset + min(request.limit or _DEFAULT_PAGE, _LARGEST_PAGE)
        result = await session.consolidate(keep=True)
        index = session.index()
        search = partial(_search, index, result, query, slice(request.offset, end))
        return await self._sessions.pool.run_within(index.room_for(query), "searching", search)

    async def ProfileColumns(
        self, request: browsing_pb2.ProfileColumnsRequest
    ) -> browsing_pb2.ProfileColumnsResponse:
        session = await self._open(request.session_id)
        column = _column(session.table, request.column)
        names = [column] if column else session.table.value_columns
        result = await session.consolidate(keep=True)
        reply = browsing_pb2.ProfileColumnsResponse(revision=result.revision)
        for name in names:
            profile = partial(_profile, result, name, request.original)
            room = _PROFILE_COPIES * session.table.columns[name].nbytes
            reply.columns.append(await self._sessions.pool.run_within(room, "profiling", profile))
        _shorten(reply)
        return reply


def _column(table: Table, name: str) -> str | None:
    if name and name not in table.value_columns:
        raise RefusedError(
            Reason.UNKNOWN_COLUMN,
            f"the records have no value column {name!r}; "
            f"they have {list_names(table.value_columns)}",
        )
    return name or None


def _order_column(table: Table, name: str) -> str | None:
    return None if name == table.spec.cluster_column else _column(table, name)


def _chosen(
    field: str, number: _Number, name_of: Callable[[_Number], str], choices: type[_Choice]
) -> _Choice | None:
    """The choice that has the last word of the enum value's name."""
    try:
        return choices[name_of(number).rpartition("_")[2]] if number else None
    except ValueError:
        raise invalid(f"{field} has the unknown value {number}") from None


def _search(
    index: Index, result: Result, query: Query, wanted: slice
) -> browsing_pb2.SearchClustersResponse:
    found = index.find(result, query)
    page = list(found[wanted])
    while True:
        reply = browsing_pb2.SearchClustersResponse(
            revision=result.revision, total=len(found), engine_version=GOLDEN_VERSION
        )
        clusters.add_batch(reply.clusters, result.part(page), RECORD_DETAIL_NONE, lineage=True)
        for column in reply.clusters.golden:
            for lineage in column.lineage:
                del lineage.record_positions[_POSITIONS_SENT:]
        if len(page) < 2 or reply.ByteSize() <= replies.PAGE_BYTES:
            return reply
        del page[len(page) // 2 :]


def _profile(result: Result, name: str, original: bool) -> browsing_pb2.ColumnProfile:
    table, cells = result.table, None if original else result.columns.get(name)
    profile = profiles.profile(result, name, original=original)
    return browsing_pb2.ColumnProfile(
        column=name,
        standardized=name in table.standardized,
        record_count=table.record_count,
        filled=profile.filled,
        distinct=profile.distinct,
        disagreeing=profile.disagreeing,
        real_distinct=profile.real_distinct,
        real_disagreeing=profile.real_disagreeing,
        cells_changed=len(cells.changed) if cells else 0,
        values=_commonest(profile.values),
        shapes=[
            browsing_pb2.ShapeCount(shape=s.shape, count=s.cells, example=_cut(s.example))
            for s in profile.shapes
        ],
        placeholders=_commonest(profile.placeholders),
        placeholder_cells=profile.placeholder_cells,
        misfits=_commonest(profile.misfits),
        misfit_cells=profile.misfit_cells,
    )


def _shorten(reply: browsing_pb2.ProfileColumnsResponse) -> None:
    for length in reversed(range(_LISTED)):
        if reply.ByteSize() <= replies.PAGE_BYTES:
            return
        for column in reply.columns:
            for listed in (column.values, column.shapes, column.placeholders, column.misfits):
                del listed[length:]


def _commonest(counts: Sequence[tuple[str, int]]) -> list[browsing_pb2.ValueCount]:
    return [browsing_pb2.ValueCount(value=_cut(v), count=count) for v, count in counts]


def _cut(value: str) -> str:
    return value if len(value) <= _LONGEST_VALUE else f"{value[:_LONGEST_VALUE]}…"
