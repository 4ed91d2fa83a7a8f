"""Live programs whose virtual hosts are on different machines."""

import json
import random
from hashlib import sha256

from cluster_case import CALM, ClusterCase
from runs import run_facts


class ProgramsTest(ClusterCase):
    def test_a_file_crosses_three_machines(self) -> None:
        self.need("nc")
        content = random.Random(1).randbytes(3_000_000)
        shared = self.network.folder / "payload"
        shared.write_bytes(content)
        send = f"hostname; until nc -N b 7000 <{shared}; do sleep 0.1; done"
        (self.folder / "ring.yaml").write_text(json.dumps({
            "duration": "120s",
            "defaults": {"link": {"rate": "100Mbps", "delay": "5ms"}},
            "nodes": [{"name": name, "domain": name} for name in ("a", "r", "b")],
            "links": [{"between": ["a", "r"]}, {"between": ["r", "b"], "loss": "0.1%"}],
            "programs": [
                {"host": host, "command": ["sh", "-c", line], "directory": "/"}
                for host, line in (("b", "nc -l 7000 | sha256sum"), ("a", send))]}))
        self.simulate("--mode", "conservative", *self.over_ssh("h1\nh2\nh3\n"), *CALM).expect(0)
        out = self.folder / "out"
        self.assertEqual({each["host"] for each in run_facts(out)["workers"]}, {"h1", "h2", "h3"})
        self.assertEqual((out / "programs/0.stdout").read_text().split()[0],
                         sha256(content).hexdigest())
        self.assertEqual((out / "programs/1.stdout").read_text(), "a\n")
