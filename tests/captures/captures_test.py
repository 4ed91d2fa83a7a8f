"""Read fedsim's captures with tshark. Usage: captures_test.py FEDSIM [-k PATTERN]

Exits with 77 where tshark is missing, which CTest counts as skipped.
"""

import csv
import shutil
import subprocess
import sys
import tempfile
import unittest
from collections import Counter
from pathlib import Path

SKIPPED = 77
CHECKSUMS = [word for layer in ("ip", "tcp", "udp")
             for word in ("-o", f"{layer}.check_checksum:TRUE")]

# The captured link is a border, and the worst link lies in a third domain.
ROW = """
duration: 8s
defaults: {link: {rate: 20Mbps, delay: 3ms}}
nodes:
  - {name: a, domain: A}
  - {name: '=b,"/..', domain: B}
  - {name: c, domain: C}
  - {name: d, domain: D}
links:
  - {between: [a, '=b,"/..'], pcap: true, netflow: true}
  - {between: ['=b,"/..', c], netflow: true}
  - {between: [c, d], rate: 5Mbps, queue: 20, netflow: true}
flows:
  - {name: big, type: tcp, from: a, to: d, bytes: 1MB, window: 300KB}
  - {name: '=1+1', type: udp, from: d, to: a, payload: 333, interval: 10ms, stop: 4s}
  - {name: short, type: transfers, from: a, to: d, bytes: 9KB, interval: 200ms, stop: 4s}
"""

ROUTERS = """
duration: 20s
nodes: [{name: a, as: 1}, {name: b, as: 2}, {name: c, as: 3}]
links:
  - {between: [a, b], rate: 2Mbps, discipline: red, queue: 30, ecn: true}
  - {between: [b, c], pcap: true, netflow: true}
bgp: {policy: shortest_path, mrai: 1s}
flows: [{name: f, type: tcp, from: a, to: c, start: 8s, bytes: 1MB, ecn: true}]
"""


