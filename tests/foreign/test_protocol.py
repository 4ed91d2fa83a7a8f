"""Any program as a domain: the example in Python, its faults, and what cannot be combined."""

import json
import sys
from pathlib import Path
from typing import Any

from foreign_case import EXAMPLES, HERE, ForeignCase, chain, flow, python_domain

FIFO = EXAMPLES / "fifo_domain.py"
FAULTY = HERE / "faulty_domain.py"


def datagrams(**inner: Any) -> dict[str, Any]:
    """4 Mbps from a to d, and a little on the way back."""
    return chain([flow("there", "udp", payload=972, interval="2ms", arrivals="poisson"),
                  flow("back", "udp", "d", "a", payload=100, interval="20ms")], **inner)


class AnyProgram(ForeignCase):
    def test_the_example_conforms_and_a_faulty_one_does_not(self) -> None:
        output = self.fedsim("conform", sys.executable, "--", "-B", str(FIFO))
        self.assertEqual((output.count("ok "), output.count("skipped")), (9, 3))
        self.fedsim("conform", sys.executable, "--", "-B", str(FAULTY), "no_roll_back", status=1,
                    says=("FAILED   roll_back", "ok       random loss"))
        self.fedsim("conform", sys.executable, "--", "-B", str(FAULTY), "half_rate", status=1,
                    says=("delay_s is 0.26, and should be 0.18",))

    def test_its_bottleneck_gives_the_sequential_results_in_every_period(self) -> None:
        self.write({**datagrams(b={"rate": "3Mbps", "queue": 20}), "series": "150ms"},
                   b=python_domain(FIFO))
        self.run_scenario()
        self.assertEqual(self.simulators(), ["fedsim", "fifo", "fedsim", "fedsim"])
        self.assert_like_sequential(0.01, "received_packets", "mean_delay_s")
        for name, exact in self.links("exact").items():
            self.assert_near(self.links()[name]["utilization"], exact["utilization"], 0.03, name)
        series = [(self.folder / out / "flow_series.csv").read_text() for out in ("out", "exact")]
        self.assertEqual(series[0].count("\n"), series[1].count("\n"))

    def test_its_own_model_decides_even_where_the_scenario_foresees_no_congestion(self) -> None:
        self.write(datagrams(b={"rate": "6Mbps", "queue": 20}),
                   b=python_domain(FAULTY, "half_rate"))
        self.run_scenario()
        self.assert_near(self.flows()["there"]["goodput_bps"], 3e6 * 0.972, 0.05)

    def test_tcp_crosses_a_program_that_has_none(self) -> None:
        scenario = chain([flow("bulk", "tcp")], c={"rate": "3Mbps", "queue": 20})
        self.write(scenario, b=python_domain(FIFO))
        self.run_scenario()
        self.assert_like_sequential(0.05, "goodput_bps")
        self.assert_near(self.links()["b_in>b_out"]["sent_packets"],
                         self.flows()["bulk"]["sent_packets"], 0.03)
        self.write(scenario, b=python_domain(FIFO, tcp="all"))
        self.run_scenario(status=1, says=("has no TCP", "tcp: none"))

    def test_a_mapping_file_renames_and_the_resolved_scenario_needs_no_file(self) -> None:
        names = self.folder / "names.csv"
        names.write_text("Kind;Name;Foreign name\r\n\r\nNode;b_in;R 1\r\nflow;back;f: 2\r\n",
                         "utf-16")
        self.write(datagrams(), b={**python_domain(FAULTY, "none"), "names": "names.csv"})
        self.run_scenario("--duration", "1s")
        names.unlink()
        self.fedsim("run", "out/scenario.yaml", "--out", "again")
        self.assertEqual(self.flows("again"), self.flows())
        told = json.loads((self.folder / "slice.json").read_text())
        self.assertIn("R 1", told["nodes"])
        self.assertNotIn("b_in", told["nodes"])
        self.assertEqual([route["flow"] for route in told["routes"]], ["there", "f: 2"])

    def test_compare_has_fedsim_as_its_baseline(self) -> None:
        self.write(datagrams(), b=python_domain(FIFO))
        self.fedsim("compare", "s.yaml", "--out", "both", "--mode", "auto", "--duration", "1s")
        self.assertIn("fifo", self.simulators("both/trial"))
        self.assertEqual(self.simulators("both/baseline"), ["fedsim"])
        self.run_scenario("--set", "domains.b.simulator=fedsim", "--duration", "1s")
        self.assertEqual(self.simulators(), ["fedsim"] * 4)
        self.fedsim("compare", "out", "both/trial")

    def test_measures_of_error_say_that_the_models_differ(self) -> None:
        self.write(datagrams(), b=python_domain(FIFO))
        differ = ("the difference between the two",)
        self.run_scenario("--duration", "1s", "--audit", "1", says=differ)
        self.fedsim("report", "out")
        self.assertIn("took part: b in fifo", (self.folder / "out/report.html").read_text())
        advice = self.fedsim("tune", "s.yaml", "--out", "tuning", "--duration", "1s",
                             "--precision", "5%", "--interval", "500ms", "--target-error", "0.01%",
                             "--checkpoint-every", "1s", says=differ)
        self.assertNotIn("conservative", advice)

    def test_a_sweep_does_not_resume_with_another_program(self) -> None:
        script = self.folder / "model"
        script.write_text(f'#!/bin/sh\nexec "{sys.executable}" -B "{FIFO}"\n')
        script.chmod(0o700)
        self.write(datagrams(), b={"simulator": "fifo", "program": "./model", "tcp": "none"})
        sweep = ("sweep", "s.yaml", "--out", "out", "--vary", "duration=100ms,200ms")
        self.fedsim(*sweep)
        self.fedsim(*sweep, says=("already finished",))
        script.write_text(script.read_text() + "# changed\n")
        self.fedsim(*sweep, status=2)

    def test_a_sweep_does_not_resume_with_another_script(self) -> None:
        script = self.folder / "model.py"
        script.write_text(FIFO.read_text())
        self.write(datagrams(), b={"simulator": "fifo", "program": sys.executable,
                                   "arguments": ["-B", "model.py"], "tcp": "none"})
        sweep = ("sweep", "s.yaml", "--out", "out", "--vary", "duration=100ms,200ms")
        self.fedsim(*sweep)
        self.fedsim(*sweep, says=("already finished",))
        script.write_text(script.read_text() + "# changed\n")
        self.fedsim(*sweep, status=2, says=("the script 'model.py' has changed",))


