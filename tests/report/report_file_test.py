"""What the command does to a folder, and how it refuses a bad one."""

import resource
import unittest
from pathlib import Path

from folders import (attempt, change_json, fedsim, new_folder, read_json, scenario_file, small,
                     small_scenario)
from studies import sweep, tuning


def contents(folder: Path) -> dict[Path, bytes]:
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


class ReportFileTest(unittest.TestCase):
    def check_refused(self, folder: Path, cause: str) -> None:
        before = contents(folder)
        outcome = attempt("report", folder)
        self.assertEqual((outcome.returncode, outcome.stdout), (2, ""), outcome.stderr)
        self.assertIn(cause, outcome.stderr)
        self.assertEqual(contents(folder), before)

    def test_a_later_run_replaces_a_folder_with_reports(self) -> None:
        folder = small("compare")
        for part in (folder, folder / "trial", folder / "baseline"):
            fedsim("report", part)
        scenario = scenario_file(small_scenario())
        fedsim("run", scenario, "--mode", "sequential", "--out", folder)
        self.assertEqual(list(folder.rglob("report.html")), [])

    def test_only_the_report_and_the_list_of_files_change(self) -> None:
        folder = small("run")
        facts, before = read_json(folder / "run.json"), contents(folder)
        outcome = attempt("report", ".", "--quiet", cwd=folder)
        self.assertEqual((outcome.stdout, outcome.stderr), ("./report.html\n", ""))
        after = contents(folder)
        self.assertEqual({file.name for file in after if after[file] != before.get(file)},
                         {"report.html", "run.json"})
        self.assertEqual(read_json(folder / "run.json"),
                         facts | {"files": facts["files"] + ["report.html"]})
        fedsim("report", f"{folder}/")
        self.assertEqual(contents(folder), after)

    def test_a_failed_write_changes_nothing(self) -> None:
        folder = small("run")
        for _ in ("without a report", "with one"):
            before = contents(folder)
            outcome = attempt("report", folder, preexec_fn=lambda: resource.setrlimit(
                resource.RLIMIT_FSIZE, (100_000, 100_000)))
            self.assertEqual(outcome.returncode, 1)
            self.assertEqual(contents(folder), before)
            fedsim("report", folder)

    def test_a_page_of_the_users_own_is_kept(self) -> None:
        folder = small("run")
        (folder / "report.html").write_text("<p>mine</p>", "utf-8")
        self.check_refused(folder, "not overwritten")

    def test_what_is_no_result_is_refused(self) -> None:
        self.check_refused(new_folder(), "is not a result")
        self.check_refused(new_folder() / "absent", "No such file")
        self.check_refused(small("run") / "run.json", "is a file")

    def test_damaged_tables_are_refused_with_their_place(self) -> None:
        for name in ("flows", "links", "transfers", "intervals", "flow_series"):
            file = small("run") / f"{name}.csv"
            header, first, *rest = file.read_text("utf-8").splitlines()
            file.write_text("\n".join([header, first, "1,2", *rest]), "utf-8")
            self.check_refused(file.parent, f"{name}.csv:3:")
            file.unlink()
            self.check_refused(file.parent, f"{name}.csv")

    def test_damaged_json_is_refused_with_the_cause(self) -> None:
        self.check_refused(tuning(format=2), "is in format 2")
        self.check_refused(tuning(target_error="5%"), "expected a number for 'target_error'")
        self.check_refused(tuning(trials=[[]]), "tune.json: expected a number")
        folder = sweep()
        change_json(folder / "sweep.json", keys=["other"])
        self.check_refused(folder, "no column 'other'")
        for text, cause in (('{\n"format": 1,\n"ke', "sweep.json:3:"), ("[" * 99999, "nested"),
                            ("", "sweep.json"), ('{"format": 1}', "'keys' not found")):
            (folder / "sweep.json").write_text(text, "utf-8")
            self.check_refused(folder, cause)

    def test_files_saved_by_a_spreadsheet_read_the_same(self) -> None:
        folder = sweep(failed=1)
        page = Path(fedsim("report", folder).strip())
        clean = page.read_bytes()
        for file in folder.glob("s*.*"):
            file.write_text(file.read_text("utf-8") + "\n\n", "utf-16", newline="\r\n")
        fedsim("report", folder)
        self.assertEqual(page.read_bytes(), clean)
