"""Models to and from the API's messages."""

from collections.abc import Mapping

from goldsmith.engine import contents as file
from goldsmith.review.inputs import SessionTable
from goldsmith.review.ledger import Ledger
from goldsmith.rpc import replies
from goldsmith.rpc.errors import invalid
from goldsmith_client.v1 import models_pb2, sessions_pb2


def export(
    request: models_pb2.ExportModelRequest,
    table: SessionTable,
    ledger: Ledger,
    profiles: Mapping[str, bytes],
) -> models_pb2.ExportModelResponse:
    from goldsmith.review.fitting import fit  # late, since it loads Arrow

    contents = fit(request.session_id, table, ledger, profiles, values=not request.omit_values)
    return models_pb2.ExportModelResponse(
        revision=contents.revision,
        model=file.write(contents),
        exceptions=contents.exceptions,
        left_out=contents.left_out,
        doubles=contents.doubles,
    )


def filled_in(header: sessions_pb2.UploadHeader) -> sessions_pb2.UploadHeader:
    """The header, with its model turned into a rule book and the rest of a spec."""
    if header.rules:
        raise invalid("a session starts from a rule book or from a model, not from both")
    contents = file.read(header.model)
    spec = replies.session_spec(contents.spec)
    spec.ClearField("labels")
    for field, value in header.spec.ListFields():
        if field.name != "survivorship" or value.ByteSize():
            spec.ClearField(field.name)  # type: ignore[arg-type]
    spec.MergeFrom(header.spec)
    return sessions_pb2.UploadHeader(spec=spec, rules=contents.book)
