"""Stands between a desk and the test server, on loopback, and can lose a COMMIT or its answer."""

import contextlib
import socket
import threading


class Relay:
    def __init__(self, port):
        self._port, self._losing, self._stays_down = port, None, False
        self.is_down = False
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def url(self, direct):
        return direct.replace(f":{self._port}/", f":{self.port}/")

    def lose(self, what, stay_down=False):
        """`what` is "commit" or "answer", and applies to the next transaction that writes."""
        self._losing, self._stays_down = what, stay_down

    def close(self):
        for one in self._sockets:
            _cut(one)

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                desk, _ = self._listener.accept()
                try:
                    if self.is_down:
                        raise ConnectionRefusedError
                    server = socket.create_connection(("127.0.0.1", self._port))
                except OSError:
                    _cut(desk)
                    continue
                for one in (desk, server):
                    one.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._sockets += [desk, server]
                for ends in ((desk, server, "commit"), (server, desk, "answer")):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, target, direction):
        with contextlib.suppress(OSError):
            while (data := source.recv(65536)) and not self.is_down:
                if self._losing == direction and b"COMMIT\x00" in data:
                    self._losing, self.is_down = None, self._stays_down
                    break
                target.sendall(data)
        _cut(source)
        _cut(target)


def _cut(one):
    with contextlib.suppress(OSError):
        one.shutdown(socket.SHUT_RDWR)
    one.close()
