"""Traces from a caller through a real server to a collector on loopback."""

import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from opentelemetry.proto.collector.trace.v1.trace_service_pb2 import ExportTraceServiceRequest
from opentelemetry.sdk.trace import TracerProvider

from goldsmith_client import Client, NotFoundError
from tests.end_to_end.samples import names, upload
from tests.operations.probes import log_lines
from tests.servers import GOLDSMITH, clean_environment


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.received += ExportTraceServiceRequest.FromString(body).resource_spans
        self.send_response(200)
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def collector():
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.received = []
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def test_a_callers_trace_goes_through_the_search_and_the_store(start_server, collector):
    variables = {
        "OTEL_EXPORTER_OTLP_ENDPOINT": f"http://127.0.0.1:{collector.server_port}",
        "OTEL_SERVICE_NAME": "golden-records",
        "NO_PROXY": "127.0.0.1",
    }
    server = start_server(environment=variables)
    tracer = TracerProvider().get_tracer("test")
    with Client(server.address) as client, tracer.start_as_current_span("job") as job:
        session = upload(client, names())
        session.next_group()
        with pytest.raises(NotFoundError):
            session.approve(99)
    assert server.stop() == 0

    context = job.get_span_context()
    spans = [s for batch in collector.received for scope in batch.scope_spans for s in scope.spans]
    assert {span.trace_id for span in spans} == {context.trace_id.to_bytes(16)}
    (call,) = (span for span in spans if span.name.endswith("ConsolidationService/NextGroup"))
    assert call.parent_span_id == context.span_id.to_bytes(8)
    steps = {span.name for span in spans if span.parent_span_id == call.span_id}
    assert steps == {"search", "store read", "store write"}
    assert "golden-records" in str(collector.received) and "Mary" not in str(collector.received)
    logged = {line["trace_id"] for line in log_lines(server) if "method" in line}
    assert logged == {f"{context.trace_id:032x}"}


def test_an_unknown_exporter_is_named(tmp_path):
    command = [GOLDSMITH, "serve", "--listen", "127.0.0.1:0", "--store", f"sqlite:///{tmp_path}/db"]
    environment = clean_environment(OTEL_TRACES_EXPORTER="pigeon")
    run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)
    assert run.returncode and "exporter named 'pigeon'" in run.stderr
    assert "Traceback" not in run.stderr
