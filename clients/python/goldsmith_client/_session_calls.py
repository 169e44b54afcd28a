"""The methods of a session, written once for its blocking and asyncio forms.

Each returns the exchange that does its work, and its docstring is that of the public method.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, Literal, TypeAlias

from goldsmith_client import _client_calls, _streams, _tables, v1
from goldsmith_client._client_calls import new_id
from goldsmith_client._clusters import (
    Cluster,
    ClusterIndex,
    Record,
    Summary,
    read_clusters,
    read_records,
)
from goldsmith_client._errors import InvalidInputError, NotFoundError
from goldsmith_client._exchanges import Exchange, Pages, Single
from goldsmith_client._status import SessionStatus
from goldsmith_client._values import to_text
from goldsmith_client._verdicts import (
    Effect,
    GoldenChange,
    Group,
    History,
    Member,
    ReviewProgress,
    Rewrite,
    Undone,
    Verdict,
    read_effect,
    read_group,
    read_member,
    read_progress,
    read_rewrites,
    read_verdict,
)

ClusterKey: TypeAlias = str | Cluster | Member | ClusterIndex | Record | GoldenChange
Corrections: TypeAlias = Mapping[Rewrite, str | None] | Mapping[int, str | None]

_SCOPES = {"cluster": v1.SCOPE_CLUSTER, "column": v1.SCOPE_COLUMN, "any": v1.SCOPE_ANY}
_RECORD_DETAIL = {
    True: v1.RECORD_DETAIL_VALUES,
    "ids": v1.RECORD_DETAIL_IDS,
    False: v1.RECORD_DETAIL_NONE,
}


class SessionHandle:
    def __init__(self, opened: SessionStatus, reviewer: str) -> None:
        self.id = opened.id
        self.reviewer = reviewer
        self.request_ids: Callable[[], str] = new_id
        """Gives each write its id. Replace it to repeat a write safely from another process."""
        self._opened = opened  # Only the parts that never change are read from it.

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.id}>"


def status(self: SessionHandle) -> Exchange[SessionStatus]:
    """The session as it stands, with the progress of each column."""
    return _client_calls.get_session(self.id)


def delete(self: SessionHandle) -> Exchange[None]:
    """Erase the session with its records and verdicts."""
    return _client_calls.delete_session(self, self.id)


def next_group(
    self: SessionHandle,
    examples: int = 5,
    *,
    column: str | None = None,
    scope: Literal["cluster", "column", "any"] = "cluster",
    question_budget: int | None = None,
    timeout: float | None = None,
    on_searching: _streams.OnSearching | None = None,
) -> Exchange[Group | None]:
    """The reviewer's open group, or else the best new one. None when there is none to ask.

    With `scope="column"` it is the house style that would change the most golden values, and with
    `"any"` whichever question of the two scopes is worth more.

    `question_budget` replaces the session's. `timeout` replaces the client's, and stops the search
    when it runs out. During a long search, `on_searching` is called with the seconds so far.
    """
    request = _next_group_request(self, examples, column, scope, question_budget)
    search: Exchange[Any] = _streams.Search(request, on_searching)
    search.timeout = timeout
    return search


def groups(
    self: SessionHandle,
    examples: int = 5,
    *,
    column: str | None = None,
    scope: Literal["cluster", "column", "any"] = "cluster",
    question_budget: int | None = None,
    follow: bool = False,
    on_searching: _streams.OnSearching | None = None,
) -> Exchange[Group]:
    """Each group in turn, found after the verdict on the last.

    Decide each group before taking the next. A skipped group comes once more, after the others.
    With `follow`, each verdict may come from another process and at any time: the iterator waits
    for it, and a skipped group comes until it is approved or rejected.
    """
    request = _next_group_request(self, examples, column, scope, question_budget)
    request.follow = follow
    searches = _streams.Searches(request, on_searching)
    searches.timed = not follow
    return searches


def members(self: SessionHandle, group: Group | int) -> Exchange[Member]:
    """Every member of a group, fetched a page at a time."""
    request = v1.ListGroupMembersRequest(session_id=self.id, group_id=_group_id(self, group))
    return Pages("ListGroupMembers", request, lambda reply: map(read_member, reply.members))


def rewrites(
    self: SessionHandle,
    group: Group | int,
    *,
    offset: int = 0,
    limit: int = 100,
    unusual_early: bool = False,
    applied: bool = False,
) -> Exchange[list[Rewrite]]:
    """Part of the list of a group's rewrites, the most frequent first, each with its `example`.

    `unusual_early` puts the unusual ones straight after the most frequent. `applied` lists what the
    group's approval did, and not what was offered.
    """
    request = v1.ListRewritesRequest(
        session_id=self.id,
        group_id=_group_id(self, group),
        offset=offset,
        limit=limit,
        unusual_early=unusual_early,
        applied=applied,
    )
    return Single("ListRewrites", request, lambda reply: read_rewrites(reply.rewrites))


def approve(
    self: SessionHandle,
    group: Group | int,
    *,
    reverse: bool = False,
    exclude: Iterable[Member | Rewrite | int] = (),
    exclude_rewrites: Iterable[int] = (),
    corrections: Corrections | None = None,
) -> Exchange[Verdict]:
    """Apply a group as shown, or from `after` to `before`.

    `exclude` takes members, their ids, or whole rewrites, and `exclude_rewrites` the ids of those.
    `corrections` leads from a rewrite, or its id, to the text that both its values become, or to
    None to turn it round.
    """
    choices = _choices(reverse, exclude, exclude_rewrites, corrections)
    amended = choices["excluded_rewrite_ids"] or choices["corrections"]
    decision = v1.DECISION_APPROVE_AMENDED if amended else v1.DECISION_APPROVE
    return _decide(self, group, decision, **choices)


def preview(
    self: SessionHandle,
    group: Group | int,
    *,
    reverse: bool = False,
    exclude: Iterable[Member | Rewrite | int] = (),
    exclude_rewrites: Iterable[int] = (),
    corrections: Corrections | None = None,
) -> Exchange[Effect]:
    """What `approve` would change now, given the same arguments."""
    request = v1.PreviewVerdictRequest(
        session_id=self.id,
        group_id=_group_id(self, group),
        **_choices(reverse, exclude, exclude_rewrites, corrections),
    )
    return Single("PreviewVerdict", request, lambda reply: read_effect(reply.effect))


def release(self: SessionHandle, group: Group | int | None = None) -> Exchange[None]:
    """Let go of a group, or of all that the reviewer holds, with no verdict."""
    group_id = 0 if group is None else _group_id(self, group)
    request = v1.ReleaseGroupRequest(**_write(self), group_id=group_id)
    return Single("ReleaseGroup", request, lambda reply: None)


def reject(self: SessionHandle, group: Group | int) -> Exchange[Verdict]:
    """Change nothing, and never be asked this again."""
    return _decide(self, group, v1.DECISION_REJECT)


def skip(self: SessionHandle, group: Group | int) -> Exchange[Verdict]:
    """Leave a group to other reviewers, or until last."""
    return _decide(self, group, v1.DECISION_SKIP)


def house_style(
    self: SessionHandle, verdict: Verdict | int, examples: int = 5
) -> Exchange[Group | None]:
    """Offer an approved change to the rest of its column, as a group to decide like any other.

    None if no other value would change. Raises ConflictError if the change cannot be computed from
    a value alone.
    """
    request = v1.OfferHouseStyleRequest(**_write(self), verdict_id=_id(verdict), examples=examples)
    return Single("OfferHouseStyle", request, partial(_offered, self))


def own_rule(
    self: SessionHandle,
    column: str,
    find: str,
    replacement: str,
    *,
    word: bool = False,
    examples: int = 5,
) -> Exchange[Group | None]:
    """Offer to replace a whole value, or a `word` inside values, throughout a column.

    The group is the preview: approve it, or release it. None if the rule matches nothing.
    """
    request = v1.OfferRuleRequest(
        **_write(self),
        column=column,
        find=find,
        replacement=replacement,
        word=word,
        examples=examples,
    )
    return Single("OfferRule", request, partial(_offered, self))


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
    request = v1.PreviewUndoRequest(session_id=self.id, verdict_id=_id(verdict))
    return Single("PreviewUndo", request, lambda reply: list(map(read_verdict, reply.dependents)))


def undo(self: SessionHandle, verdict: Verdict | int, *, release: bool = False) -> Exchange[Undone]:
    """Take back a verdict, an override or a flag, and name the later verdicts that relied on it.

    With `release`, the reviewer lets go of their groups, so that an undone question can come next.
    """
    return Single(
        "UndoVerdict",
        v1.UndoVerdictRequest(**_write(self), verdict_id=_id(verdict), release_groups=release),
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
        **_write(self),
        cluster=_cluster_ref(cluster),
        column=column,
        value=to_text(value),
        seen_revision=seen_revision,
    )
    return Single("SetGoldenValue", request, _verdict)


def flag(self: SessionHandle, cluster: ClusterKey, note: str = "") -> Exchange[Verdict]:
    """Mark a cluster that the matcher got wrong, and keep later verdicts from changing it."""
    request = v1.FlagClusterRequest(**_write(self), cluster=_cluster_ref(cluster), note=note)
    return Single("FlagCluster", request, _verdict)


def cluster(
    self: SessionHandle, cluster: ClusterKey, *, offset: int = 0, limit: int | None = None
) -> Exchange[Cluster]:
    """One cluster with its records and lineage, named by its id or by a member or record of it.

    `offset` and `limit` ask for only some of its records.
    """

    def decode(reply: v1.GetClusterResponse) -> Cluster:
        (found,) = read_clusters(reply.cluster)
        found.records += read_records(reply.cluster.records, lineage=True)
        found.revision = reply.revision
        return found

    request = v1.GetClusterRequest(
        session_id=self.id, cluster=_cluster_ref(cluster), record_offset=offset, record_limit=limit
    )
    return Single("GetCluster", request, decode)


def consolidate(
    self: SessionHandle,
    *,
    records: bool | Literal["ids"] = True,
    lineage: bool = False,
    doubtful_first: bool = False,
    limit: int | None = None,
    revision: int | None = None,
) -> Exchange[Cluster]:
    """Every cluster with its golden record, all as of one revision (default: the latest).

    `records` is True for the standardized records, "ids" for them without values, or False.
    """
    if records not in _RECORD_DETAIL:
        raise InvalidInputError('records must be True, False or "ids".', "INVALID_REQUEST")
    request = _results_request(self, records, revision, limit)
    request.include_lineage = lineage
    request.order = v1.CLUSTER_ORDER_DOUBT if doubtful_first else v1.CLUSTER_ORDER_UPLOAD
    return _streams.Clusters(request)


def summary(self: SessionHandle, *, revision: int | None = None) -> Exchange[Summary]:
    """Totals, learned source weights, and counts of dates and numbers that could not be read."""
    return _streams.Totals(_results_request(self, False, revision, limit=0))


def golden_table(
    self: SessionHandle, library: _tables.Library, *, revision: int | None = None
) -> Exchange[Any]:
    """The golden records as a table of text: the cluster column, then a column for each value."""
    request = _results_request(self, False, revision)
    return _streams.GoldenTable(request, self._opened, _tables.builder(library))


def standardized_table(
    self: SessionHandle, library: _tables.Library, *, revision: int | None = None
) -> Exchange[Any]:
    """The standardized records as a table of text, in the upload's order of rows and columns."""
    request = _results_request(self, True, revision)
    return _streams.StandardizedTable(request, self._opened, _tables.builder(library))


