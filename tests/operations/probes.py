"""What an operator can see of a server process."""

import json
import re
import urllib.request

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc
from prometheus_client.parser import text_string_to_metric_families

from tests.redis_servers import wait_until

METRICS = "--metrics-listen", "127.0.0.1:0"


def log_lines(server):
    *whole, _being_written = server.log().split("\n")
    return list(map(json.loads, whole))


def exposition(server):
    url = re.findall(r"http://127\.0\.0\.1:\d+/metrics", server.log())[-1]
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as reply:
        return reply.read().decode()


def metric(server, name, **labels):
    return sum(
        sample.value
        for family in text_string_to_metric_families(exposition(server))
        for sample in family.samples
        if sample.name == f"goldsmith_{name}" and labels.items() <= sample.labels.items()
    )


def wait_for_metric(server, name, value, **labels):
    wait_until(lambda: metric(server, name, **labels) == value, f"{name} to be {value}", 20)


def is_serving(address, service=""):
    with grpc.insecure_channel(address) as channel:
        request = health_pb2.HealthCheckRequest(service=service)
        reply = health_pb2_grpc.HealthStub(channel).Check(request, timeout=10)
    return reply.status == reply.SERVING
