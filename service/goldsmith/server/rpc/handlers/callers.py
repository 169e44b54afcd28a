"""The RPCs of callers.proto."""

from goldsmith.server.rpc import roles
from goldsmith.server.rpc.handlers.base import Base
from goldsmith.server.rpc.logs import current_caller
from goldsmith_client.v1 import callers_pb2


class CallerHandlers(Base):
    async def GetCaller(
        self, request: callers_pb2.GetCallerRequest
    ) -> callers_pb2.GetCallerResponse:
        caller = current_caller()
        return callers_pb2.GetCallerResponse(
            tenant=caller.tenant, name=caller.name, roles=roles.names(caller.roles)
        )
