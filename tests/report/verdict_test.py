"""The verdict's words, for figures on each side of its thresholds."""

import json
import unittest
from pathlib import Path
from typing import Any

from folders import attempt, change_json, new_folder, read_json, simulate, small, write_rows
from studies import sweep, tuning


def verdict(error: float, floor: float | None) -> dict[str, Any]:
    return {"checks": [{"measure": "delay per flow", "error": error, "chaos_floor": floor,
                        "limit": max(0.05, 1.5 * (floor or 0)), "worst_name": "", "values": ""}]}


def comparison(rms: float, floor: float | None, **changes: Any) -> Path:
    """A compare.json alone, with these errors in delay."""
    def errors(size: float) -> dict[str, Any]:
        return {"count": 100, "rms": size, "p95": size, "worst": size, "bias": 0}

    stored = read_json(small("compare") / "compare.json")
    for key, change in changes.items():
        stored[key] = (stored[key] or {}) | change
    file = new_folder() / "compare.json"
    file.write_text("{}", "utf-8")
    delay = errors(rms) | {"worst_name": "f", "noise_floor": errors(1),
                           "chaos_floor": None if floor is None else errors(floor)}
    change_json(file, **stored | {"per_flow": {"delay": delay}, "verdict": verdict(rms, floor)})
    return file.parent


def as_first_released(value: Any) -> Any:
    """Without the keys that came with the chaos floor."""
    if isinstance(value, list):
        return [as_first_released(each) for each in value]
    if isinstance(value, dict):
        return {key: as_first_released(each) for key, each in value.items()
                if key not in ("verdict", "chaos_floor", "per_link", "totals")}
    return value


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
        self.check(small("run", "--mode", "sequential"), "Yes: ", "is exact")
        self.check(small("run"), "No, ", "not measured", "--audit", without="exact")
        self.check(small("compare", "--mode", "conservative"), "the same result")

    def test_an_audit_is_set_against_its_chaos_floor(self) -> None:
        folder = small("run")
        for error, answer in ((0.1, "Yes: "), (0.2, "No: ")):
            change_json(folder / "run.json", audit={
                "stretches": 3, "error": error, "chaos_floor": 0.1, "verdict": verdict(error, 0.1)})
            self.check(folder, answer)

    def test_a_verdict_is_yes_or_no_and_says_what_to_do(self) -> None:
        self.check(comparison(0.04, 0.01), "Yes: ", "Use its results", without="chaos")
        self.check(comparison(0.06, 0.01), "No: ", "delay per flow", "--mode conservative")
        self.check(comparison(0.06, None), "No: ", "no chaos floor")
        self.check(comparison(0.3, 0.6), "Yes: ", "chaos is large")

    def test_a_noise_floor_excuses_nothing_in_a_folder_of_the_first_release(self) -> None:
        for error, answer in ((0.04, "Yes: "), (0.3, "No: ")):
            file = comparison(error, 0.6) / "compare.json"
            file.write_text(json.dumps(as_first_released(read_json(file))), "utf-8")
            self.check(file.parent, answer, "Only flows were checked")
            folder = small("run")
            change_json(folder / "run.json", audit={"error": error, "noise_floor": 0.6})
            self.check(folder, answer)

    def test_a_small_error_does_not_hide_what_went_wrong(self) -> None:
        self.check(comparison(0.01, 0.02, trial={"intervals": 9, "unconverged_intervals": 2}),
                   "2 of 9 intervals did not converge")
        self.check(comparison(0.01, 0.02, baseline={"mode": "federated", "domains": 2}),
                   "baseline is itself approximate")
        phase = {"baseline": {"verdict": "oscillating"}, "trial": {"verdict": "settled"}}
        self.check(comparison(0.01, 0.02, bgp={"routes": 9, "differing_routes": 3,
                                               "chaos_floor": 1, "convergence": [phase]}),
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
        self.check(tuning(), "Yes: ", "--precision 5% --interval auto meets",
                   without="floor")
        self.check(tuning(met=False), "No: none of the settings", "Raise --target-error")
        self.check(tuning(chaos_floor=0.04), "below the chaos floor")

    def test_a_sweep_claims_no_more_than_its_intervals_show(self) -> None:
        self.check(sweep(), "is 0.0125", "queue = 40", "interval = 8ms", without="may be")
        self.check(sweep(half_width=0.0006), "1 other point may be as good")
        self.check(sweep(half_width=None), "may be chance")
        self.check(sweep(failed=2), "2 of 45 trials failed")
