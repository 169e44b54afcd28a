"""The Python client of Goldsmith. Begin with `Client`, or `AsyncClient` under asyncio."""

from goldsmith_client._asyncio import AsyncClient, AsyncSession
from goldsmith_client._blocking import Client, Session
from goldsmith_client._callers import Caller
from goldsmith_client._clusters import (
    CellLineage,
    Cluster,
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
from goldsmith_client._verdicts import Group, Member, Undone, Verdict

__all__ = [
    "AccessError",
    "AsyncClient",
    "AsyncSession",
    "Caller",
    "CellLineage",
    "Client",
    "Cluster",
    "ColumnProgress",
    "ConflictError",
    "DataLossError",
    "DeadlineError",
    "GoldenLineage",
    "GoldsmithError",
    "Group",
    "InvalidInputError",
    "LimitError",
    "Member",
    "NotFoundError",
    "Record",
    "Session",
    "SessionStatus",
    "Summary",
    "SurvivorshipRule",
    "Tls",
    "UnavailableError",
    "Undone",
    "Unreadable",
    "Verdict",
]
