"""The verdict's words, for figures on each side of its thresholds."""

import unittest
from pathlib import Path
from typing import Any

from folders import attempt, change_json, new_folder, read_json, simulate, small, write_rows
from studies import sweep, tuning


def comparison(rms: float, floor: float | None, bias: float = 0, **changes: Any) -> Path:
    """A compare.json alone, with these errors in delay."""
    def errors(size: float, lean: float) -> dict[str, Any]:
        return {"count": 100, "rms": size, "p95": size, "worst": size, "bias": lean}

    stored = read_json(small("compare") / "compare.json")
    for key, change in changes.items():
        stored[key] = (stored[key] or {}) | change
    file = new_folder() / "compare.json"
    file.write_text("{}", "utf-8")
    delay = errors(rms, bias) | {"worst_name": "f",
                                 "noise_floor": None if floor is None else errors(floor, 0)}
    change_json(file, **stored | {"per_flow": {"delay": delay}, "completion_times": []})
    return file.parent


class VerdictTest(unittest.TestCase):
    def check(self, folder: Path, *phrases: str, without: str = "\0") -> None:
        """The headline has all of the phrases."""
        outcome = attempt("report", folder)
        self.assertEqual(outcome.returncode, 0, outcome.stderr)
        headline = outcome.stderr.splitlines()[0]
        for phrase in phrases:
            self.assertIn(phrase, headline)
        self.assertNotIn(without, headline)

    def test_only_an_exact_run_is_called_exact(self) -> None:
        self.check(small("run", "--mode", "sequential"), "is exact")
        self.check(small("run"), "approximate", "not measured", without="exact")
        self.check(small("compare", "--mode", "conservative"), "the same result")

    def test_an_audit_is_set_against_its_noise_floor(self) -> None:
        folder = small("run")
        for error, standing in ((0.01, "within"), (0.03, "near"), (0.05, "above")):
            change_json(folder / "run.json",
                        audit={"stretches": 3, "error": error, "noise_floor": 0.02})
            self.check(folder, f"{100 * error:g} %, {standing} the noise floor of 2 %")

    def test_an_error_is_set_against_the_noise_floor(self) -> None:
        self.check(comparison(0.02, 0.02), "no more than a change of seed", "2 %")
        self.check(comparison(0.03, 0.02), "within twice", "3 % in delay")
        self.check(comparison(0.05, 0.02), "by more than a change of seed", "5 % in delay")
        self.check(comparison(0.0001, 0), "by more than a change of seed")
        self.check(comparison(0.05, None), "no noise floor")

    def test_noise_does_not_excuse_a_bias_and_large_noise_is_named(self) -> None:
        self.check(comparison(0.05, 0.06, bias=-0.04), "no more than", "lean one way")
        self.check(comparison(0.05, 0.06, bias=0.005), without="lean")
        self.check(comparison(0.3, 0.6), "no more than", "30 %", "noise is large")

    def test_a_small_error_does_not_hide_what_went_wrong(self) -> None:
        self.check(comparison(0.01, 0.02, trial={"intervals": 9, "unconverged_intervals": 2}),
                   "2 of 9 intervals did not converge")
        self.check(comparison(0.01, 0.02, baseline={"mode": "federated", "domains": 2}),
                   "baseline is itself approximate")
        phase = {"baseline": {"verdict": "oscillating"}, "trial": {"verdict": "settled"}}
        self.check(comparison(0.01, 0.02, bgp={"routes": 9, "differing_routes": 3,
                                               "noise_floor": 1, "convergence": [phase]}),
                   "Best routes differ", "disagree on how BGP ends", "policy dispute")

    def test_the_advice_for_unconverged_intervals_suits_the_network(self) -> None:
        radios = simulate("run", {"duration": "1s", "radio": {"nodes": [[0, 0], [100, 0]]}})
        for folder, advice in ((small("run"), "shorten"), (radios, "lengthen")):
            change_json(folder / "run.json", unconverged_intervals=1)
            self.assertIn(f"{advice} --interval", attempt("report", folder).stderr)

    def test_silence_is_not_called_convergence(self) -> None:
        folder = small("run", "--mode", "sequential")
        write_rows(folder / "convergence.csv", [
            {"time_s": 0, "event": "start", "verdict": "settled", "convergence_s": 0, "updates": 0,
             "route_changes": 0, "session_resets": 0, "disputes": ""}])
        self.check(folder, "BGP exchanged no routes")

    def test_a_tuning_knows_its_target_and_floor(self) -> None:
        self.check(tuning(), "--precision 5% --interval auto meets", without="floor")
        self.check(tuning(met=False), "None of the settings")
        self.check(tuning(noise_floor=0.04), "below the noise floor")

    def test_a_sweep_claims_no_more_than_its_intervals_show(self) -> None:
        self.check(sweep(), "is 0.0125", "queue = 40", "interval = 8ms", without="may be")
        self.check(sweep(half_width=0.0006), "1 other point may be as good")
        self.check(sweep(half_width=None), "may be chance")
        self.check(sweep(failed=2), "2 of 45 trials failed")
