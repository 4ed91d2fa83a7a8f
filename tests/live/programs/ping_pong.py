"""A live program that bounces 64 bytes off the echo service on 'b', and prints the median time."""

import socket
import statistics
import sys
import time

from servers import ECHO

if __name__ == "__main__":
    kind = socket.SOCK_STREAM if sys.argv[1] == "tcp" else socket.SOCK_DGRAM
    with socket.socket(type=kind) as link:
        link.connect(("b", ECHO))
        times = []
        for _ in range(int(sys.argv[2])):
            began = time.monotonic()
            link.send(bytes(64))
            link.recv(64)
            times.append(time.monotonic() - began)
    print(statistics.median(times))
