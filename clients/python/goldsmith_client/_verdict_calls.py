"""The methods of the audit trail, in the manner of `_session_calls`."""

from typing import Any

from goldsmith_client import v1
from goldsmith_client._errors import NotFoundError
from goldsmith_client._exchanges import Exchange, Pages, Single
from goldsmith_client._session_calls import ClusterKey, SessionHandle, cluster_ref, write_fields
from goldsmith_client._values import to_text
from goldsmith_client._verdicts import (
    History,
    ReviewProgress,
    Undone,
    Verdict,
    read_progress,
    read_verdict,
)


def progress(self: SessionHandle) -> Exchange[ReviewProgress]:
    """How far the review has come, and which of the reviewer's verdicts to undo or spread."""
    request = v1.GetProgressRequest(session_id=self.id, reviewer=self.reviewer)
    return Single("GetProgress", request, read_progress)


def verdicts(self: SessionHandle) -> Exchange[Verdict]:
    """The audit trail, oldest first, with the verdicts that were undone."""
    request = v1.ListVerdictsRequest(session_id=self.id)
    return Pages("ListVerdicts", request, lambda reply: map(read_verdict, reply.verdicts))


def verdict(self: SessionHandle, verdict_id: int) -> Exchange[Verdict]:
    """One entry of the audit trail, undone or not."""
    if not verdict_id:
        raise NotFoundError("No verdict has the id 0.", "VERDICT_NOT_FOUND")
    request = v1.ListVerdictsRequest(session_id=self.id, verdict_id=verdict_id)
    return Single("ListVerdicts", request, lambda reply: read_verdict(reply.verdicts[0]))


def history(
    self: SessionHandle, *, offset: int = 0, limit: int = 50, after_revision: int = 0
) -> Exchange[History]:
    """A page of the verdicts that were given or undone after a revision, newest first."""
    request = v1.ListVerdictsRequest(
        session_id=self.id,
        newest_first=True,
        offset=offset,
        page_size=limit,
        after_revision=after_revision,
    )

    def decode(reply: v1.ListVerdictsResponse) -> History:
        page = list(map(read_verdict, reply.verdicts))
        return History(revision=reply.revision, total=reply.total, verdicts=page)

    return Single("ListVerdicts", request, decode)


def dependents(self: SessionHandle, verdict: Verdict | int) -> Exchange[list[Verdict]]:
    """The later approvals that would lose members if this verdict were undone."""
    request = v1.PreviewUndoRequest(session_id=self.id, verdict_id=id_of(verdict))
    return Single("PreviewUndo", request, lambda reply: list(map(read_verdict, reply.dependents)))


def undo(self: SessionHandle, verdict: Verdict | int, *, release: bool = False) -> Exchange[Undone]:
    """Take back a verdict, an override or a flag, and name the later verdicts that relied on it.

    With `release`, the reviewer lets go of their groups, so that an undone question can come next.
    """
    return Single(
        "UndoVerdict",
        v1.UndoVerdictRequest(
            **write_fields(self), verdict_id=id_of(verdict), release_groups=release
        ),
        lambda reply: Undone(
            verdict=read_verdict(reply.verdict), dependents=tuple(reply.dependent_verdict_ids)
        ),
    )


def set_golden_value(
    self: SessionHandle,
    cluster: ClusterKey,
    column: str,
    value: object,
    *,
    seen_revision: int | None = None,
) -> Exchange[Verdict]:
    """Override a golden value. If the cluster is named by a record, the override follows it.

    Raises ConflictError if another override of it was set or undone after `seen_revision`.
    """
    request = v1.SetGoldenValueRequest(
        **write_fields(self),
        cluster=cluster_ref(cluster),
        column=column,
        value=to_text(value),
        seen_revision=seen_revision,
    )
    return Single("SetGoldenValue", request, verdict_of)


def flag(self: SessionHandle, cluster: ClusterKey, note: str = "") -> Exchange[Verdict]:
    """Mark a cluster that the matcher got wrong, and keep later verdicts from changing it."""
    request = v1.FlagClusterRequest(**write_fields(self), cluster=cluster_ref(cluster), note=note)
    return Single("FlagCluster", request, verdict_of)


def id_of(verdict: Verdict | int) -> int:
    return verdict.id if isinstance(verdict, Verdict) else verdict


def verdict_of(reply: Any) -> Verdict:
    return read_verdict(reply.verdict)
