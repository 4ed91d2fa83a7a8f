"""ns-3 as a domain, against fedsim's own models."""

import shutil
import subprocess
import unittest
from typing import Any

from foreign_case import EXAMPLES, ForeignCase, chain, flow
from user_case import program, read_table

NS3 = {"simulator": "ns3"}
NARROW = {"rate": "3Mbps", "queue": 20}
CROSSING = [flow("bulk", "tcp"), flow("call", "udp", payload=160, interval="20ms"),
            flow("answer", "udp", "d", "a", payload=160, interval="20ms", arrivals="poisson")]


@unittest.skipUnless(program("fedsim-ns3").exists(), "libns3-dev is not installed")
class Ns3(ForeignCase):
    def test_it_conforms(self) -> None:
        self.assertNotIn("skipped", self.fedsim("conform", "ns3", "--worker-timeout", "60s"))

    def test_fedsim_does_not_link_it_and_says_when_it_is_missing(self) -> None:
        self.assertNotIn(b"libns3", subprocess.check_output(["ldd", program("fedsim")]))
        alone = shutil.copy(program("fedsim"), self.folder)
        self.write(chain(CROSSING), b=NS3)
        done = subprocess.run([alone, "run", "s.yaml", "--out", "out"], cwd=self.folder,
                              env={"PATH": ""}, capture_output=True, text=True)
        self.assertEqual(done.returncode, 2)
        self.assertIn("libns3-dev", done.stderr)

    def test_a_bottleneck_inside_or_outside_gives_fedsims_results(self) -> None:
        for place in "bc":
            with self.subTest(place):
                self.write(chain(CROSSING, "15s", **{place: NARROW}), b=NS3)
                self.run_scenario()
                self.assertEqual(self.simulators(), ["fedsim", "ns3", "fedsim", "fedsim"])
                self.assert_like_sequential(0.05, "goodput_bps", "mean_delay_s")

    def test_transfers_and_web_clients_run_on_its_tcp(self) -> None:
        self.write(chain([flow("file", "tcp", bytes="200kB", window="16KiB"),
                          flow("short", "transfers", bytes="8kB", interval="200ms"),
                          flow("web", "web", bytes="8kB", think="100ms"),
                          flow("brief", "tcp", window="16KiB", stop="2s")]),
                   b={**NS3, "tcp": "all"})
        self.run_scenario()
        self.assert_like_sequential(0.05, "received_bytes", "mean_delay_s")
        self.assert_near(self.flows()["file"]["completion_s"],
                         self.flows("exact")["file"]["completion_s"], 0.05)
        rows = [read_table(self.folder / out / "transfers.csv", "flow", "start_s")
                for out in ("out", "exact")]
        self.assert_near(len(rows[0]), len(rows[1]), 0.03)

    def test_queues_that_mark_lose_nothing(self) -> None:
        cases: list[tuple[dict[str, Any], dict[str, Any]]] = [
            ({"discipline": "codel", "ecn": True}, {"ecn": True}),
            ({"mark_threshold": 10}, {"congestion": "dctcp"})]
        for queue, tcp in cases:
            with self.subTest(queue):
                self.write(chain([flow("bulk", "tcp", **tcp)], b={"rate": "3Mbps", **queue}), b=NS3)
                self.run_scenario()
                self.assertEqual(self.flows()["bulk"]["lost_packets"], 0)
                self.assertLess(self.flows()["bulk"]["mean_delay_s"], 0.1)
                self.assert_like_sequential(0.1, "goodput_bps")

    def test_results_do_not_depend_on_the_workers(self) -> None:
        self.write(chain(CROSSING, "2s", b=NARROW, c={"loss": 0.01}), b=NS3, c=NS3)
        self.run_scenario()
        self.run_scenario("--workers", "1", out="packed")
        self.assertEqual(self.flows("packed"), self.flows())

    def test_an_own_model_decides_the_results(self) -> None:
        # Fair queueing lets a light flow pass the downloads' queue.
        words = ("run", str(EXAMPLES / "ns3.yaml"), "--duration", "3s", "--worker-timeout", "60s")
        self.fedsim(*words, "--out", "plain")
        self.fedsim(*words, "--out", "out", "--set", f"domains.east.program={program('fq_codel')}")
        self.assertGreater(self.flows("plain")["call"]["mean_delay_s"], 0.035)
        self.assertLess(self.flows()["call"]["mean_delay_s"], 0.018)

    def test_what_it_cannot_model_is_an_error(self) -> None:
        self.write(chain(CROSSING, b={"queue": 0}), b=NS3)
        self.run_scenario(status=1, says=("domain 'b'", "queue: 0"))