class Faults(ForeignCase):
    def test_each_ends_the_run_with_the_domain_and_what_it_sent(self) -> None:
        for fault, parts in {
            "crash": ("killed by signal 9", "out of cheese", "'run' until"),
            "chatter": ("not JSON: debug: here",),
            "invent": ("impossible figures", "flow 'there'", "received = 123456"),
            "version": ("speaks version 2",),
        }.items():
            with self.subTest(fault):
                self.write(datagrams(), b=python_domain(FAULTY, fault))
                self.run_scenario(status=1, says=("domain 'b'", *parts))
                self.assertFalse((self.folder / "out/flows.csv").exists())

    def test_one_that_hangs_is_ended(self) -> None:
        self.write(datagrams(), b=python_domain(FAULTY, "hang"))
        self.fedsim("run", "s.yaml", "--out", "out", "--worker-timeout", "3s", status=1,
                    says=("domain 'b'", "'run' until", "no progress for 3 s"))
        state = Path("/proc", (self.folder / "hung.pid").read_text(), "stat")
        self.assertTrue(not state.exists() or ") Z" in state.read_text())


class BadInput(ForeignCase):
    def test_a_missing_program_is_named(self) -> None:
        (self.folder / "plain").write_text("")
        for name, cause in (("./gone", "does not exist"), ("./plain", "not an executable"),
                            ("no-such-simulator", "nor in PATH")):
            self.write(datagrams(), b={"simulator": "ns3", "program": name})
            self.run_scenario(status=2, says=("domain 'b'", cause))
            self.fedsim("conform", name, status=2, says=(cause,))
            self.fedsim("sweep", "s.yaml", "--seeds", "2", "--out", "out", status=2, says=(cause,))

    def test_check_and_the_sequential_mode_start_nothing(self) -> None:
        self.write(datagrams(),
                   b={"simulator": "x", "program": "touch", "arguments": ["started", "it's"]})
        self.fedsim("check", "s.yaml", says=("domain 'b'", r"touch started 'it'\''s'"))
        self.run_scenario("--mode", "sequential", "--quiet", says=("runs in fedsim",))
        self.assertFalse((self.folder / "started").exists())
        self.run_scenario(status=1, says=("exited with status 0",))
        self.assertTrue((self.folder / "started").exists())

    def test_what_cannot_be_combined_says_so(self) -> None:
        self.write(datagrams(), b=python_domain(FIFO))
        for options, cause in (
            (("--mode", "conservative"), "conservative mode cannot"),
            (("--checkpoint-every", "1s"), "checkpoint"),
            (("--domains", "2"), "no such domain"),
            (("--set", "events=[{at: 1s, link_down: [a_in, a_out]}]"), "fixed routes"),
            (("--set", "links.2.pcap=true"), "capture"),
        ):
            self.run_scenario(*options, status=2, says=("domain 'b'", cause))

    def test_mistakes_name_their_line(self) -> None:
        for domains, cause in (({"e": {"simulator": "ns3"}}, "no node is in the domain 'e'"),
                               ({"b": {"simulator": "omnet"}}, "needs a 'program'"),
                               ({"b": {"simulater": "ns3"}}, "did you mean 'simulator'")):
            self.write(datagrams(), **domains)
            self.assertRegex(self.fedsim("check", "s.yaml", status=2, says=(cause,)), r"s.yaml:\d")
        self.write(datagrams(), b={"simulator": "ns3", "names": "n.csv"})
        for rows, cause in (("node,b_inn,x", "n.csv:2: unknown node 'b_inn'"),
                            ("link,b_in,x", "n.csv:2: the kind is 'link'"),
                            ("node,b_in,x\nnode,b_in,y", "n.csv:3: node 'b_in' is listed twice"),
                            ("flow,back,there", "two flows would be called 'there'")):
            (self.folder / "n.csv").write_text("kind,name,foreign_name\n" + rows)
            self.fedsim("check", "s.yaml", status=2, says=(cause,))
