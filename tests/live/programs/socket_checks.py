"""A live client on the host 'a', which checks its sockets against the services on 'b'.

The path takes 10 ms each way. Times have only lower bounds, so a busy machine passes too.
"""

import ctypes
import errno
import fcntl
import hashlib
import json
import os
import platform
import random
import select
import socket
import subprocess
import sys
import termios
import time
import unittest

from servers import DIGEST, ECHO, FORKED, HALF, RESET, SLEEPY, WHO

ROUND_TRIP_S = 0.02


def read_all(link: socket.socket) -> bytes:
    link.shutdown(socket.SHUT_WR)
    return b"".join(iter(lambda: link.recv(65536), b""))


class Checks(unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        # One socket tries again and again, as on Linux.
        with socket.socket() as link:
            while link.connect_ex(("b", ECHO)) != 0:
                time.sleep(0.05)

    def connect(self, port: int) -> socket.socket:
        return self.enterContext(socket.create_connection(("b", port)))

    def test_names_and_addresses_are_virtual(self) -> None:
        with open(os.environ["FEDSIM_HOSTS"]) as file:
            hosts = {host["name"]: host for host in json.load(file)["hosts"]}
        self.assertEqual((socket.gethostname(), platform.node()), ("a", "a"))
        self.assertEqual((hosts["a"]["speed"], hosts["b"]["speed"]), (None, 2))
        self.assertEqual(socket.gethostbyname("B."), hosts["b"]["address"])
        self.assertEqual(socket.gethostbyaddr(hosts["b"]["address"])[0], "b")
        self.assertEqual(socket.getnameinfo((hosts["r"]["address"], 80), 0)[0], "r")
        link = self.connect(WHO)
        self.assertEqual(link.getsockname()[0], hosts["a"]["address"])
        self.assertEqual(read_all(link).decode(), repr((link.getsockname(), link.getpeername())))
        with self.assertRaises(socket.gaierror) as failure:
            socket.getaddrinfo("nowhere.invalid", 80)
        self.assertEqual(failure.exception.errno, socket.EAI_NONAME)

    def test_connecting_takes_a_round_trip_with_each_way_to_wait(self) -> None:
        def by_select(link: socket.socket) -> None:
            select.select([], [link], [])

        def by_poll(link: socket.socket) -> None:
            poller = select.poll()
            poller.register(link, select.POLLOUT)
            poller.poll()

        def by_epoll(link: socket.socket) -> None:
            with select.epoll() as poller:
                poller.register(link, select.EPOLLOUT | select.EPOLLET)
                poller.poll()

        for wait in (by_select, by_poll, by_epoll):
            for port, error in ((ECHO, 0), (9, errno.ECONNREFUSED)):
                with self.subTest(wait=wait, port=port), socket.socket() as link:
                    link.setblocking(False)
                    self.assertEqual(link.connect_ex(("b", port)), errno.EINPROGRESS)
                    wait(link)
                    self.assertEqual(link.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR), error)
        began = time.monotonic()
        for _ in range(20):
            self.connect(ECHO)
        self.assertGreater(time.monotonic() - began, 15 * ROUND_TRIP_S)

    def test_bytes_arrive_whole_after_a_half_close(self) -> None:
        data = random.Random(1).randbytes(1_000_000)
        link = self.connect(DIGEST)
        link.sendall(data)
        self.assertEqual(read_all(link), hashlib.sha256(data).digest())

    def test_a_reader_that_sleeps_holds_the_writer_back(self) -> None:
        data = random.Random(2).randbytes(2_000_000)
        link = self.connect(SLEEPY)
        began = time.monotonic()
        link.sendall(data)
        self.assertGreater(time.monotonic() - began, 1.5)  # Alone, the path needs 0.7 s.
        self.assertEqual(read_all(link), hashlib.sha256(data).digest())

    def test_a_socket_survives_fork_and_exec(self) -> None:
        link = self.connect(FORKED)
        link.sendall(b"quiet")
        self.assertEqual(read_all(link), b"QUIET")

    def test_a_reset_is_an_error(self) -> None:
        link = self.connect(RESET)
        link.sendall(b"x")
        self.assertRaises(ConnectionResetError, link.recv, 1)

    def test_a_half_close_is_no_reset_even_without_lingering(self) -> None:
        with self.connect(HALF).makefile("rb") as stream:
            self.assertEqual(len(stream.read()), 100_000)

    def test_a_waiting_datagram_has_its_own_size(self) -> None:
        with socket.socket(type=socket.SOCK_DGRAM) as link:
            link.sendto(b"hello", ("b", ECHO))
            select.select([link], [], [])
            size = fcntl.ioctl(link, termios.FIONREAD, bytes(4))
            self.assertEqual(int.from_bytes(size, sys.byteorder), 5)

    def test_datagrams_keep_their_bounds_and_sender(self) -> None:
        with socket.socket(type=socket.SOCK_DGRAM) as link:
            for data in (b"", b"one", bytes(60_000)):
                link.sendto(data, ("b", ECHO))
                self.assertEqual(link.recvfrom(65536), (data, (socket.gethostbyname("b"), ECHO)))
            link.connect(("b", ECHO))
            os.write(link.fileno(), b"plain")
            self.assertEqual(os.read(link.fileno(), 100), b"plain")
            self.assertRaises(OSError, link.send, bytes(66_000))

    def test_each_host_has_its_own_ports_and_loopback(self) -> None:
        with socket.create_server(("127.0.0.1", ECHO)) as listener:
            self.assertRaises(OSError, socket.create_server, ("", ECHO))
            self.assertRaises(OSError, socket.create_server, ("b", 80))
            self.assertRaises(ConnectionRefusedError, socket.create_connection, ("a", ECHO))
            with socket.create_connection(("localhost", ECHO)) as near:
                with listener.accept()[0] as far:
                    near.sendall(b"here")
                    self.assertEqual(far.recv(10), b"here")
        socket.create_server(("", ECHO)).close()

    def test_the_real_machine_is_out_of_reach(self) -> None:
        real = ("127.0.0.1", int(sys.argv[1]))  # The test itself listens there.
        self.assertRaises(ConnectionRefusedError, socket.create_connection, real)
        self.assertRaises(OSError, socket.socket, socket.AF_INET6)
        libc = ctypes.CDLL("libc.so.6", use_errno=True)  # This goes past the preloaded library.
        self.assertEqual(libc.socket(socket.AF_INET, socket.SOCK_STREAM, 0), -1)
        self.assertEqual(ctypes.get_errno(), errno.EAFNOSUPPORT)

    def test_a_child_with_its_own_environment_stays_virtual(self) -> None:
        nothing: dict[str, str] = {}
        self.assertEqual(subprocess.check_output(["/bin/uname", "-n"], env=nothing), b"a\n")
        by_list = ("import ctypes; ctypes.CDLL(None).execle("
                   "b'/bin/uname', b'uname', b'-n', None, (ctypes.c_char_p * 1)())")
        self.assertEqual(subprocess.check_output([sys.executable, "-c", by_list]), b"a\n")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
