import grpc
import pytest
from google.protobuf.descriptor_pool import DescriptorPool
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

SERVICE = "goldsmith.v1.ConsolidationService"


@pytest.fixture
def channel(shared_server):
    with grpc.insecure_channel(shared_server.address) as channel:
        yield channel


@pytest.mark.parametrize("service", ["", SERVICE])
def test_health_checks_say_serving(channel, service):
    request = health_pb2.HealthCheckRequest(service=service)
    reply = health_pb2_grpc.HealthStub(channel).Check(request, timeout=30)
    assert reply.status == health_pb2.HealthCheckResponse.SERVING


def test_reflection_describes_the_service_with_all_its_messages(channel):
    database = ProtoReflectionDescriptorDatabase(channel)
    assert SERVICE in database.get_services()
    method = DescriptorPool(database).FindServiceByName(SERVICE).methods_by_name["NextGroup"]
    assert method.output_type.fields_by_name["group"].message_type.full_name == "goldsmith.v1.Group"