class Captures(unittest.TestCase):
    program: Path

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="fedsim-")))

    def run_fedsim(self, scenario: str, mode: str, *options: str) -> tuple[Path, str]:
        (self.folder / "s.yaml").write_text(scenario)
        done = subprocess.run([str(self.program), "run", "s.yaml", "--mode", mode, "--out", mode,
                               "--workers", "2", "--quiet", *options],
                              cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return self.folder / mode, done.stderr

    def tshark(self, out: Path, *words: str) -> list[str]:
        [file] = (out / "pcap").iterdir()
        return subprocess.run(["tshark", "-n", "-r", str(file), *CHECKSUMS, *words], check=True,
                              capture_output=True, text=True).stdout.splitlines()

    def packets(self, out: Path, *names: str) -> list[dict[str, str]]:
        """Also checks that no packet is malformed or has a wrong checksum."""
        names += ("_ws.malformed", "ip.checksum.status", "tcp.checksum.status",
                  "udp.checksum.status")
        lines = self.tshark(out, "-T", "fields", *(f"-e{name}" for name in names))
        packets = [dict(zip(names, line.split("\t"))) for line in lines]
        for packet in packets:
            self.assertEqual((packet["_ws.malformed"], packet["ip.checksum.status"]), ("", "1"))
            self.assertNotIn("0", (packet["tcp.checksum.status"], packet["udp.checksum.status"]))
        return packets

    @staticmethod
    def table(file: Path) -> list[dict[str, str]]:
        with file.open(newline="") as text:
            return list(csv.DictReader(text))

    def test_tshark_reads_every_packet_and_follows_a_stream(self) -> None:
        for mode in ("sequential", "federated"):
            with self.subTest(mode):
                out, _ = self.run_fedsim(ROW, mode)
                packets = self.packets(out, "frame.time_epoch", "udp.length", "tcp.stream",
                                       "tcp.dstport", "tcp.options.sack_le", "frame.protocols")
                times = [float(packet["frame.time_epoch"]) for packet in packets]
                self.assertEqual(times, sorted(times))
                self.assertEqual(sum(packet["udp.length"] == "341" for packet in packets), 400)
                self.assertTrue(any(packet["tcp.options.sack_le"] for packet in packets))
                self.assertLessEqual({packet["frame.protocols"].removesuffix(":data")
                                      for packet in packets}, {"raw:ip:tcp", "raw:ip:udp"})
                streams = {packet["tcp.stream"] for packet in packets} - {""}
                self.assertEqual(len(streams), len(self.table(out / "transfers.csv")))
                big = next(packet for packet in packets if packet["tcp.dstport"] == "41200")
                data = self.tshark(out, "-q", "-z", f"follow,tcp,raw,{big['tcp.stream']}")
                self.assertEqual(sum(len(line) // 2 for line in data if set(line) == {"0"}), 10**6)

    def test_records_add_up_to_the_links_and_to_what_tshark_counts(self) -> None:
        out, _ = self.run_fedsim(ROW, "sequential", "--duration", "1.5s")
        records = self.table(out / "flow_records.csv")
        for link in self.table(out / "links.csv"):
            self.assertEqual(sum(int(record["packets"]) for record in records
                                 if (record["from"], record["to"]) == (link["from"], link["to"])),
                             int(link["sent_packets"]))
        seen = Counter((packet["ip.src"], packet["tcp.srcport"] + packet["udp.srcport"],
                        packet["tcp.dstport"] + packet["udp.dstport"])
                       for packet in self.packets(out, "ip.src", "tcp.srcport", "udp.srcport",
                                                  "tcp.dstport", "udp.dstport"))
        self.assertEqual(seen, {
            (record["source"], record["source_port"], record["destination_port"]):
                int(record["packets"]) for record in records if record["link"] == "0"})
        self.assertFalse([field for record in records for field in record.values()
                          if field.startswith("=")])

    def test_exact_modes_agree_and_capturing_changes_nothing(self) -> None:
        for scenario in (ROW, ROUTERS):
            first, _ = self.run_fedsim(scenario, "sequential")
            second, _ = self.run_fedsim(scenario, "conservative", "--checkpoint-every", "3s")
            for file in (first / "flow_records.csv", *(first / "pcap").iterdir()):
                twin = second / file.relative_to(first)
                self.assertTrue(file.read_bytes() == twin.read_bytes())
            second, _ = self.run_fedsim(scenario, "conservative", "--set", "links.*.pcap=false",
                                        "--set", "links.*.netflow=false")
            self.assertFalse((second / "pcap").exists() or (second / "flow_records.csv").exists())
            for name in ("flows.csv", "links.csv"):
                self.assertEqual((first / name).read_text(), (second / name).read_text())

    def test_sessions_and_marks_appear(self) -> None:
        for mode in ("sequential", "federated"):
            with self.subTest(mode):
                out, _ = self.run_fedsim(ROUTERS, mode)
                packets = self.packets(out, "tcp.dstport", "tcp.flags", "ip.dsfield.ecn", "ip.ttl")
                self.assertEqual((packets[0]["tcp.dstport"], packets[0]["tcp.flags"]),
                                 ("179", "0x0002"))
                self.assertEqual({packet["ip.ttl"] for packet in packets
                                  if packet["tcp.dstport"] == "41200"}, {"63"})
                self.assertEqual(sum(packet["ip.dsfield.ecn"] == "3" for packet in packets),
                                 int(self.table(out / "links.csv")[0]["marked_packets"]))

    def test_a_file_ends_at_its_limit(self) -> None:
        out, warnings = self.run_fedsim(ROW, "sequential", "--set", "links.0.pcap=50")
        self.assertIn("ends at its limit", warnings)
        senders = Counter(packet["ip.src"] for packet in self.packets(out, "ip.src"))
        self.assertEqual(max(senders.values()), 50)


if __name__ == "__main__":
    if not shutil.which("tshark"):
        print("Skipped: no tshark, which is also the name of Debian's package.")
        sys.exit(SKIPPED)
    Captures.program = Path(sys.argv.pop(1)).resolve()
    unittest.main()
