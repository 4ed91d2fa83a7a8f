"""A live server with a service on each port. It uses threads, and forks for one of them."""

import hashlib
import os
import socket
import struct
import threading
import time
from collections.abc import Callable

ECHO, DIGEST, WHO, RESET, FORKED, SLEEPY, HALF = range(7000, 7007)


def echo(link: socket.socket) -> None:
    while data := link.recv(65536):
        link.sendall(data)


def digest(link: socket.socket) -> None:
    total = hashlib.sha256()
    while data := link.recv(65536):
        total.update(data)
    link.sendall(total.digest())


def who(link: socket.socket) -> None:
    link.sendall(repr((link.getpeername(), link.getsockname())).encode())


def reset(link: socket.socket) -> None:
    link.recv(1)
    link.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))


def half(link: socket.socket) -> None:
    link.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    link.sendall(bytes(100_000))
    link.shutdown(socket.SHUT_WR)
    link.recv(1)


def forked(link: socket.socket) -> None:
    if os.fork() == 0:
        os.dup2(link.fileno(), 0)
        os.dup2(link.fileno(), 1)
        os.execvp("tr", ["tr", "a-z", "A-Z"])


def sleepy(link: socket.socket) -> None:
    time.sleep(2)
    digest(link)


def serve(listener: socket.socket, service: Callable[[socket.socket], None]) -> None:
    def serve_one(link: socket.socket) -> None:
        with link:
            service(link)

    while True:
        threading.Thread(target=serve_one, args=(listener.accept()[0],)).start()


def main() -> None:
    datagrams = socket.socket(type=socket.SOCK_DGRAM)
    datagrams.bind(("", ECHO))
    for port, service in {DIGEST: digest, WHO: who, RESET: reset, FORKED: forked, SLEEPY: sleepy,
                          HALF: half, ECHO: echo}.items():
        listener = socket.create_server(("", port))
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
        threading.Thread(target=serve, args=(listener, service)).start()
    while True:
        datagrams.sendto(*datagrams.recvfrom(65536))


if __name__ == "__main__":
    main()