def export_rules(
    self: SessionHandle, *, values: bool = True, signed: bool = False
) -> Exchange[str]:
    """The verdicts as a rule book. `values=False` leaves out the entries that quote a value.

    A `signed` book hands each verdict's reviewer and time on to the session that starts from it.
    """
    request = v1.ExportRulesRequest(session_id=self.id, omit_values=not values, signed=signed)
    return Single("ExportRules", request, lambda reply: str(reply.rules))


def _id(verdict: Verdict | int) -> int:
    return verdict.id if isinstance(verdict, Verdict) else verdict


def _group_id(session: SessionHandle, group: Group | int) -> int:
    """Every session counts from 1, so another's id would name a group that nobody has seen."""
    if not isinstance(group, Group):
        return group
    if group._session_id not in ("", session.id):
        raise InvalidInputError(
            f"Group {group.id} is from session {group._session_id!r}, not {session.id!r}.",
            "INVALID_REQUEST",
        )
    return group.id


def _write(session: SessionHandle) -> dict[str, Any]:
    return {
        "session_id": session.id,
        "request_id": session.request_ids(),
        "reviewer": session.reviewer,
    }


def _verdict(reply: Any) -> Verdict:
    return read_verdict(reply.verdict)


def _offered(session: SessionHandle, reply: Any) -> Group | None:
    return read_group(reply.group, session.id) if reply.HasField("group") else None


