import pytest

from goldsmith_client import Client, UnavailableError
from tests import redis_servers
from tests.end_to_end.samples import names, upload


def test_a_group_is_not_shown_while_a_failover_could_lose_it(tmp_path, start_server):
    with redis_servers.sentinel(tmp_path) as redis:
        server = start_server(store=redis.url_with("wait_replicas=1&timeout=1"))
        follower = redis.servers[1]
        with Client(server.address) as client, Client(server.address, retry_for=0) as hasty:
            session = upload(client, names())
            follower.kill()
            for _ in range(2):  # the second call finds the offer that the first left behind
                with pytest.raises(UnavailableError, match="wait_replicas"):
                    hasty.session(session.id).next_group()
            follower.start()
            assert session.next_group().id == 1
