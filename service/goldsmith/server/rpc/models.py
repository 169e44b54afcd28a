"""Models to and from the API's messages."""

import re
from collections.abc import Mapping
from dataclasses import asdict

from goldsmith.engine.engine import Engine
from goldsmith.model import contents as file
from goldsmith.model.rulebook import reading
from goldsmith.records.spec import Spec
from goldsmith.review.fitting import fit
from goldsmith.review.inputs import SessionTable, Start
from goldsmith.review.ledger import Ledger
from goldsmith.server.rpc import replies, requests, survivorship
from goldsmith.server.rpc.errors import invalid
from goldsmith.server.rpc.logs import current_call
from goldsmith.server.store.models import StoredModel
from goldsmith_client.v1 import models_pb2, sessions_pb2


def export(
    request: models_pb2.ExportModelRequest,
    table: SessionTable,
    ledger: Ledger,
    profiles: Mapping[str, bytes],
) -> models_pb2.ExportModelResponse:
    contents = fit(request.session_id, table, ledger, profiles, values=not request.omit_values)
    return models_pb2.ExportModelResponse(
        revision=contents.revision,
        model=file.write(contents),
        exceptions=contents.exceptions,
        left_out=contents.left_out,
        doubles=contents.doubles,
    )


def name(text: str) -> str:
    """Also tells the call's log lines of it."""
    requests.checked_name("a model's name", text)
    if call := current_call.get():
        call.model = text
    return text


def described(model: StoredModel) -> models_pb2.Model:
    message = models_pb2.Model(name=model.name, version=model.version, **asdict(model.card))
    message.create_time.FromMilliseconds(round(model.created_at * 1000))
    return message


def page_start(token: str) -> tuple[str, int]:
    """A token is the last model of the page before."""
    if not (last := re.fullmatch(r"(?:(.*)/([0-9]{1,10}))?", token)):
        raise invalid("page_token is not one that this call returned")
    return last[1] or "", int(last[2] or 0)


def start_of(header: sessions_pb2.UploadHeader) -> tuple[Spec, Start]:
    """With a model, the header's spec adds to the model's."""
    if not header.model:
        if header.relearn:
            raise invalid("relearn needs a model: any other session learns from its records anyway")
        return requests.spec(header), Start(reading.read(header.rules) if header.rules else None)
    if header.rules:
        raise invalid("a session starts from a rule book or from a model, not from both")
    model = Engine(file.read(header.model)).contents
    spec, known = replies.session_spec(model.spec), model.spec.survivorship
    spec.ClearField("labels")
    if header.spec.HasField("standardized_columns"):
        spec.ClearField("standardized_columns")
    spec.MergeFrom(header.spec)
    added = known.plus(survivorship.read(header.spec.survivorship, known.default_rules))
    spec.survivorship.CopyFrom(survivorship.write(added))
    return requests.spec(sessions_pb2.UploadHeader(spec=spec)), Start(None, model, header.relearn)
