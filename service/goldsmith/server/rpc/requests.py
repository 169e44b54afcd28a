"""From the API's messages to the service's own types, refusing what is malformed."""

import re

from goldsmith import types
from goldsmith.records.spec import Spec
from goldsmith.records.table import Value
from goldsmith.records.typed import TypeSetting
from goldsmith.review.approving import Choices
from goldsmith.review.entries import Decision
from goldsmith.review.inputs import Chunk
from goldsmith.server.limits import Limits
from goldsmith.server.rpc import survivorship
from goldsmith.server.rpc.errors import invalid
from goldsmith_client.v1 import records_pb2, sessions_pb2, verdicts_pb2

STRATEGIES = {"auto": sessions_pb2.STRATEGY_AUTO, "programs": sessions_pb2.STRATEGY_PROGRAMS}
DECISIONS = {
    Decision.APPROVE: verdicts_pb2.DECISION_APPROVE,
    Decision.REJECT: verdicts_pb2.DECISION_REJECT,
    Decision.SKIP: verdicts_pb2.DECISION_SKIP,
}

NAME = re.compile(r"[A-Za-z0-9._-]{1,128}")
NAME_RULE = "1 to 128 ASCII letters, digits, dots, - or _"
_REQUEST_ID_BYTES = 128
_REVIEWER_BYTES = 1024
_TYPE_BYTES = 64 << 10


def checked_name(subject: str, text: str) -> str:
    if not NAME.fullmatch(text):
        raise invalid(f"{subject} must be {NAME_RULE}")
    return text


def session_id(text: str) -> str:
    return checked_name("session_id", text)


def request_id(text: str) -> str:
    return _bounded("request_id", text, _REQUEST_ID_BYTES)


def reviewer(text: str) -> str:
    return _bounded("reviewer", text, _REVIEWER_BYTES)


def stewards_text(field: str, text: str, limits: Limits) -> str:
    """It goes into results and rule books, which must stay small enough to be sent back."""
    if len(text.encode()) > limits.max_value_bytes:
        raise limits.past("max_value_bytes", field)
    return text


def page_start(token: str) -> int:
    if not re.fullmatch(r"[0-9]{0,19}", token):
        raise invalid("page_token is not one that this call returned")
    return int(token or 0)


def choices(
    request: verdicts_pb2.SubmitVerdictRequest | verdicts_pb2.PreviewVerdictRequest, limits: Limits
) -> Choices:
    corrections = {
        each.rewrite_id: stewards_text("result", each.result, limits)
        if each.HasField("result")
        else None
        for each in request.corrections
    }
    if len(corrections) < len(request.corrections):
        raise invalid("a rewrite has two corrections")
    return Choices(
        request.reverse, request.excluded_member_ids, request.excluded_rewrite_ids, corrections
    )


def decision(number: int) -> Decision:
    if number == verdicts_pb2.DECISION_APPROVE_AMENDED:
        return Decision.APPROVE
    for known, its_number in DECISIONS.items():
        if number == its_number:
            return known
    raise invalid("decision is required: approve, reject or skip")


def spec(header: sessions_pb2.UploadHeader) -> Spec:
    message = header.spec
    listed = message.HasField("standardized_columns")
    return Spec(
        cluster_column=message.cluster_column,
        standardized=tuple(message.standardized_columns.names) if listed else None,
        source_column=message.source_column or None,
        id_column=message.id_column or None,
        strategy=_strategy(message.strategy or sessions_pb2.STRATEGY_AUTO),
        survivorship=survivorship.read(message.survivorship),
        question_budget=message.question_budget if message.HasField("question_budget") else None,
        labels=dict(message.labels),
        types={column: _type(name) for column, name in sorted(message.types.items())},
    )


def _type(name: str) -> TypeSetting:
    return TypeSetting(name=str(types.parse(_bounded("a type", name, _TYPE_BYTES)) or types.TEXT))


def chunk(batch: records_pb2.RecordBatch) -> Chunk:
    if batch.record_count and not batch.columns:
        raise invalid(f"a batch of {batch.record_count} records has no columns")
    columns: dict[str, list[Value]] = {}
    for column in batch.columns:
        if not column.name:
            raise invalid("a column has no name")
        if column.name in columns:
            raise invalid(f"column {column.name!r} is in one batch twice")
        columns[column.name] = _values(column, batch.record_count)
    return Chunk(batch.record_count, columns)


def _values(column: records_pb2.ColumnValues, record_count: int) -> list[Value]:
    values: list[Value] = list(column.values.texts[:])  # a slice is made in one step, in C
    if len(values) != record_count:
        raise invalid(
            f"column {column.name!r} has {len(values)} values in a batch of {record_count} records"
        )
    for index in column.values.nulls:
        if index >= record_count or values[index]:
            raise invalid(f"column {column.name!r} lists {index} as null, which is no empty text")
        values[index] = None
    return values


def _strategy(number: int) -> str:
    for name, its_number in STRATEGIES.items():
        if number == its_number:
            return name
    raise invalid(f"strategy {number} is unknown: choose auto or programs")


def _bounded(field: str, text: str, most: int) -> str:
    if len(text.encode()) > most:
        raise invalid(f"{field} is longer than {most} bytes")
    return text
