"""The RPCs of models.proto."""

from functools import partial

from goldsmith.review.ledger import Ledger
from goldsmith.review.review import Review
from goldsmith.rpc import models
from goldsmith.rpc.errors import Context, reported
from goldsmith.rpc.handlers.base import Base
from goldsmith_client.v1 import models_pb2


class ModelHandlers(Base):
    async def ExportModel(
        self, request: models_pb2.ExportModelRequest, context: Context
    ) -> models_pb2.ExportModelResponse:
        async with reported(context):
            session = await self._open(context, request.session_id)
            ledger, profiles = await session.consult(_as_it_stands)
            export = partial(models.export, request, session.table, ledger, profiles)
            return await self._sessions.pool.run(export)


def _as_it_stands(review: Review) -> tuple[Ledger, dict[str, bytes]]:
    """All that an export needs of the review, so that reviewers need not wait for the rest."""
    profiles = {}
    for name, column in review.columns.items():
        if review.ledger.standing(name):
            with column.at(review.ledger) as kernel:
                profiles[name] = kernel.profile()
    return Ledger(review.ledger.entries), profiles