def _choices(
    reverse: bool,
    exclude: Iterable[Member | Rewrite | int],
    exclude_rewrites: Iterable[int],
    corrections: Corrections | None,
) -> dict[str, Any]:
    left_out = list(exclude)
    members = (each for each in left_out if not isinstance(each, Rewrite))
    return {
        "reverse": reverse,
        "excluded_member_ids": [m.member_id if isinstance(m, Member) else m for m in members],
        "excluded_rewrite_ids": [
            *exclude_rewrites,
            *(r.id for r in left_out if isinstance(r, Rewrite)),
        ],
        "corrections": [
            v1.Correction(rewrite_id=key.id if isinstance(key, Rewrite) else key, result=result)
            for key, result in (corrections or {}).items()
        ],
    }


def _decide(
    session: SessionHandle, group: Group | int, decision: v1.Decision.ValueType, **details: Any
) -> Exchange[Verdict]:
    request = v1.SubmitVerdictRequest(
        **_write(session), group_id=_group_id(session, group), decision=decision, **details
    )
    return Single("SubmitVerdict", request, _verdict)


def _next_group_request(
    session: SessionHandle,
    examples: int,
    column: str | None,
    scope: str,
    question_budget: int | None,
) -> v1.NextGroupRequest:
    if scope not in _SCOPES:
        raise InvalidInputError('scope must be "cluster", "column" or "any".', "INVALID_REQUEST")
    return v1.NextGroupRequest(
        session_id=session.id,
        reviewer=session.reviewer,
        column=column or "",
        scope=_SCOPES[scope],
        examples=examples,
        question_budget=question_budget,
    )


def _results_request(
    session: SessionHandle, records: bool | str, revision: int | None, limit: int | None = None
) -> v1.ApplyAndConsolidateRequest:
    return v1.ApplyAndConsolidateRequest(
        session_id=session.id, records=_RECORD_DETAIL[records], revision=revision, limit=limit
    )


def _cluster_ref(key: ClusterKey) -> v1.ClusterRef:
    match key:
        case Cluster(index=index) | ClusterIndex(index=index):
            return v1.ClusterRef(index=index)
        case Member(cluster_index=index) | GoldenChange(cluster_index=index):
            return v1.ClusterRef(index=index)
        case Record():
            return v1.ClusterRef(record=v1.RecordRef(id=key.id, source=key.source))
    if (cluster_id := to_text(key)) is None:
        raise InvalidInputError(
            "A cluster with no id is named by its Cluster, or by a Member or Record of it.",
            "INVALID_REQUEST",
        )
    return v1.ClusterRef(id=cluster_id)
