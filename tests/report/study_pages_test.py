"""The pages of tunings and sweeps."""

from folders import read_json, rows
from page_case import PageCase
from studies import SWEPT_KEYS, sweep, tuning


class StudyPagesTest(PageCase):
    def test_a_tuning_plots_error_against_speed(self) -> None:
        folder = tuning()
        page = self.open(folder)
        trials = read_json(folder / "tune.json")["trials"]
        *dots, chosen = [dot for [dot] in page.plotted("error-against-speed", "circle")]
        self.assert_drawn([x for x, _ in dots], [9 / trial["wall_s"] for trial in trials])
        self.assert_drawn([y for _, y in dots], [trial["error"] for trial in trials])
        self.assertEqual(chosen, dots[2])
        self.assertAlmostEqual(page.plotted("error-against-speed", "polygon")[0][2][1], 0.015, 3)
        for shown, trial in zip(page.table("trials"), trials, strict=True):
            self.assert_shows(shown["Error"], trial["error"])
            self.assertEqual(shown["Target"].startswith("met"), trial["met"])

    def test_a_sweep_shows_any_metric_against_any_key(self) -> None:
        folder = sweep(failed=2)
        page = self.open(folder)
        for metric in ("mean_delay_s", "loss_ratio"):
            page.click("#sweep .controls", metric)
            summary = [row for row in rows(folder / "summary.csv") if row["metric"] == metric]
            for shown, row in zip(page.table("points"), summary, strict=True):
                self.assertEqual([shown[key] for key in SWEPT_KEYS],
                                 [row[key] for key in SWEPT_KEYS])
                self.assert_shows(shown["Mean"], row["mean"])
                self.assert_shows(shown["Interval to"], row["ci_high"])

        page.click("#sweep .controls", "mean_delay_s")
        page.click("#sweep .controls", SWEPT_KEYS[1])
        *dots, best = [dot for [dot] in page.plotted("sweep", "circle")]
        self.assert_drawn([x for x, _ in dots], [0.002, 0.004, 0.008] * 5)
        self.assert_drawn([y for _, y in dots], [
            float(row["mean"]) for row in rows(folder / "summary.csv")[::2]])
        self.assertEqual(best, min(dots, key=lambda dot: dot[1]))
        self.assertEqual([row["Error"] for row in page.table("failures")], ["<script>, died"] * 2)

    def test_studies_with_little_in_them_have_pages(self) -> None:
        for folder in (sweep(half_width=None), tuning(chaos_floor=None),
                       tuning(trials=[], met=False, precision=None, error=None)):
            self.assertTrue(self.open(folder).texts("#verdict li"))
