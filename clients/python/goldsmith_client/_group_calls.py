"""The methods that ask for groups and decide them, in the manner of `_session_calls`."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, Literal, TypeAlias

from goldsmith_client import _streams, v1
from goldsmith_client._errors import InvalidInputError
from goldsmith_client._exchanges import Exchange, Pages, Single
from goldsmith_client._session_calls import SessionHandle, write_fields
from goldsmith_client._verdict_calls import id_of, verdict_of
from goldsmith_client._verdicts import (
    Effect,
    Group,
    Member,
    Rewrite,
    Verdict,
    read_effect,
    read_group,
    read_member,
    read_rewrites,
)

Corrections: TypeAlias = Mapping[Rewrite, str | None] | Mapping[int, str | None]

_SCOPES = {
    "cluster": v1.SCOPE_CLUSTER,
    "column": v1.SCOPE_COLUMN,
    "golden": v1.SCOPE_GOLDEN,
    "any": v1.SCOPE_ANY,
}


def next_group(
    self: SessionHandle,
    examples: int = 5,
    *,
    column: str | None = None,
    scope: Literal["cluster", "column", "golden", "any"] = "cluster",
    question_budget: int | None = None,
    timeout: float | None = None,
    on_searching: _streams.OnSearching | None = None,
) -> Exchange[Group | None]:
    """The reviewer's open group, or else the best new one. None when there is none to ask.

    With `scope="column"` it is the house style that would change the most golden values. With
    `"golden"` it asks which of two sources to believe. `"any"` gives whichever is worth most.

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
    scope: Literal["cluster", "column", "golden", "any"] = "cluster",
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
    outcome: Literal["applied", "corrected", "excluded", "lapsed"] | None = None,
) -> Exchange[list[Rewrite]]:
    """Part of the list of a group's rewrites, the most frequent first, each with its `example`.

    `unusual_early` puts the unusual ones straight after the most frequent. `applied` lists what the
    group's approval did, and not what was offered. `outcome` lists only the members that were
    "applied", "corrected" or "excluded" in that approval, or that had "lapsed".
    """
    request = v1.ListRewritesRequest(
        session_id=self.id,
        group_id=_group_id(self, group),
        offset=offset,
        limit=limit,
        unusual_early=unusual_early,
        applied=applied,
        outcome=v1.Outcome.Value(f"OUTCOME_{(outcome or 'unspecified').upper()}"),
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
    request = v1.ReleaseGroupRequest(**write_fields(self), group_id=group_id)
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
    request = v1.OfferHouseStyleRequest(
        **write_fields(self), verdict_id=id_of(verdict), examples=examples
    )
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
        **write_fields(self),
        column=column,
        find=find,
        replacement=replacement,
        word=word,
        examples=examples,
    )
    return Single("OfferRule", request, partial(_offered, self))


def standard_form(
    self: SessionHandle, column: str, form: str, *, examples: int = 5
) -> Exchange[Group | None]:
    """Offer to write a whole column in one of its type's standard forms, such as "e164".

    The group is the preview: approve it, or release it. None if the column is in that form.
    """
    request = v1.OfferRuleRequest(
        **write_fields(self), column=column, standard_form=form, examples=examples
    )
    return Single("OfferRule", request, partial(_offered, self))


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
        **write_fields(session), group_id=_group_id(session, group), decision=decision, **details
    )
    return Single("SubmitVerdict", request, verdict_of)


def _next_group_request(
    session: SessionHandle,
    examples: int,
    column: str | None,
    scope: str,
    question_budget: int | None,
) -> v1.NextGroupRequest:
    if scope not in _SCOPES:
        raise InvalidInputError(
            'scope must be "cluster", "column", "golden" or "any".', "INVALID_REQUEST"
        )
    return v1.NextGroupRequest(
        session_id=session.id,
        reviewer=session.reviewer,
        column=column or "",
        scope=_SCOPES[scope],
        examples=examples,
        question_budget=question_budget,
    )
