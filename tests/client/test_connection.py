import grpc
import pytest

from goldsmith_client import Client, InvalidInputError, Tls, UnavailableError
from tests.certificates import self_signed
from tests.client.relay import Relay
from tests.end_to_end.samples import names, upload


def test_every_call_carries_the_session_the_current_token_and_a_deadline(connect, relay):
    tokens = (f"token-{n}\n" for n in range(99))
    session = upload(connect(relay.address, token=lambda: next(tokens), timeout=50), names())
    session.status()
    list(session.consolidate())
    calls = [call for made in relay.calls.values() for call in made]
    assert [call.metadata["goldsmith-session-id"] for call in calls] == [session.id] * 3
    assert [call.metadata["authorization"] for call in calls] == [
        f"Bearer token-{n}" for n in range(3)
    ]
    assert all(0 < call.time_remaining < 60 for call in calls[1:])


def test_mutual_tls_needs_both_sides_to_be_trusted(connect, shared_server, tmp_path):
    server_certificate, server_key = self_signed(tmp_path, "localhost")
    certificate, key = self_signed(tmp_path, "client")
    credentials = grpc.ssl_server_credentials(
        [(server_key.read_bytes(), server_certificate.read_bytes())],
        root_certificates=certificate.read_bytes(),
        require_client_auth=True,
    )
    with Relay(shared_server.address, credentials) as relay:
        trusted = Tls(server_certificate, certificate, key, server_name="localhost")
        assert upload(connect(relay.address, tls=trusted), names()).status().record_count == 12
        for untrusted in (
            None,
            Tls(server_certificate, server_name="localhost"),
            Tls(certificate, certificate, key, server_name="localhost"),
            Tls(server_certificate, certificate, key, server_name="other"),
        ):
            with pytest.raises(UnavailableError):
                list(connect(relay.address, tls=untrusted, retry_for=0).sessions())


def test_a_token_leaves_the_machine_unencrypted_only_when_told_to():
    with pytest.raises(InvalidInputError, match="unencrypted"):
        Client("goldsmith.invalid:50051", token="secret")  # Refused before a channel is made.


def test_a_malformed_token_is_not_quoted(connect, relay):
    with pytest.raises(InvalidInputError, match="token") as caught:
        list(connect(relay.address, token="sec ret").sessions())
    assert "sec ret" not in str(caught.value)


def test_a_missing_tls_file_is_named(relay, tmp_path):
    with pytest.raises(InvalidInputError, match=r"absent\.pem"):
        Client(relay.address, tls=Tls(ca=tmp_path / "absent.pem"))
