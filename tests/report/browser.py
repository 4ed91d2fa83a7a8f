"""A report as its reader meets it: in a browser, through what is shown."""

import atexit
import functools
import json
import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from folders import scratch

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         "--disable-dev-shm-usage", "--window-size=1200,1000"]
MULTIPLES = {"": 1, "%": 0.01, "points": 0.01, "ns": 1e-9, "µs": 1e-6, "ms": 1e-3, "s": 1,
             "bit/s": 1, "kbit/s": 1e3, "Mbit/s": 1e6, "Gbit/s": 1e9}


def number(text: str) -> float:
    """Read a quantity such as "1,200" or "3.5 ms"."""
    digits, _, symbol = text.partition(" ")
    return float(digits.replace(",", "")) * MULTIPLES[symbol]


@functools.cache
def chromium() -> Any:
    selenium: Any = webdriver  # Only parts of it have types.
    options = selenium.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    scratch()  # Made first, so that it is removed last.
    driver = selenium.Chrome(service=Service(str(shutil.which("chromedriver"))), options=options)
    atexit.register(driver.quit)
    return driver


class Page:
    def __init__(self, file: Path) -> None:
        self.driver = chromium()
        self.driver.get("about:blank")
        self.driver.get_log("performance")
        self.driver.get(file.as_uri())

    def faults(self) -> list[str]:
        """Console messages, requests for anything but the page, and numbers that went wrong."""
        events = [json.loads(entry["message"])["message"]
                  for entry in self.driver.get_log("performance")]
        requests = [event["params"]["request"]["url"] for event in events
                    if event["method"] == "Network.requestWillBeSent"]
        markup = self.find("main").get_attribute("outerHTML")
        return ([entry["message"] for entry in self.driver.get_log("browser")]
                + [url for url in requests
                   if url != self.driver.current_url and not url.startswith("data:")]
                + [word for word in ("NaN", "undefined", "Infinity") if word in markup])

    def find(self, selector: str) -> Any:
        return self.driver.find_element("css selector", selector)

    def each(self, selector: str, expression: str) -> list[Any]:
        """A JavaScript expression's value for `it`, each of the selected elements."""
        return list(self.driver.execute_script(
            f"return [...document.querySelectorAll(arguments[0])].map(it => {expression})",
            selector))

    def texts(self, selector: str) -> list[str]:
        return self.each(selector, "it.textContent")

    def click(self, within: str, text: str) -> None:
        """Press the button, or choose the option, whose text starts so."""
        selector = f"{within} :is(button, option)"
        place = [found.startswith(text) for found in self.texts(selector)].index(True)
        self.driver.find_elements("css selector", selector)[place].click()

    def pointer_at(self, selector: str) -> Any:
        target = self.find(selector)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", target)
        selenium: Any = webdriver
        return selenium.ActionChains(self.driver, duration=0).move_to_element(target)

    def hover(self, selector: str) -> list[str]:
        self.pointer_at(selector).perform()
        return self.texts("#tooltip:not([hidden]) div")

    def table(self, name: str) -> list[dict[str, str]]:
        if self.texts(f"#{name} > button"):
            self.click(f"#{name} >", "Show")
        titles = self.texts(f"#{name} th")
        rows = self.each(f"#{name} tbody tr", "[...it.cells].map(cell => cell.textContent)")
        return [dict(zip(titles, row)) for row in rows]

    def axis(self, figure: str, name: str) -> Callable[[float], float]:
        """Reads pixels off a figure's linear axis "x" or "y", by its ticks and its title's unit."""
        root = f"#figure-{figure} .{name}"
        multiple = MULTIPLES.get(self.texts(f"{root}-title")[0].partition("(")[2].rstrip(")"), 1)
        side = {"x": "e", "y": "f"}[name]
        ticks = self.each(f"{root}-axis .tick",
                          f"[it.textContent, it.transform.baseVal[0].matrix.{side} - 0.5]")
        (low, start), (high, end) = [(number(text) * multiple, float(pixel))
                                     for text, pixel in (ticks[0], ticks[-1])]
        return lambda pixel: low + (pixel - start) * (high - low) / (end - start)

    def plotted(self, figure: str, selector: str) -> list[list[tuple[float, float]]]:
        """The values at the corners of each selected mark."""
        across, up = self.axis(figure, "x"), self.axis(figure, "y")
        shapes = self.each(f"#figure-{figure} .marks {selector}",
                           "(it.getAttribute('d') || it.getAttribute('points') ||"
                           " `${it.getAttribute('cx')},${it.getAttribute('cy')}`)"
                           ".split(/[MLZ ]/).filter(Boolean).map(at => at.split(',').map(Number))")
        return [[(across(x), up(y)) for x, y in shape] for shape in shapes]

    def bar_lengths(self, figure: str) -> list[float]:
        across = self.axis(figure, "x")
        return [across(width) - across(0)
                for width in self.each(f"#figure-{figure} .marks polygon", "it.getBBox().width")]

    def save(self, figure: str) -> Path:
        folder = scratch() / "downloads"
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior",
                                    {"behavior": "allow", "downloadPath": str(folder)})
        file = folder / f"{figure}.svg"
        file.unlink(missing_ok=True)
        self.click(f"#figure-{figure}", "Save SVG")
        deadline = time.monotonic() + 60
        while not (file.exists() and file.stat().st_size) and time.monotonic() < deadline:
            time.sleep(0.1)
        return file
