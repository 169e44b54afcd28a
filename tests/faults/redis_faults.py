"""Faults of a Redis Cluster, and of a pair of servers behind one address."""

import time

import redis

from tests.faults.switchboard import Switchboard
from tests.redis_servers import HOST, wait_until


class ClusterFaults:
    """For three primaries with a follower each."""

    def __init__(self, luck, deployment):
        self._luck = luck
        self._servers = deployment.servers

    def move_a_slot(self):
        """A key at a time, so that a session or a model lies on two nodes meanwhile."""
        primaries = self._settled()
        source, key = wait_until(lambda: self._some_key(primaries), "a key to move")
        target = self._luck.choice([one for one in primaries if one is not source])
        slot = source.cluster("KEYSLOT", key)
        target.cluster("SETSLOT", slot, "IMPORTING", source.cluster("MYID"))
        source.cluster("SETSLOT", slot, "MIGRATING", target.cluster("MYID"))
        while keys := source.cluster("GETKEYSINSLOT", slot, 1):
            source.client.migrate(HOST, target.port, keys, 0, 5000)
            time.sleep(self._luck.uniform(0, 0.15))
        for server in dict.fromkeys([target, source, *primaries]):
            server.cluster("SETSLOT", slot, "NODE", target.cluster("MYID"))
        self._settled()

    def fail_over_from_killed_node(self):
        primaries = self._settled()
        primary, _ = wait_until(lambda: self._some_key(primaries), "a key to lose")
        follower = self._follower_of(primary)
        primary.kill()
        wait_until(follower.is_primary, "a failover", seconds=90)
        primary.start()
        self._settled()

    def hand_over_to_follower(self):
        primaries = self._settled()
        primary, _ = wait_until(lambda: self._some_key(primaries), "a key to hand over")
        follower = self._follower_of(primary)

        def taken_over():
            if not follower.is_primary():
                follower.cluster("FAILOVER")
                time.sleep(0.5)
            return follower.is_primary()

        wait_until(taken_over, "a handover", seconds=90)
        self._settled()

    def _some_key(self, primaries):
        """Of those that were written last, so that the fault meets live traffic."""
        heads = [
            (float(server.client.hget(key, "updated_at") or 0), server.port, key)
            for server in primaries
            for key in server.client.scan_iter("*}:head")
        ]
        models = [
            (0, server.port, key)
            for server in primaries
            for key in server.client.scan_iter("*model*")
        ]
        if choices := sorted(heads)[-2:] + models[:1]:
            _, port, key = self._luck.choice(choices)
            return next(server for server in primaries if server.port == port), key
        return None

    def _follower_of(self, primary):
        return next(
            server
            for server in self._servers
            if server.client.info("replication").get("master_port") == primary.port
        )

    def _settled(self):
        def agreed():
            primaries = [server for server in self._servers if server.is_primary()]
            followers = [server for server in self._servers if server not in primaries]
            views = {repr(sorted(_served(server))) for server in self._servers}
            healthy = all(
                b"cluster_state:ok" in server.cluster("INFO")
                and b"fail" not in server.cluster("NODES")
                for server in self._servers
            )
            in_sync = len(followers) == 3 and all(one.is_in_sync() for one in followers)
            return primaries if healthy and in_sync and len(views) == 1 else None

        return wait_until(agreed, "the cluster to settle", seconds=90)


def _served(server):
    return [
        (first, last, [node[1] for node in nodes])
        for first, last, *nodes in server.cluster("SLOTS")
    ]


class OneAddressFaults:
    """As with a hosted Redis: the address follows the primary, but open connections do not."""

    def __init__(self, luck, primary, follower):
        self._luck = luck
        self._primary, self._follower = primary, follower
        follower.client.replicaof(HOST, primary.port)
        wait_until(follower.is_in_sync, "the follower")
        self._address = Switchboard(iter(lambda: self._primary.port, None))
        self._url = f"redis://{self._address.address}"

    def __enter__(self):
        self._address.__enter__()
        return self._url

    def __exit__(self, *_):
        self._address.__exit__()

    def fail_over_behind_one_address(self):
        with redis.Redis(HOST, self._primary.port, protocol=2) as primary:
            primary.execute_command("FAILOVER")
        wait_until(self._primary.is_in_sync, "a failover")
        time.sleep(self._luck.uniform(0, 0.5))
        self._primary, self._follower = self._follower, self._primary
