"""The Python client of Goldsmith. Begin with `Client`, or `AsyncClient` under asyncio."""

from goldsmith_client._asyncio import AsyncClient, AsyncSession
from goldsmith_client._blocking import Client, Session
from goldsmith_client._browsing import ColumnProfile, Found, ShapeCount, ValueCount
from goldsmith_client._callers import Caller
from goldsmith_client._clusters import (
    CellLineage,
    Cluster,
    ClusterIndex,
    GoldenLineage,
    Record,
    Summary,
    Unreadable,
)
from goldsmith_client._connection import Tls
from goldsmith_client._errors import (
    AccessError,
    ConflictError,
    DataLossError,
    DeadlineError,
    GoldsmithError,
    InvalidInputError,
    LimitError,
    NotFoundError,
    UnavailableError,
)
from goldsmith_client._status import ColumnProgress, SessionStatus
from goldsmith_client._survivorship import SurvivorshipRule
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
)

__all__ = [
    "AccessError",
    "AsyncClient",
    "AsyncSession",
    "Caller",
    "CellLineage",
    "Client",
    "Cluster",
    "ClusterIndex",
    "ColumnProfile",
    "ColumnProgress",
    "ConflictError",
    "DataLossError",
    "DeadlineError",
    "Effect",
    "Found",
    "GoldenChange",
    "GoldenLineage",
    "GoldsmithError",
    "Group",
    "History",
    "InvalidInputError",
    "LimitError",
    "Member",
    "NotFoundError",
    "Record",
    "ReviewProgress",
    "Rewrite",
    "Session",
    "SessionStatus",
    "ShapeCount",
    "Summary",
    "SurvivorshipRule",
    "Tls",
    "UnavailableError",
    "Undone",
    "Unreadable",
    "ValueCount",
    "Verdict",
]
