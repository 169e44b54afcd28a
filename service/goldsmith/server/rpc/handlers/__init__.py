"""The RPCs of ConsolidationService: a module for each file of protos/goldsmith/v1.

The protos say what each RPC does. A method is routed to by its name. The gate says whose call it
is, and turns what a handler raises into a status.
"""

from goldsmith.server.rpc.handlers.browsing import BrowsingHandlers
from goldsmith.server.rpc.handlers.callers import CallerHandlers
from goldsmith.server.rpc.handlers.clusters import ClusterHandlers
from goldsmith.server.rpc.handlers.erasure import ErasureHandlers
from goldsmith.server.rpc.handlers.groups import GroupHandlers
from goldsmith.server.rpc.handlers.models import ModelHandlers
from goldsmith.server.rpc.handlers.sessions import SessionHandlers
from goldsmith.server.rpc.handlers.verdicts import VerdictHandlers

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
