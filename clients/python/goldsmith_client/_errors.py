"""The exceptions that the client raises, and how a gRPC failure becomes one."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import grpc
from google.protobuf.empty_pb2 import Empty
from google.protobuf.message import DecodeError
from google.protobuf.unknown_fields import UnknownFieldSet


class GoldsmithError(Exception):
    """A call failed.

    `code` is the gRPC status code. `reason` is an ErrorReason without its prefix, such as
    "SESSION_NOT_FOUND", or None if the failure came from the network and not from Goldsmith.
    """

    code = grpc.StatusCode.UNKNOWN

    def __init__(self, message: str, reason: str | None = None) -> None:
        super().__init__(message)
        self.reason = reason


class InvalidInputError(GoldsmithError):
    """The request or its records are at fault. Nothing was stored."""

    code = grpc.StatusCode.INVALID_ARGUMENT


class NotFoundError(GoldsmithError):
    """There is no such session, group, verdict or cluster."""

    code = grpc.StatusCode.NOT_FOUND


class ConflictError(GoldsmithError):
    """The session's state forbids it, as when someone else has already decided the group."""

    code = grpc.StatusCode.FAILED_PRECONDITION


class LimitError(GoldsmithError):
    """The request is past one of the server's limits, which the message names."""

    code = grpc.StatusCode.RESOURCE_EXHAUSTED


class AccessError(GoldsmithError):
    """The token is missing or was not accepted, or its role may not make the call."""

    code = grpc.StatusCode.UNAUTHENTICATED


class UnavailableError(GoldsmithError):
    """The server or its store stayed out of reach. A write may or may not have been stored."""

    code = grpc.StatusCode.UNAVAILABLE


class DeadlineError(GoldsmithError):
    """The call's time ran out. A write may or may not have been stored."""

    code = grpc.StatusCode.DEADLINE_EXCEEDED


class DataLossError(GoldsmithError):
    """Part of the stored session is missing or damaged."""

    code = grpc.StatusCode.DATA_LOSS


_BY_CODE = {kind.code: kind for kind in GoldsmithError.__subclasses__()} | {
    grpc.StatusCode.ALREADY_EXISTS: ConflictError,
    grpc.StatusCode.PERMISSION_DENIED: AccessError,
}

# What a proxy makes of a replica that died in mid-call: Envoy says INTERNAL and HAProxy CANCELLED.
_BROKEN_LINK = {
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.INTERNAL,
    grpc.StatusCode.CANCELLED,
    grpc.StatusCode.UNKNOWN,
}


def from_rpc(failure: grpc.RpcError, address: str) -> GoldsmithError:
    code, message = failure.code(), failure.details() or failure.code().name
    # A proxy resets an upload that was refused early, and gRPC then reports the reset in place of
    # the server's own code and message. The details still have them.
    code, message, reason = _refusal(failure.trailing_metadata() or ()) or (code, message, None)
    kind = _BY_CODE.get(code, GoldsmithError)
    if reason is None and code in _BROKEN_LINK:
        kind, message = UnavailableError, f"No answer from Goldsmith at {address}: {message}"
    error = kind(message, reason)
    error.code = code
    return error


def is_transient(error: GoldsmithError) -> bool:
    return isinstance(error, UnavailableError) or error.reason == "SERVER_BUSY"


def _refusal(trailers: Any) -> tuple[grpc.StatusCode, str, str] | None:
    """The code, message and reason, if Goldsmith itself refused.

    Reads google.rpc.Status by its field numbers, which spares users a dependency.
    """
    statuses = [value for key, value in trailers if key == "grpc-status-details-bin"]
    try:
        for status, detail in ((one, detail) for one in statuses for detail in _field(one, 3)):
            if _field(detail, 1) != [b"type.googleapis.com/google.rpc.ErrorInfo"]:
                continue
            for info in _field(detail, 2):
                if _field(info, 2) == [b"goldsmith"]:
                    (number,) = _field(status, 1)
                    (code,) = (code for code in grpc.StatusCode if code.value[0] == number)
                    return code, _text(status, 2), _text(info, 1).removeprefix("ERROR_REASON_")
    except (DecodeError, TypeError, ValueError):
        pass  # The status code alone still says what happened.
    return None


def _text(message: bytes, number: int) -> str:
    return b"".join(_field(message, number)).decode()


def _field(message: bytes, number: int) -> list[Any]:
    fields: Any = UnknownFieldSet(Empty.FromString(message))
    return [field.data for field in fields if field.field_number == number]


@contextmanager
def checking_arguments() -> Iterator[None]:
    """Around the building of a request, where protobuf refuses what it cannot carry."""
    try:
        yield
    except UnicodeError:
        # Not chained, since that error holds the text.
        raise InvalidInputError(
            "An argument is not valid Unicode. Check the encoding it was read with.",
            "INVALID_REQUEST",
        ) from None
    except ValueError as error:
        raise InvalidInputError(f"An argument is invalid: {error}", "INVALID_REQUEST") from None
