"""Networks that are too large to draw node by node."""

from pathlib import Path

from folders import fedsim, rows, simulate
from page_case import PageCase


class LargeRunTest(PageCase):
    def check_map(self, folder: Path, nodes: int) -> None:
        page = self.open(folder)
        self.assertLess((folder / "report.html").stat().st_size, 10_000_000)
        marks = page.each(".map .nodes circle", "it.__data__")
        self.assertTrue(300 < len(marks) <= 1200, len(marks))
        self.assertIn(f"{len(marks):,} groups", page.texts("#figure-map figcaption")[0])
        links = rows(folder / "links.csv")
        self.assertEqual(sum(mark["nodes"] for mark in marks), nodes)
        self.assertEqual(sum(mark["sent"] for mark in marks),
                         sum(int(row["sent_packets"]) for row in links))
        self.assertEqual(max(mark["utilization"] for mark in marks),
                         max(float(row["utilization"]) for row in links))

    def test_100000_nodes_stay_under_10_mb(self) -> None:
        scenario = fedsim("generate", "campus", "--campuses", 186, "--duration", "4ms")
        self.check_map(simulate("run", scenario, "--mode", "sequential", "--series", "1ms"),
                       186 * 538)

    def test_nodes_with_coordinates_are_gathered_by_place(self) -> None:
        scenario = fedsim("generate", "flat", "--routers", 6000, "--hosts", 100, "--duration", "1s")
        self.check_map(simulate("run", scenario, "--mode", "sequential"), 6100)
