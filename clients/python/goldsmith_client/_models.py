"""The methods on models, written once for the blocking and asyncio forms.

Each returns the exchange that does its work, and its docstring is that of the public method.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, SupportsBytes

from goldsmith_client import _applying, v1
from goldsmith_client._applying import ArrowResult, OnUnknown
from goldsmith_client._client_calls import model_bytes, new_id
from goldsmith_client._clusters import Cluster
from goldsmith_client._errors import InvalidInputError
from goldsmith_client._exchanges import Deletion, Exchange, Pages, Single
from goldsmith_client._session_calls import SessionHandle


@dataclass(frozen=True, kw_only=True)
class PublishedModel:
    """One version of a model on the server. It never changes."""

    name: str
    version: int
    created: datetime
    size_bytes: int
    sha256: str
    session_id: str
    """The session that it was exported from."""
    quotes_records: bool
    """Whether it has anything that `values=False` would leave out."""
    cluster_column: str
    id_column: str | None
    source_column: str | None
    columns: tuple[str, ...]
    """All the columns that records must have."""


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


def publish_model(
    self: object, name: str, model: SupportsBytes | bytes
) -> Exchange[PublishedModel]:
    """Store a model, as bytes or a `goldsmith.Model`, as the next version of this name."""
    request = v1.PublishModelRequest(name=name, model=model_bytes(model), request_id=new_id())
    return Single("PublishModel", request, lambda reply: _published(reply.model))


def model(self: object, name: str, version: int | None = None) -> Exchange[PublishedModel]:
    """That version, or the one that is the latest now. Ask again to move on to a later one."""
    request = v1.GetModelRequest(name=name, version=_version(version))
    return Single("GetModel", request, lambda reply: _published(reply.model))


def models(self: object, name: str | None = None) -> Exchange[PublishedModel]:
    """Every version of that name, or else of all the tenant's models."""
    request = v1.ListModelsRequest(name=name or "")
    return Pages("ListModels", request, lambda reply: map(_published, reply.models))


def delete_model(self: object, name: str, version: int | None = None) -> Exchange[None]:
    """Erase that version, or else every version."""
    request = v1.DeleteModelRequest(name=name, version=_version(version) or None)
    return Deletion("DeleteModel", request, lambda _: None)


def delete(self: PublishedModel) -> Exchange[None]:
    """Erase this version."""
    return delete_model(self, self.name, self.version)


def download(self: PublishedModel) -> Exchange[bytes]:
    """The bytes that were published."""
    request = v1.DownloadModelRequest(name=self.name, version=self.version)
    return Single("DownloadModel", request, lambda reply: bytes(reply.model))


def consolidate(
    self: PublishedModel,
    records: Any,
    *,
    standardized: bool = True,
    lineage: bool = False,
    on_unknown: OnUnknown | None = None,
) -> Exchange[Cluster]:
    """Each cluster of these records with its golden record, as from a session. Stores nothing.

    Args:
        records: Whole clusters: mappings, or a pandas, Polars or Arrow table. A list or table may
            be in any order. An iterator is read as answers come, and must keep clusters together.
        standardized: False to get the golden records alone.
        lineage: Say why each value is what it is. Verdict ids are those of the model's session.
        on_unknown: Called with what the model did not know, for each few thousand records.
    """
    request = _request(self, standardized, lineage)
    return _applying.Clusters(request, records, self.cluster_column, on_unknown)


def consolidate_arrow(
    self: PublishedModel, tables: Iterable[Any], *, standardized: bool = True, lineage: bool = False
) -> Exchange[ArrowResult]:
    """The same for bulk: an answer in Arrow to each Arrow table or batch, with no Python objects.

    Each must hold whole clusters, in columns of strings or integers. A few megabytes suit best.
    """
    return _applying.ArrowTables(_request(self, standardized, lineage), tables, self.cluster_column)


def _request(model: PublishedModel, standardized: bool, lineage: bool) -> v1.ConsolidateRequest:
    return v1.ConsolidateRequest(
        name=model.name,
        version=model.version,
        records=v1.RECORD_DETAIL_VALUES if standardized else v1.RECORD_DETAIL_NONE,
        include_lineage=lineage,
    )


def _version(version: int | None) -> int:
    if version == 0:
        raise InvalidInputError("Versions are counted from 1.", "INVALID_REQUEST")
    return version or 0


def _published(model: v1.Model) -> PublishedModel:
    return PublishedModel(
        name=model.name,
        version=model.version,
        created=model.create_time.ToDatetime(UTC),
        size_bytes=model.size_bytes,
        sha256=model.sha256,
        session_id=model.session_id,
        quotes_records=model.quotes_records,
        cluster_column=model.cluster_column,
        id_column=model.id_column or None,
        source_column=model.source_column or None,
        columns=tuple(model.columns),
    )
