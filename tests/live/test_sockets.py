"""Sockets, names and clocks, as programs see them."""

import json
import shlex
import socket

from live_case import LiveCase, python, shell, two_hosts, until_done


class Sockets(LiveCase):
    def check_sockets(self, mode: str, *options: str) -> None:
        with socket.create_server(("127.0.0.1", 0)) as real:
            port = str(real.getsockname()[1])
            server = shlex.join(python("b", "servers.py")["command"])
            client = shlex.join(python("a", "socket_checks.py", port)["command"])
            self.run_live(two_hosts(shell("b", until_done(server)),
                                    shell("a", f"trap 'touch done' EXIT; {client}")),
                          mode, *options)
            real.setblocking(False)
            self.assertRaises(BlockingIOError, real.accept)
        self.assertRegex(self.output(1, "stderr"), r"Ran \d\d tests")

    def test_in_one_process(self) -> None:
        self.check_sockets("sequential")

    def test_across_three_workers(self) -> None:
        self.check_sockets("conservative")

    def test_with_all_domains_in_one_worker(self) -> None:
        self.check_sockets("conservative", "--workers", "1")


class Clocks(LiveCase):
    def test_every_wait_follows_the_ratio(self) -> None:
        # The first would end too early in real time if it were not scaled, the second far too late.
        for ratio, span_s in ((0.25, 0.025), (1000, 100)):
            scenario = two_hosts(python("a", "waits.py", str(span_s)), duration="60000s")
            self.run_live({**scenario, "time_ratio": ratio})
            for way, (real_s, steady_s, date_s) in json.loads(self.output(0)).items():
                with self.subTest(ratio=ratio, way=way):
                    self.assertGreater(real_s, 0.95 * span_s / ratio)
                    self.assertGreater(min(steady_s, date_s), 0.95 * span_s)
                    self.assertLess(max(steady_s, date_s), 1.001 * real_s * ratio)

    def test_a_run_that_falls_behind_names_a_ratio_that_holds(self) -> None:
        flood = {"type": "udp", "from": "a", "to": "b", "interval": "10us", "payload": 10}
        scenario = two_hosts(shell("a", "sleep 1000000", expect="running"), duration="2000s")
        said = self.run_live({**scenario, "flows": [flood], "time_ratio": 1000})
        self.assertRegex(said, r"fell behind the programs' clocks by up to .* would hold")
        self.assertTrue(self.report()["fell_behind"])
        self.assertLess(self.report()["holding_ratio"], 1000)

    def test_a_slow_host_limits_all_its_children(self) -> None:
        busy = "(while :; do :; done) & while :; do /bin/true; done"
        scenario = two_hosts(shell("a", busy, expect="running"), duration="2s")
        scenario["nodes"][0]["speed"] = "10%"
        self.run_live(scenario)
        self.assertLess(float(self.rows("programs.csv")[0]["cpu_s"]), 0.5)
