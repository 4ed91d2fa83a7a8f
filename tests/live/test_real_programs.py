"""Debian's own clients and servers, and the replay of what they send."""

import hashlib
import json
import random
import shlex
import sys
from typing import Any

from live_case import LiveCase, once_served, shell, two_hosts, until_done

HTTP_SERVER = shlex.join([sys.executable, "-m", "http.server", "80"])
NGINX = """
pid nginx.pid; error_log stderr; worker_processes 2; user root;
events {}
http { access_log off; sendfile on; client_body_temp_path .; proxy_temp_path .;
       fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .; server { listen 80; root .; } }
"""


def download(server: str) -> str:
    return once_served(f"curl -sSf -o copy http://{server}/file") + "; sha256sum <copy; touch done"


class RealPrograms(LiveCase):
    def offer(self, size: int) -> str:
        self.require("curl")
        data = random.Random(size).randbytes(size)
        (self.folder / "file").write_bytes(data)
        return hashlib.sha256(data).hexdigest()

    def test_a_download_over_a_lossy_path_and_its_replay(self) -> None:
        size = 100_000_000
        checksum = self.offer(size)
        scenario = two_hosts(shell("b", until_done(HTTP_SERVER)), shell("a", download("b")),
                             duration="2000s", loss=0.002)
        del scenario["nodes"][2]["speed"]
        for mode in ("conservative", "sequential"):
            self.run_live({**scenario, "time_ratio": 20}, mode)
            self.assertIn(checksum, self.output(1))
            self.assertGreater(self.flows()["programs:a>b"]["lost_packets"], 50)

        live_bytes = self.flows()["programs:a>b"]["received_bytes"]
        trace = self.rows("trace.csv")
        self.assertEqual(sum(int(row["bytes"]) + int(row["response_bytes"]) for row in trace),
                         live_bytes)
        self.fedsim("run", "out/replay.yaml", "--out", "again", "--mode", "federated")
        self.assertEqual(self.flows("again")["tcp:a>b"]["received_bytes"], live_bytes)
        self.assert_near(self.links("again")["b>r"]["sent_packets"],
                         self.links()["b>r"]["sent_packets"], 0.05)
        cut = self.fedsim("partition", "out/replay.yaml", "--domains", "2", "--profile", "out",
                          "--json", "--quiet")
        self.assertGreater(json.loads(cut)["cut_traffic"], 0)
        self.fedsim("report", "out")

    def test_a_download_outlives_a_failure_that_bgp_routes_around(self) -> None:
        checksum = self.offer(10_000_000)
        scenario: dict[str, Any] = {
            "duration": "600s", "time_ratio": 4, "series": "1s",
            "defaults": {"link": {"rate": "8Mbps", "delay": "5ms"}},
            "bgp": {"relationships": [{"peers": [10, 20]}, {"provider": 10, "customer": 100},
                                      {"provider": 20, "customer": 100},
                                      {"provider": 10, "customer": 200}], "mrai": "1s"},
            "igp": {"detection": "3s"},
            "events": [{"at": "16s", "link_down": ["as10", "as100"]}],
            "programs": [shell("as100", until_done(HTTP_SERVER)),
                         shell("as200", download("as100"), start="10s")],
        }
        for mode in ("sequential", "conservative"):
            self.run_live(scenario, mode)
            self.assertIn(checksum, self.output(1))
            self.assertGreater(self.flows()["programs:as200>as100"]["lost_link_down"], 0)
            self.assertGreater(self.links()["as100>as20"]["sent_packets"], 1000)
            seconds = [float(row["start_s"]) for row in self.rows("flow_series.csv")
                       if int(row["received_bytes"]) > 0]
            self.assertNotIn(18, seconds)

    def test_nginx_as_a_daemon_serves_200_programs_at_once(self) -> None:
        self.require("nginx")
        checksum = self.offer(20_000)
        (self.folder / "nginx.conf").write_text(NGINX)
        server = {"host": "b", "command": ["nginx", "-p", ".", "-c", "nginx.conf", "-e", "stderr"],
                  "expect": "running"}
        # Each client holds on until the run ends, so all are there together.
        fetch = once_served("curl -sSf http://b/file >copy$$") + "; sha256sum <copy$$; sleep 1000"
        scenario = two_hosts(server, duration="12s")
        for number in range(200):
            scenario["nodes"].append({"name": f"c{number}", "domain": "east"})
            scenario["links"].append({"between": [f"c{number}", "a"]})
            scenario["programs"].append(shell(f"c{number}", fetch, expect="running"))
        self.run_live(scenario)
        for number in range(1, 201):
            self.assertIn(checksum, self.output(number))

    def test_iperf3_is_held_to_its_window_and_counts_lost_datagrams(self) -> None:
        self.require("iperf3", "nc")
        clients = [once_served("nc -z b 5202"), "iperf3 -c b -t 2 -w 32K -J >tcp.json",
                   "iperf3 -c b -p 5203 -t 1 -u -b 40M -J >udp.json"]
        servers = "iperf3 -s -D; iperf3 -s -D -p 5203; sleep 0.5; nc -lk 5202"
        self.run_live(two_hosts(shell("b", servers, expect="running"),
                                shell("a", "; ".join(clients)), duration="7s", rate="20Mbps",
                                queue=100))
        tcp = json.loads((self.folder / "tcp.json").read_text())["end"]["sum_received"]
        self.assertLess(tcp["bytes"], 32768 * (tcp["seconds"] / 0.02 + 10))
        self.assertGreater(tcp["bytes"], 32768)
        udp = json.loads((self.folder / "udp.json").read_text())["end"]["sum"]
        self.assertGreater(udp["lost_packets"], 0)
        self.fedsim("run", "out/replay.yaml", "--out", "again", "--mode", "sequential")
        self.assert_near(self.flows("again")["udp:a>b"]["sent_packets"], udp["packets"], 0.01)

    def test_nc_talks_over_radios(self) -> None:
        self.require("nc")
        self.run_live({
            "duration": "60s",
            "radio": {"nodes": [{"name": name, "at": [200 * at, 0]}
                                for at, name in enumerate("amb")]},
            "programs": [{"host": "b", "command": ["nc", "-ld", "5000"]},
                         shell("a", once_served("echo over the air | nc -N b 5000"))]})
        self.assertEqual(self.output(0), "over the air\n")
