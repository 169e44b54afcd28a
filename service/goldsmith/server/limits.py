"""How much a server takes on. Each field is a setting of `goldsmith serve`."""

from dataclasses import dataclass, field

from goldsmith.records.errors import Reason, RefusedError


def _limit(default: int, of: str) -> int:
    return field(default=default, metadata={"of": of})


@dataclass(frozen=True, kw_only=True)
class Limits:
    """They bound new uploads and calls. A stored session is served whatever its size."""

    max_records: int = _limit(20_000_000, "records in a session")
    max_columns: int = _limit(2_000, "columns in a session")
    max_cells: int = _limit(1_000_000_000, "cells (records times columns) in a session")
    max_value_bytes: int = _limit(1 << 20, "bytes in a value")
    max_upload_bytes: int = _limit(16 << 30, "bytes in an upload")
    max_message_bytes: int = _limit(64 << 20, "bytes in a request message")
    max_sessions: int = _limit(100_000, "stored sessions for a tenant")
    max_hubs: int = _limit(1_000, "hubs for a tenant")
    max_hub_records: int = _limit(100_000_000, "records in a hub")
    max_streams: int = _limit(4_096, "open streams of one RPC")
    max_searches: int = _limit(64, "searches at once")

    def describe(self, name: str) -> str:
        """The words with which a refusal names a limit and the way to raise it."""
        of = self.__dataclass_fields__[name].metadata["of"]
        flag = name.replace("_", "-")
        return f"the limit of {getattr(self, name)} {of} (--{flag}, GOLDSMITH_{name.upper()})"

    def past(self, name: str, subject: str) -> RefusedError:
        return RefusedError(Reason.LIMIT_EXCEEDED, f"{subject} is past {self.describe(name)}")


DEFAULT_LIMITS = Limits()
