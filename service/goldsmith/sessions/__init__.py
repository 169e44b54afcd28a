"""Live sessions. The store holds the truth, and all that is here is a cache of it."""

from goldsmith.sessions.registry import Sessions
from goldsmith.sessions.session import Session

__all__ = ["Session", "Sessions"]
