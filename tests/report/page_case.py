"""What the tests of pages share."""

import unittest
from pathlib import Path

from browser import Page, number
from folders import fedsim


class PageCase(unittest.TestCase):
    def open(self, folder: Path) -> Page:
        """Every page must be free of faults, on loading and after the test has used it."""
        self.doCleanups()
        page = Page(Path(fedsim("report", folder).strip()))
        self.assertEqual(page.faults(), [])
        self.addCleanup(lambda: self.assertEqual(page.faults(), []))
        return page

    def assert_shows(self, text: str, value: str | float | None) -> None:
        """The text is the value to three digits, or a dash for none."""
        if value is None or value == "":
            self.assertEqual(text, "–")
        else:
            self.assertAlmostEqual(number(text), float(value), delta=0.0051 * abs(float(value)))

    def assert_drawn(self, found: list[float], expected: list[float]) -> None:
        self.assertEqual(len(found), len(expected))
        for one, other in zip(found, expected):
            self.assertAlmostEqual(one, other, delta=0.004 * max(expected) + 1e-9)
