"""The RPCs of ConsolidationService: a module for each file of protos/goldsmith/v1.

The protos say what each RPC does. A method is routed to by its name.
"""

from goldsmith.rpc.handlers.browsing import BrowsingHandlers
from goldsmith.rpc.handlers.callers import CallerHandlers
from goldsmith.rpc.handlers.clusters import ClusterHandlers
from goldsmith.rpc.handlers.erasure import ErasureHandlers
from goldsmith.rpc.handlers.groups import GroupHandlers
from goldsmith.rpc.handlers.models import ModelHandlers
from goldsmith.rpc.handlers.sessions import SessionHandlers
from goldsmith.rpc.handlers.verdicts import VerdictHandlers

__all__ = ["Handlers"]


class Handlers(
    BrowsingHandlers,
    CallerHandlers,
    ClusterHandlers,
    ErasureHandlers,
    GroupHandlers,
    ModelHandlers,
    SessionHandlers,
    VerdictHandlers,
):
    """All of them."""
