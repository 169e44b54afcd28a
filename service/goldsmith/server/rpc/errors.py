"""Exceptions as gRPC statuses, each with an ErrorInfo that gives its reason."""

import logging
import traceback
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

import grpc
from google.protobuf.message import DecodeError
from google.rpc import error_details_pb2, status_pb2
from grpc import StatusCode
from grpc_status import rpc_status

from goldsmith.records.errors import Reason, RefusedError
from goldsmith.server import metrics, store
from goldsmith.server.rpc.logs import current_call
from goldsmith.server.sessions.stored import NewerSessionError

logger = logging.getLogger(__name__)

Context = grpc.aio.ServicerContext[Any, Any]

_DOMAIN = "goldsmith"
# The message travels twice in metadata, once percent-encoded, and clients cap that at 8 KB.
_MESSAGE_BYTES = 1200

_CODES = {
    Reason.INVALID_REQUEST: StatusCode.INVALID_ARGUMENT,
    Reason.UNKNOWN_COLUMN: StatusCode.INVALID_ARGUMENT,
    Reason.DUPLICATE_RECORD_ID: StatusCode.INVALID_ARGUMENT,
    Reason.EMPTY_UPLOAD: StatusCode.INVALID_ARGUMENT,
    Reason.INCOMPLETE_UPLOAD: StatusCode.INVALID_ARGUMENT,
    Reason.INVALID_SURVIVORSHIP: StatusCode.INVALID_ARGUMENT,
    Reason.REQUEST_ID_REUSED: StatusCode.INVALID_ARGUMENT,
    Reason.GROUP_NOT_FOUND: StatusCode.NOT_FOUND,
    Reason.VERDICT_NOT_FOUND: StatusCode.NOT_FOUND,
    Reason.CLUSTER_NOT_FOUND: StatusCode.NOT_FOUND,
    Reason.NO_HOUSE_STYLE: StatusCode.FAILED_PRECONDITION,
    Reason.ENGINE_CHANGED: StatusCode.FAILED_PRECONDITION,
    Reason.OVERTAKEN: StatusCode.FAILED_PRECONDITION,
    Reason.INVALID_RULE_BOOK: StatusCode.INVALID_ARGUMENT,
    Reason.GROUP_DECIDED: StatusCode.FAILED_PRECONDITION,
    Reason.VERDICT_UNDONE: StatusCode.FAILED_PRECONDITION,
    Reason.INVALID_MODEL: StatusCode.INVALID_ARGUMENT,
    Reason.MODEL_NOT_FOUND: StatusCode.NOT_FOUND,
    Reason.MODEL_DAMAGED: StatusCode.DATA_LOSS,
    Reason.CLUSTER_SPLIT: StatusCode.INVALID_ARGUMENT,
    Reason.LIMIT_EXCEEDED: StatusCode.RESOURCE_EXHAUSTED,
    Reason.SERVER_BUSY: StatusCode.RESOURCE_EXHAUSTED,
    Reason.UNAUTHENTICATED: StatusCode.UNAUTHENTICATED,
    Reason.PERMISSION_DENIED: StatusCode.PERMISSION_DENIED,
    Reason.ISSUER_UNAVAILABLE: StatusCode.UNAVAILABLE,
    Reason.TOKEN_EXPIRED: StatusCode.UNAVAILABLE,
    Reason.SERVER_DRAINING: StatusCode.UNAVAILABLE,
    Reason.HUB_NOT_FOUND: StatusCode.NOT_FOUND,
    Reason.HUB_EXISTS: StatusCode.ALREADY_EXISTS,
    Reason.ENTITY_NOT_FOUND: StatusCode.NOT_FOUND,
    Reason.RECORD_NOT_FOUND: StatusCode.NOT_FOUND,
    Reason.UNSAFE_SYNC: StatusCode.FAILED_PRECONDITION,
    Reason.HUB_STORE: StatusCode.FAILED_PRECONDITION,
    Reason.STORE_UNAVAILABLE: StatusCode.UNAVAILABLE,
    Reason.NEWER_FORMAT: StatusCode.FAILED_PRECONDITION,
}

_STORE_ERRORS = {
    store.SessionNotFoundError: (StatusCode.NOT_FOUND, "SESSION_NOT_FOUND"),
    store.SessionExistsError: (StatusCode.ALREADY_EXISTS, "SESSION_EXISTS"),
    NewerSessionError: (StatusCode.FAILED_PRECONDITION, "NEWER_FORMAT"),
    store.NewerFormatError: (StatusCode.FAILED_PRECONDITION, "NEWER_FORMAT"),
    store.DataLossError: (StatusCode.DATA_LOSS, "SESSION_DAMAGED"),
    store.StoreUnavailableError: (StatusCode.UNAVAILABLE, "STORE_UNAVAILABLE"),
    # The retry that this invites finds the session as it now is.
    store.HistoryChangedError: (StatusCode.UNAVAILABLE, "STORE_UNAVAILABLE"),
    store.ConflictError: (StatusCode.UNAVAILABLE, "STORE_UNAVAILABLE"),
}


def invalid(message: str) -> RefusedError:
    return RefusedError(Reason.INVALID_REQUEST, message)


@asynccontextmanager
async def reported(context: Context) -> AsyncIterator[None]:
    """End the call with the status of any exception that the block raises."""
    try:
        yield
    except grpc.aio.BaseError:
        raise  # gRPC's own word that the call is over
    except Exception as error:
        code, reason, message = _explain(error)
        if call := current_call.get():
            call.code, call.reason = code, reason
        if isinstance(error, store.StoreUnavailableError | store.DataLossError):
            metrics.STORE_ERRORS.labels("call").inc()
        elif reason == Reason.STORE_UNAVAILABLE.name and isinstance(error, RefusedError):
            metrics.STORE_ERRORS.labels("hub").inc()
        status = _status(code, reason, message)
        await context.abort(status.code, status.details, status.trailing_metadata)


def _explain(error: Exception) -> tuple[StatusCode, str, str]:
    if isinstance(error, RefusedError):
        return _CODES[error.reason], error.reason.name, str(error)
    for kind, (code, reason) in _STORE_ERRORS.items():
        if isinstance(error, kind):
            return code, reason, str(error)
    if isinstance(error, MemoryError):
        return StatusCode.RESOURCE_EXHAUSTED, "LIMIT_EXCEEDED", "the server ran out of memory"
    if isinstance(error, DecodeError):
        return StatusCode.INVALID_ARGUMENT, "INVALID_REQUEST", "a message is not valid protobuf"
    # An unforeseen exception's own text could quote a record, so only its place is logged.
    frames = "".join(traceback.format_tb(error.__traceback__))
    logger.error("a call failed with %s\n%s", type(error).__name__, frames)
    return StatusCode.INTERNAL, "INTERNAL", "a fault in the server; its log has more"


def _status(code: StatusCode, reason: str, message: str) -> grpc.Status:
    if len(encoded := message.encode()) > _MESSAGE_BYTES:
        message = encoded[:_MESSAGE_BYTES].decode(errors="ignore") + "…"
    status = status_pb2.Status(code=code.value[0], message=message)
    info = error_details_pb2.ErrorInfo(domain=_DOMAIN, reason=f"ERROR_REASON_{reason}")
    status.details.add().Pack(info)
    return rpc_status.to_status(status)
