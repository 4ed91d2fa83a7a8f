"""The page of a comparison."""

from folders import change_json, fedsim, new_folder, read_json, rows, small
from page_case import PageCase


class ComparisonPageTest(PageCase):
    def test_errors_match_compare_json(self) -> None:
        folder = small("compare")
        page = self.open(folder)
        stored = read_json(folder / "compare.json")
        for table, key in (("flow-errors", "per_flow"), ("domain-errors", "per_domain")):
            for shown, errors in zip(page.table(table), stored[key].values(), strict=True):
                self.assert_shows(shown["RMS"], errors["rms"])
                self.assert_shows(shown["Noise floor"], errors["noise_floor"]["rms"])
                self.assert_shows(shown["Chaos floor"], errors["chaos_floor"]["rms"])
                self.assert_shows(shown["Bias"], errors["bias"])
                self.assertEqual(shown["Worst at"], errors["worst_name"])
        self.assertEqual({row["Measure"]: row["Close"] == "yes" for row in page.table("checks")},
                         {row["measure"]: row["passed"] for row in stored["verdict"]["checks"]})
        [(speed_up, error)] = page.plotted("error-against-speed", "circle")[0]
        self.assertAlmostEqual(speed_up, stored["speed_up"]["measured"], delta=0.02)
        self.assertAlmostEqual(error, stored["per_flow"]["delay"]["rms"], delta=0.002)

    def test_each_flow_is_plotted_against_its_baseline(self) -> None:
        folder = small("compare")
        stored = read_json(folder / "compare.json")["per_flow"]
        stored["delay"]["chaos_floor"]["p95"] = 0.2  # So that the band lies within the plot.
        change_json(folder / "compare.json", per_flow=stored)
        page = self.open(folder)
        dots = page.plotted("delay-against-baseline", "circle")
        pairs = list(zip(*([row["mean_delay_s"] for row in rows(folder / run / "flows.csv")]
                           for run in ("baseline", "trial"))))
        for side in (0, 1):
            self.assert_drawn([dot[side] for [dot] in dots],
                              [float(pair[side]) for pair in pairs if all(pair)])

        # The band's edge is where the error equals the floor's 95th percentile.
        x, y = page.plotted("delay-against-baseline", "polygon")[0][2]
        self.assertAlmostEqual(2 * (y - x) / (y + x), 0.2, 2)

        for label, (metric, errors) in zip(page.texts("#accuracy option"), stored.items()):
            page.click("#accuracy .controls", label)
            noise, _, trial = page.plotted(f"{metric}-errors", "path")
            self.assert_drawn([min(x for x, y in curve if y > 0.99) for curve in (noise, trial)],
                              [errors["noise_floor"]["worst"], errors["worst"]])

    def test_a_dot_names_its_flow(self) -> None:
        page = self.open(small("compare"))
        self.assertEqual(page.hover("#figure-delay-against-baseline .marks circle")[0], "<script>")

    def test_two_folders_are_reported_without_their_runs(self) -> None:
        runs, folder = small("compare"), new_folder()
        fedsim("compare", runs / "baseline", runs / "trial", "--out", folder)
        page = self.open(folder)
        self.assertRegex(page.texts("#verdict p")[0], "^(Yes|No): ")
        self.assertEqual({row["Chaos floor"] for row in page.table("flow-errors")}, {"–"})
