"""The faults. Each public method does one, and returns once what it broke is running again."""

import resource
import signal
import time

import redis

from tests import redis_servers
from tests.redis_servers import HOST, SERVICE, wait_until
from tests.servers import Server


class Replica(Server):
    def __init__(self, directory, **options):
        super().__init__(directory, **options)
        self.port = redis_servers.free_port()  # one that nothing takes while the replica is down
        self.address = f"{HOST}:{self.port}"


class ReplicaFaults:
    def __init__(self, luck, replicas, switchboard):
        self._luck = luck
        self._replicas = replicas
        self._switchboard = switchboard

    def kill_replica(self):
        self._luck.choice(self._replicas).restart()

    def drain_replica(self):
        replica = self._luck.choice(self._replicas)
        assert replica.stop() == 0, replica.log()
        replica.start()

    def pause_replica(self):
        """Its clients go elsewhere, and it wakes with their requests still in hand."""
        replica = self._luck.choice(self._replicas)
        replica.process.send_signal(signal.SIGSTOP)
        time.sleep(0.1)
        self._switchboard.disconnect(replica.port)
        time.sleep(self._luck.uniform(0.1, 0.8))
        replica.process.send_signal(signal.SIGCONT)

    def cut_replies(self):
        self._switchboard.cut_replies(self._luck.randint(2, 5))


class ReplicaAndDiskFaults(ReplicaFaults):
    def refuse_writes_to_disk(self):
        """As a full disk would, for a moment. Needs Linux."""
        if not hasattr(resource, "prlimit"):
            return
        for limit, pause in (0, self._luck.uniform(0.2, 1.5)), (resource.RLIM_INFINITY, 0):
            for replica in self._replicas:
                limits = limit, resource.RLIM_INFINITY
                resource.prlimit(replica.process.pid, resource.RLIMIT_FSIZE, limits)
            time.sleep(pause)


class ReplicaAndCheckpointFaults(ReplicaFaults):
    def __init__(self, luck, replicas, switchboard, deployment):
        super().__init__(luck, replicas, switchboard)
        self._sentinel = deployment.sentinels[0].client

    def damage_checkpoints(self):
        """Between a replica's writing them at shutdown and its reading them at its return."""
        replica = self._luck.choice(self._replicas)
        assert replica.stop() == 0, replica.log()
        way = self._luck.choice([_flip_a_bit, _cut_short, _swap_columns])
        wait_until(lambda: self._damage(way), "a checkpoint to damage")
        replica.start()

    def _damage(self, way):
        port = self._sentinel.sentinel_master(SERVICE)["port"]
        damaged = 0
        with redis.Redis(HOST, port, protocol=2, socket_timeout=1) as primary:
            for key in primary.scan_iter("*:checkpoints"):
                if changes := way(primary.hgetall(key)):
                    primary.hset(key, mapping=changes)
                    damaged += 1
        return damaged


def _pieces(fields):
    return {name: data for name, data in fields.items() if name.endswith(b":1") and data}


def _flip_a_bit(fields):
    return {name: data[:-1] + bytes([data[-1] ^ 1]) for name, data in _pieces(fields).items()}


def _cut_short(fields):
    return {name: data[: len(data) // 2 + 1] for name, data in _pieces(fields).items()}


def _swap_columns(fields):
    """The checksums still hold, so only the kernel can tell."""
    names = [name for name in fields if name.startswith(b"name:")]
    return dict(zip(names, [fields[name] for name in reversed(names)], strict=True))


class RedisFaults:
    """For a primary, its one follower and a sentinel."""

    def __init__(self, luck, deployment):
        self._luck = luck
        self._servers = deployment.servers
        self._sentinel = deployment.sentinels[0].client

    def drop_redis_connections(self):
        primary, _ = self._settled()
        for _ in range(10):
            primary.client.client_kill_filter(_type="normal", skipme=True)
            time.sleep(self._luck.uniform(0, 0.03))

    def restart_redis(self):
        server = self._luck.choice(self._settled())
        server.kill()
        server.start()
        self._settled()

    def fail_over_from_killed_primary(self):
        primary, follower = self._settled()
        primary.kill()
        self._await_promotion(follower)
        primary.start()
        self._settled()

    def fail_over_from_paused_primary(self):
        """The old primary wakes unaware, and takes writes that will be thrown away."""
        primary, follower = self._settled()
        primary.pause()
        self._await_promotion(follower)
        primary.resume()
        time.sleep(self._luck.uniform(0.2, 1))
        self._settled()

    def fail_over_to_stale_follower(self):
        """Whatever the primary took while it was alone is lost."""
        primary, follower = self._settled()
        follower.kill()
        time.sleep(self._luck.uniform(1, 1.5))
        primary.kill()
        follower.start()
        self._await_promotion(follower)
        primary.start()
        self._settled()

    def _await_promotion(self, follower):
        wait_until(
            lambda: self._sentinel.sentinel_master(SERVICE)["port"] == follower.port,
            "a failover",
            seconds=90,
        )

    def _settled(self):
        return wait_until(self._primary_and_follower, "Redis to settle", seconds=90)

    def _primary_and_follower(self):
        state = self._sentinel.sentinel_master(SERVICE)
        if state["flags"] != "master":
            return None
        follower, primary = sorted(self._servers, key=lambda one: one.port == state["port"])
        if follower.is_primary():
            # The sentinel would do this itself, some ten seconds later.
            follower.client.replicaof(HOST, primary.port)
            follower.client.config_rewrite()
        (seen,) = self._sentinel.sentinel_slaves(SERVICE)
        ready = primary.is_primary() and follower.is_in_sync() and seen["flags"] == "slave"
        return (primary, follower) if ready else None


def faults_of(source):
    return [getattr(source, name) for name in dir(source) if not name.startswith("_")]
