"""A gRPC proxy in front of a real server, which records calls and breaks them to order."""

from collections import defaultdict, deque
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import grpc


@dataclass
class Fault:
    """End a call with `code` once `replies` messages are through and the next is in hand.

    So with no replies, the server has done the work and its answer is lost. With `requests`, the
    call ends after that many instead, and never reaches the server.
    """

    code: grpc.StatusCode = grpc.StatusCode.UNAVAILABLE
    replies: int = 0
    requests: int | None = None


@dataclass
class Call:
    metadata: dict
    time_remaining: float
    requests: list


class Relay(grpc.GenericRpcHandler):
    def __init__(self, upstream, credentials=None):
        self.faults = defaultdict(deque)  # by method, one for each coming call
        self.calls = defaultdict(list)
        self._channel = grpc.insecure_channel(upstream)
        self._server = grpc.server(ThreadPoolExecutor(4), handlers=[self])
        if credentials:
            port = self._server.add_secure_port("127.0.0.1:0", credentials)
        else:
            port = self._server.add_insecure_port("127.0.0.1:0")
        self.address = f"127.0.0.1:{port}"

    def __enter__(self):
        self._server.start()
        return self

    def __exit__(self, *_):
        self._server.stop(0).wait()
        self._channel.close()

    def service(self, details):
        return grpc.stream_stream_rpc_method_handler(
            lambda requests, context: self._forward(details.method, requests, context)
        )

    def _forward(self, path, requests, context):
        method = path.rpartition("/")[2]
        call = Call(dict(context.invocation_metadata()), context.time_remaining(), [])
        self.calls[method].append(call)
        fault = self.faults[method].popleft() if self.faults[method] else None
        for request in requests:
            call.requests.append(request)
            if fault and len(call.requests) == fault.requests:
                context.abort(fault.code, "the link broke")
        replies = self._channel.stream_stream(path)(iter(call.requests))
        context.add_callback(replies.cancel)
        try:
            for sent, reply in enumerate(replies):
                if fault and sent == fault.replies:
                    if fault.code == grpc.StatusCode.OK:
                        return
                    context.abort(fault.code, "the link broke")
                yield reply
        except grpc.RpcError as error:
            context.set_trailing_metadata(error.trailing_metadata())
            context.abort(error.code(), error.details())
