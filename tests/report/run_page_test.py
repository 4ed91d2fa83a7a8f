"""The page of one run: its numbers against the tables, and its controls."""

import xml.etree.ElementTree as ElementTree

from browser import number
from folders import ODD_NAMES, change_json, read_json, rows, simulate, small, write_rows
from page_case import PageCase


class RunPageTest(PageCase):
    def test_tables_match_the_csv_files(self) -> None:
        folder = small("run")
        page = self.open(folder)
        flows = {row["Flow"]: row for row in page.table("flow-rows")}
        self.assertEqual(len(flows), 13)
        for row in rows(folder / "flows.csv"):
            shown = flows[row["flow"]]
            self.assertEqual((shown["From"], shown["To"]), (row["from"], row["to"]))
            sent = int(row["sent_packets"])
            self.assertEqual(number(shown["Packets sent"]), sent)
            self.assert_shows(shown["Loss"], int(row["lost_packets"]) / sent if sent else None)
            self.assert_shows(shown["Mean delay"], row["mean_delay_s"])
            self.assert_shows(shown["Goodput"], row["goodput_bps"])
            self.assert_shows(shown["Completion"], row["completion_s"])
        links = {(row["From"], row["To"]): row for row in page.table("links")}
        self.assertEqual(len(links), 6)
        for row in rows(folder / "links.csv"):
            shown = links[row["from"], row["to"]]
            self.assert_shows(shown["Utilization"], row["utilization"])
            self.assert_shows(shown["Dropped"], row["dropped_packets"])
            self.assert_shows(shown["Queue delay"], row["mean_queue_delay_s"])

    def test_time_series_match_for_all_flows_and_for_one(self) -> None:
        folder = small("run")
        page = self.open(folder)
        series = rows(folder / "flow_series.csv")
        for choice in ("all flows", "=1+1"):
            page.click("#time", choice)
            expected: dict[str, list[float]] = {"delay": [], "loss": [], "goodput": []}
            for period in range(8):
                part = [row for row in series if float(row["start_s"]) == period / 4
                        and choice in ("all flows", row["flow"])]
                sent, received, lost, size = (
                    sum(int(row[column]) for row in part) for column in
                    ("sent_packets", "received_packets", "lost_packets", "received_bytes"))
                expected["goodput"].append(8 * size / 0.25)
                expected["loss"].append(lost / sent)
                expected["delay"].append(sum(float(row["mean_delay_s"] or 0)
                                             * int(row["received_packets"])
                                             for row in part) / received)
            for metric, values in expected.items():
                [steps] = page.plotted(f"{metric}-over-time", "path")
                self.assert_drawn([y for _, y in steps[::2]], values)
                self.assert_drawn([x for x, _ in steps[::2]], [i / 4 for i in range(8)])

    def test_long_series_are_merged_without_losing_bytes(self) -> None:
        folder = small("run", "--series", "1.5ms")
        [steps] = self.open(folder).plotted("goodput-over-time", "path")
        self.assertLessEqual(len(steps), 2 * 400)
        bits = sum((end - start) * y for (start, y), (end, _) in zip(steps[::2], steps[1::2]))
        self.assert_drawn([bits], [8 * sum(int(row["received_bytes"])
                                           for row in rows(folder / "flows.csv"))])

    def test_completion_times_count_the_unfinished(self) -> None:
        folder = small("run")
        page = self.open(folder)
        transfers = rows(folder / "transfers.csv")
        times = sorted(float(row["completion_s"]) for row in transfers if row["completion_s"])
        self.assertLess(len(times), len(transfers))
        shown = page.table("completion-rows")[0]
        self.assert_shows(shown["Unfinished"], len(transfers) - len(times))
        self.assert_shows(shown["Median"], times[(len(times) - 1) // 2])
        self.assert_shows(shown["99th percentile"], times[-1])
        [curve] = page.plotted("completion-times", "path")
        self.assert_drawn([curve[-1][1]], [len(times) / len(transfers)])

    def test_iterations_and_residuals_match(self) -> None:
        folder = small("run", "--interval", "100ms", "--precision", "0.1%", "--max-iterations", "2",
                       "--shadow", "off")
        page = self.open(folder)
        intervals = rows(folder / "intervals.csv")
        for figure, column in (("iterations", "iterations"), ("residuals", "residual")):
            steps = page.plotted(figure, "path")[0]
            self.assert_drawn([y for _, y in steps[::2]], [float(row[column]) for row in intervals])
        failed = sum(row["converged"] == "false" for row in intervals)
        self.assertGreater(failed, 0)
        self.assertEqual(len(page.plotted("residuals", "circle")), failed)
        self.assertIn(f"{failed} of 20 intervals did not converge", page.texts("#verdict p")[0])

    def test_workers_show_busy_and_waiting_time(self) -> None:
        folder = small("run")
        stored = read_json(folder / "run.json")["processes"]
        self.assertEqual(len(self.open(folder).bar_lengths("workers")), 4 * len(stored))

        parts = {"simulating_s": 4, "repeating_s": 1, "messages_s": 0.5, "waiting_s": 2}
        change_json(folder / "run.json", processes=[{"host": "<b>", "time": parts}])
        bars = self.open(folder).bar_lengths("workers")
        self.assert_drawn(bars, list(parts.values()))

        change_json(folder / "run.json", processes=[], simulation_s=9)
        busy = [worker["cpu_s"] for worker in read_json(folder / "run.json")["workers"]]
        self.assert_drawn(self.open(folder).bar_lengths("workers"),
                          [part for cpu in busy for part in (cpu, 9 - cpu)])

    def test_the_map_zooms_moves_recolours_and_explains(self) -> None:
        folder = small("run")
        page = self.open(folder)

        def across() -> list[float]:
            return page.each(".map .nodes circle", "it.cx.baseVal.value")

        def colours() -> int:
            return len(set(page.each(".map .nodes circle", "it.getAttribute('fill')")))

        start = across()
        self.assert_drawn([(x - start[0]) / (start[3] - start[0]) for x in start],
                          [0, 1 / 3, 2 / 3, 1])
        self.assertEqual(page.hover(".map .nodes circle")[:2], ["<script>", "Domain: <script>"])
        full = max(rows(folder / "links.csv"), key=lambda row: float(row["utilization"]))
        title, load, *_ = page.hover(".map .links line:last-child")
        self.assertEqual(title, '=1+1 → a,"b')
        self.assert_shows(load.removeprefix("Utilization: ").removesuffix(" of 2 Mbit/s"),
                          full["utilization"])
        self.assertEqual(page.hover("h1"), [])

        page.click("#network", "Zoom in")
        zoomed = across()
        self.assert_drawn([zoomed[3] - zoomed[0]], [2 * (start[3] - start[0])])
        page.pointer_at(".map").click_and_hold().move_by_offset(50, 0).release().perform()
        self.assertAlmostEqual(across()[0], zoomed[0] + 50, delta=1)
        page.click("#network", "Reset")
        self.assert_drawn(across(), start)

        self.assertEqual(colours(), 2)
        page.click("#network", "load")
        self.assertGreater(colours(), 2)

    def test_a_ring_without_coordinates_is_drawn_as_one(self) -> None:
        names = [f"n{7 * i % 24}" for i in range(24)]
        page = self.open(simulate("run", {
            "nodes": [{"name": name} for name in sorted(names)], "flows": [],
            "links": [{"between": [names[i - 1], names[i]]} for i in range(24)]}))
        places = [complex(x, y) for x, y in page.each(
            ".map .nodes circle", "[it.cx.baseVal.value, it.cy.baseVal.value]")]
        radii = [abs(place - sum(places) / 24) for place in places]
        self.assertGreater(min(radii), 0.9 * max(radii))
        self.assertIn("--series", page.texts("#time")[0])

    def test_a_single_node_has_a_page(self) -> None:
        page = self.open(simulate("run", {"nodes": [{"name": "a"}], "links": [], "flows": []}))
        self.assertIn("1 node and 0 links", page.texts("#figure-map figcaption")[0])

    def test_tables_sort(self) -> None:
        page = self.open(small("run"))
        for descending in (True, False):
            page.click("#flow-rows", "Goodput")
            values = [number(row["Goodput"]) for row in page.table("flow-rows")]
            self.assertEqual(values, sorted(values, reverse=descending))

    def test_names_stay_text_on_the_page_and_in_a_saved_plot(self) -> None:
        page = self.open(small("run"))
        self.assertEqual(page.texts("main :is(script, img)"), [])
        self.assertEqual(len(page.texts("script")), 3)
        self.assertLessEqual(set(ODD_NAMES), set(page.texts("#links td")))
        svg = ElementTree.parse(page.save("map")).getroot()
        self.assertEqual(svg.tag, "{http://www.w3.org/2000/svg}svg")
        self.assertLessEqual(set(ODD_NAMES[:3]), set(svg.itertext()))
        self.assertEqual(len(svg.findall(".//*[@class='nodes']/{*}circle")), 4)
        self.assertIn("Delay (ms)", ElementTree.parse(page.save("delay-over-time")).getroot()
                      .itertext())

    def test_the_page_carries_the_licence_of_d3(self) -> None:
        notice = self.open(small("run")).texts("footer pre")[0]
        self.assertIn("Mike Bostock", notice)
        self.assertIn("Redistribution and use", notice)

    def test_bgp_phases_that_did_not_settle_get_no_time(self) -> None:
        folder = small("run", "--mode", "sequential")
        phases = [("settled", 0.8, ""), ("interrupted", "", ""), ("settled", 0.25, ""),
                  ("oscillating", "", "10.0.0.0/24: <script> r2")]
        write_rows(folder / "convergence.csv", [
            {"time_s": 10 * i, "event": f"event {i}", "verdict": verdict, "convergence_s": time,
             "updates": 100 + i, "route_changes": 5, "session_resets": 0, "disputes": disputes}
            for i, (verdict, time, disputes) in enumerate(phases)])
        page = self.open(folder)
        for shown, (verdict, time, disputes) in zip(page.table("phases"), phases, strict=True):
            self.assertEqual((shown["Verdict"], shown["Disputes"]), (verdict, disputes))
            self.assert_shows(shown["Convergence"], str(time))
        bars = page.plotted("convergence", "polygon[fill='#0072b2']")
        self.assert_drawn([bar[2][1] for bar in bars], [0.8, 0.25])
        self.assertEqual(page.find("#verdict").get_attribute("class"), "bad")
        self.assertIn("policy dispute. BGP did not always settle", page.texts("#verdict p")[0])
        self.assertIn("10.0.0.0/24: <script> r2", page.texts("#verdict li")[0])
