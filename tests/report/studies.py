"""Tunings and sweeps with made-up figures, in the formats of docs/report.md."""

import itertools
import json
from pathlib import Path
from typing import Any

from folders import new_folder, write_rows

SWEPT_KEYS = ["defaults.link.queue", "flows.<Script>.interval"]


def tuning(**changes: Any) -> Path:
    trials = [{"precision": precision, "interval_s": interval, "error": error, "wall_s": wall,
               "critical_path_s": wall / 2, "iterations_per_interval": 1 + 0.02 / precision,
               "met": error <= 0.03}
              for interval, slope in ((None, 0.4), (0.1, 0.7), (1, 1.1))
              for precision in (0.01, 0.02, 0.05, 0.1)
              for error, wall in [(0.008 + slope * precision, (0.8 + 0.02 / precision) / slope)]]
    folder = new_folder()
    (folder / "tune.json").write_text(json.dumps({
        "format": 1, "metric": "delay", "target_error": 0.03, "precision": 0.05,
        "interval_s": None, "error": 0.028, "met": True, "chaos_floor": 0.015, "sample_s": 5,
        "baseline_wall_s": 9, "trials": trials} | changes), "utf-8")
    return folder


def sweep(half_width: float | None = 0.0002, failed: int = 0) -> Path:
    """The least delay is at a queue of 40 and an interval of 8ms."""
    seeds = 1 if half_width is None else 3
    trials: list[dict[str, Any]] = []
    summary = []
    for queue, interval in itertools.product((10, 20, 40, 80, 160), (2, 4, 8)):
        point = dict(zip(SWEPT_KEYS, (queue, f"{interval}ms")))
        means = {"mean_delay_s": 0.01 + abs(queue - 40) * 5e-5 + 0.02 / interval,
                 "loss_ratio": 2 / queue / interval}
        for seed in range(seeds):
            is_ok = len(trials) >= failed
            trials.append({"trial": len(trials), **point, "seed": seed,
                           "status": "ok" if is_ok else "failed",
                           "error": "" if is_ok else "<script>, died",
                           **{name: mean if is_ok else "" for name, mean in means.items()}})
        summary += [{**point, "metric": name, "trials": seeds, "mean": mean,
                     "ci_low": half_width and mean - half_width,
                     "ci_high": half_width and mean + half_width} for name, mean in means.items()]
    folder = new_folder()
    write_rows(folder / "sweep.csv", trials)
    write_rows(folder / "summary.csv", summary)
    (folder / "sweep.json").write_text(json.dumps({
        "format": 1, "keys": SWEPT_KEYS, "metrics": ["loss_ratio", "mean_delay_s"], "seeds": seeds,
        "minimize": "mean_delay_s", "best": dict(zip(SWEPT_KEYS, (40, "8ms")))}), "utf-8")
    return folder
