"""The methods on models, written once for the blocking and asyncio forms."""

from goldsmith_client import v1
from goldsmith_client._exchanges import Exchange, Single
from goldsmith_client._session_calls import SessionHandle


class ExportedModel(bytes):
    """A model's file, with what its export had to say."""

    revision: int
    exceptions: int
    """How many clusters have their outcome pinned, since the rules alone would give another."""
    left_out: dict[str, int]
    """What `values=False` dropped: how many rules, exclusions, overrides, flags and exceptions."""
    doubles: int
    """Clusters that the session treated otherwise than their exact doubles, as no model can."""


def export_model(self: SessionHandle, *, values: bool = True) -> Exchange[ExportedModel]:
    """The review as a model's bytes. `values=False` leaves out whatever quotes a record."""

    def decode(reply: v1.ExportModelResponse) -> ExportedModel:
        exported = ExportedModel(reply.model)
        exported.revision, exported.exceptions = reply.revision, reply.exceptions
        exported.left_out, exported.doubles = dict(reply.left_out), reply.doubles
        return exported

    request = v1.ExportModelRequest(session_id=self.id, omit_values=not values)
    return Single("ExportModel", request, decode)
