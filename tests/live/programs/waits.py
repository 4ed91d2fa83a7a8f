"""A live program that waits in many ways. It prints how long each took, by both kinds of clock."""

import ctypes
import json
import select
import signal
import socket
import struct
import sys
import threading
import time
from collections.abc import Callable

SPAN_S = float(sys.argv[1])


def real_s() -> float:
    """The C library's own function goes past the preloaded one."""
    now = (ctypes.c_long * 2)()
    ctypes.CDLL("libc.so.6").clock_gettime(time.CLOCK_MONOTONIC, now)
    return float(now[0] + now[1] / 1e9)


def by_timer() -> None:
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
    signal.setitimer(signal.ITIMER_REAL, SPAN_S)
    signal.sigwait([signal.SIGALRM])


def by_socket() -> None:
    with socket.socket(type=socket.SOCK_DGRAM) as link:
        link.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO,
                        struct.pack("ll", *divmod(round(SPAN_S * 1e6), 10**6)))
        try:
            link.recv(1)
        except BlockingIOError:
            pass


WAYS: dict[str, Callable[[], object]] = {
    "sleep": lambda: time.sleep(SPAN_S),
    "select": lambda: select.select([], [], [], SPAN_S),
    "poll": lambda: select.poll().poll(1000 * SPAN_S),
    "epoll": lambda: select.epoll().poll(SPAN_S),
    "lock": lambda: threading.Event().wait(SPAN_S),
    "signal": lambda: signal.sigtimedwait([signal.SIGUSR1], SPAN_S),
    "c11": lambda: ctypes.CDLL(None).thrd_sleep(
        struct.pack("ll", *divmod(round(SPAN_S * 1e9), 10**9)), None),
    "timer": by_timer,
    "socket": by_socket,
}

if __name__ == "__main__":
    spans = {}
    for name, wait in WAYS.items():
        before = (real_s(), time.monotonic(), time.time())
        wait()
        date, steady, real = time.time(), time.monotonic(), real_s()
        spans[name] = (real - before[0], steady - before[1], date - before[2])
    print(json.dumps(spans))
