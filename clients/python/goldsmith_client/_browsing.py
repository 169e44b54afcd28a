"""The methods that look through a session, in the manner of `_session_calls`, and their results."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar

from goldsmith_client import v1
from goldsmith_client._clusters import Cluster, read_clusters
from goldsmith_client._errors import InvalidInputError
from goldsmith_client._exchanges import Exchange, Single
from goldsmith_client._session_calls import SessionHandle

T = TypeVar("T")

_FILTERS = {
    None: v1.CLUSTER_FILTER_UNSPECIFIED,
    "disagreeing": v1.CLUSTER_FILTER_DISAGREEING,
    "flagged": v1.CLUSTER_FILTER_FLAGGED,
    "changed": v1.CLUSTER_FILTER_CHANGED,
    "overridden": v1.CLUSTER_FILTER_OVERRIDDEN,
    "problems": v1.CLUSTER_FILTER_PROBLEMS,
}
_ORDERS = {
    None: v1.SEARCH_ORDER_UNSPECIFIED,
    "confidence": v1.SEARCH_ORDER_CONFIDENCE,
    "doubt": v1.SEARCH_ORDER_DOUBT,
    "teaching": v1.SEARCH_ORDER_TEACHING,
    "disagreement": v1.SEARCH_ORDER_DISAGREEMENT,
    "change": v1.SEARCH_ORDER_CHANGE,
    "size": v1.SEARCH_ORDER_SIZE,
    "value": v1.SEARCH_ORDER_VALUE,
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Found:
    """One page of a search."""

    revision: int
    total: int
    """How many clusters there are on all pages."""
    clusters: list[Cluster]
    """With golden values, lineage, doubt and flags, but no records."""


class ValueCount(NamedTuple):
    value: str
    cells: int


class ShapeCount(NamedTuple):
    shape: str
    """With 9 for each digit, and A, a or Aa for each word by its case."""
    cells: int
    example: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ColumnProfile:
    """What one column holds. Each list has the ten commonest at most."""

    column: str
    standardized: bool
    record_count: int
    filled: int
    distinct: int
    disagreeing: int
    """Clusters that have more than one value."""
    real_distinct: int
    """As `distinct`, without the placeholders."""
    real_disagreeing: int
    """As `disagreeing`, without the placeholders."""
    cells_changed: int
    values: list[ValueCount]
    shapes: list[ShapeCount]
    placeholders: list[ValueCount]
    """Values that seem to stand for no value, such as `N/A`."""
    placeholder_cells: int
    misfits: list[ValueCount]
    """Values that fit no usual shape, such as a zip code of four digits."""
    misfit_cells: int

    @property
    def real_filled(self) -> int:
        """As `filled`, without the placeholders."""
        return self.filled - self.placeholder_cells


def search(
    self: SessionHandle,
    query: str = "",
    *,
    column: str | None = None,
    exact: bool = False,
    only: Literal["disagreeing", "flagged", "changed", "overridden", "problems"] | None = None,
    order: Literal["confidence", "doubt", "disagreement", "change", "size", "value", "teaching"]
    | None = None,
    order_column: str | None = None,
    reverse: bool = False,
    offset: int = 0,
    limit: int = 50,
) -> Exchange[Found]:
    """A page of the clusters that have each word of `query` in some value or id.

    Case and accents are ignored, unless `exact` asks for a whole value letter for letter.

    Args:
        column: Search, filter and sort by this column alone.
        only: Keep the clusters that are "disagreeing", "flagged", "changed" or "overridden", or
            that have "problems".
        order: "confidence" puts the lowest first. "doubt", "disagreement", "change" and "size" put
            the highest first. "value" sorts the golden values from A to Z. "teaching" starts with
            the clusters whose golden values are most worth confirming.
        order_column: Sort by this column in place of `column`.
    """
    request = v1.SearchClustersRequest(
        session_id=self.id,
        query=query,
        column=column or "",
        exact=exact,
        filter=_chosen("only", _FILTERS, only),
        order=_chosen("order", _ORDERS, order),
        order_column=order_column or "",
        reverse=reverse,
        offset=offset,
        limit=limit,
    )
    return Single("SearchClusters", request, _found)


def column_profiles(
    self: SessionHandle, column: str | None = None, *, original: bool = False
) -> Exchange[dict[str, ColumnProfile]]:
    """What each value column holds now or, with `original`, as it was uploaded."""
    request = v1.ProfileColumnsRequest(session_id=self.id, column=column or "", original=original)
    return Single(
        "ProfileColumns", request, lambda reply: {c.column: _profile(c) for c in reply.columns}
    )


def _chosen(argument: str, choices: Mapping[str | None, T], name: str | None) -> T:
    if name not in choices:
        names = ", ".join(filter(None, choices))
        raise InvalidInputError(f"{argument} must be None or one of {names}.", "INVALID_REQUEST")
    return choices[name]


def _found(reply: v1.SearchClustersResponse) -> Found:
    clusters = list(read_clusters(reply.clusters))
    for cluster in clusters:
        cluster.revision = reply.revision
    return Found(revision=reply.revision, total=reply.total, clusters=clusters)


def _profile(profile: v1.ColumnProfile) -> ColumnProfile:
    return ColumnProfile(
        column=profile.column,
        standardized=profile.standardized,
        record_count=profile.record_count,
        filled=profile.filled,
        distinct=profile.distinct,
        disagreeing=profile.disagreeing,
        real_distinct=profile.real_distinct,
        real_disagreeing=profile.real_disagreeing,
        cells_changed=profile.cells_changed,
        values=_counts(profile.values),
        shapes=[ShapeCount(shape.shape, shape.count, shape.example) for shape in profile.shapes],
        placeholders=_counts(profile.placeholders),
        placeholder_cells=profile.placeholder_cells,
        misfits=_counts(profile.misfits),
        misfit_cells=profile.misfit_cells,
    )


def _counts(counts: Iterable[v1.ValueCount]) -> list[ValueCount]:
    return [ValueCount(entry.value, entry.count) for entry in counts]
