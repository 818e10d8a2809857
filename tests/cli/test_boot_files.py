"""FORTE's own system tests, those that use no communication block. They are not ours to ship."""
import os
import re
import unittest
from pathlib import Path

from harness import CommandTest

FILES = Path(os.environ["PFB_SOURCE"]).parent / "shared/data/forte-boot-files"
FIELD = "'csvFirstValue'; "


@unittest.skipUnless(FILES.is_dir(), "FORTE's boot files are not beside the checkout")
class BootFiles(CommandTest):
    def boot(self, name, status=0):
        """The verdicts of the conditions, in order, and the other lines of the log."""
        log = self.pfb("sim", next(FILES.rglob(name + ".fboot")), status=status).stderr
        return (re.findall("TEST_CONDITION_([A-Z]+)", log),
                [line for line in log.splitlines() if "TEST_CONDITION_" not in line])

    def test_hard_pass(self):
        self.assertEqual(self.boot("hard_pass_example"), (["PASSED"], []))

    def test_soft_pass(self):
        verdicts, others = self.boot("soft_pass_example")
        self.assertEqual(verdicts, ["PASSED"])
        self.assertIn("K selects no input", "\n".join(others))

    def test_fail(self):
        self.assertEqual(self.boot("fail_example", status=1)[0], ["FAILED", "PASSED", "FAILED"])

    def test_refused(self):
        for name, cause in ("missing_semicolon", ";|semicolon"), ("unknown_FB", "type"):
            verdicts, others = self.boot(name, status=1)
            self.assertEqual(verdicts, [])
            self.assertRegex("\n".join(others), rf"{name}\.fboot:\d+.*error.*({cause})")

    def test_csv_writer(self):
        path = self.folder / "csvWriteTest.csv"
        for name, conditions, content in (
                ("normalExecution", 3, FIELD + "\n"),
                ("normalExecutionMultiple", 4, f"{FIELD}TRUE; 1; \n{FIELD}FALSE; 2; \n"),
                ("openAndNoClose", 0, ""), ("doubleInit", 2, ""), ("initDeinitNoWrite", 2, ""),
                ("writeQIFalse", 2, ""), ("closeNotOpened", 1, None),
                ("writeWithoutInit", 1, None), ("noNameFile", 1, None)):
            with self.subTest(name):
                path.unlink(missing_ok=True)
                self.assertEqual(self.boot(name)[0], ["PASSED"] * conditions)
                self.assertEqual(path.read_text() if path.exists() else None, content)
