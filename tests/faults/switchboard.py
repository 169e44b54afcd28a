"""A TCP relay that spreads connections over the replicas, and breaks them to order."""

import itertools
import socket
import threading
from contextlib import suppress

HOST = "127.0.0.1"
SMALLEST_REPLY = 50  # HTTP/2's pings and window updates are shorter


class Switchboard:
    def __init__(self, ports):
        """A list of ports to take in turn, or an iterator that gives each connection its own."""
        self._ports = itertools.cycle(ports) if isinstance(ports, list) else ports
        self._listener = socket.create_server((HOST, 0))
        self._lines = {}  # from a client's socket to its replica's port
        self._cuts = threading.Semaphore(0)
        self.replies_cut = 0
        self.address = f"{HOST}:{self._listener.getsockname()[1]}"

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        _hang_up(self._listener)
        self._listener.close()
        self.disconnect()

    def cut_replies(self, count):
        """The next replies arrive only in part, after the replica has done the work."""
        self._cuts.release(count)

    def disconnect(self, port=None):
        for client, connected_to in self._lines.copy().items():
            if port in (None, connected_to):
                _hang_up(client)

    def _accept(self):
        with suppress(OSError):
            while True:
                line = (self._listener.accept()[0], next(self._ports))
                threading.Thread(target=self._connect, args=line, daemon=True).start()

    def _connect(self, client, port):
        with client, suppress(OSError), socket.create_connection((HOST, port)) as replica:
            self._lines[client] = port
            requests = threading.Thread(target=self._copy, args=(client, replica), daemon=True)
            requests.start()
            self._copy(replica, client, replies=True)
            requests.join()
            del self._lines[client]

    def _copy(self, source, target, replies=False):
        with suppress(OSError):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            greeting = True
            while data := source.recv(1 << 16):
                is_reply = replies and not greeting and len(data) >= SMALLEST_REPLY
                if is_reply and self._cuts.acquire(blocking=False):
                    self.replies_cut += 1
                    target.sendall(data[: len(data) // 2])
                    break
                target.sendall(data)
                greeting = False
        _hang_up(source)
        _hang_up(target)


def _hang_up(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
