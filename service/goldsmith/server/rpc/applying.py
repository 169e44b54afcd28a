"""One request to consolidate with a model, from its records to its answer."""

from itertools import islice

import pyarrow.compute as pc

from goldsmith.engine.engine import Engine
from goldsmith.engine.result import Result
from goldsmith.kernel import Stop
from goldsmith.kernel.engine import Cells, cells_of
from goldsmith.records.intake import columns_of
from goldsmith.records.spelling import from_the_client
from goldsmith.server.limits import Limits
from goldsmith.server.rpc import arrow_streams, requests
from goldsmith.server.rpc.clusters import add_batch
from goldsmith.server.rpc.errors import invalid
from goldsmith.server.rpc.whole_clusters import WholeClusters
from goldsmith_client.v1 import clusters_pb2
from goldsmith_client.v1.models_pb2 import ConsolidateRequest, ConsolidateResponse

_SOURCES_SENT = 100


def answer(
    engine: Engine,
    request: ConsolidateRequest,
    limits: Limits,
    whole: WholeClusters | None,
    stop: Stop,
) -> ConsolidateResponse:
    if request.records not in clusters_pb2.RecordDetail.values():
        raise invalid(f"records has the unknown value {request.records}")
    if request.HasField("arrow"):
        columns = columns_of(arrow_streams.read(request.arrow, limits))
    elif request.HasField("batch"):
        given = requests.chunk(request.batch).columns
        columns = {name: cells_of(values) for name, values in given.items()}
    else:
        raise invalid("the request has no records: set batch or arrow")
    check_size(columns, limits)
    types = engine.parquet_types
    columns = {name: from_the_client(cells, types.get(name)) for name, cells in columns.items()}
    result = engine.apply(columns, stop=stop)
    if whole is not None:
        whole.check(result.table)

    response = ConsolidateResponse()
    if request.HasField("arrow"):
        _add_arrow(response, result, request)
    else:
        add_batch(response.batch, result, request.records, lineage=request.include_lineage)
    unknown = result.unknown
    response.unknown.sources.extend(islice(sorted(unknown.sources), _SOURCES_SENT))
    response.unknown.columns.extend(sorted(unknown.columns))
    response.unknown.words, response.unknown.unseen_words = unknown.words, unknown.unseen_words
    response.unknown.usual_share, response.unknown.caution = unknown.usual_share, engine.caution
    return response


def check_size(columns: dict[str, Cells], limits: Limits) -> None:
    if len(columns) > limits.max_columns:
        raise limits.past("max_columns", "the request")
    most = limits.max_value_bytes
    for name, cells in columns.items():
        is_large = cells.get_total_buffer_size() > most
        if is_large and (pc.max(pc.binary_length(cells)).as_py() or 0) > most:
            raise limits.past("max_value_bytes", f"a value of column {name!r}")


def _add_arrow(response: ConsolidateResponse, result: Result, request: ConsolidateRequest) -> None:
    response.golden_arrow = arrow_streams.write(result.golden)
    if request.records != clusters_pb2.RECORD_DETAIL_NONE:
        response.standardized_arrow = arrow_streams.write(result.standardized)
    if request.include_lineage:
        response.lineage_arrow = arrow_streams.write(result.lineage)
