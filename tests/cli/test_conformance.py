"""docs/conformance.md rests on tests that exist, and channels work as it declares."""
import re
import unittest
from pathlib import Path

from harness import CommandTest, system

TESTS = Path(__file__).resolve().parents[1]
PAGE = (TESTS.parent / "docs" / "conformance.md").read_text(encoding="utf-8")
ROWS = [[cell.strip() for cell in line.strip("|").split("|")]
        for line in PAGE.splitlines() if re.match(r"\| (\d|Annex A)", line)]


def is_run(reference):
    file, name = reference.split(".")
    places = ((TESTS / "unit" / f"test_{file}.c", f"TEST({name})"),
              (TESTS / "cli" / f"test_{file}.py", f"def test_{name}(self)"))
    return any(path.exists() and text in path.read_text(encoding="utf-8") for path, text in places)


class Declaration(unittest.TestCase):
    def test_every_yes_and_partial_names_a_test(self):
        self.assertGreater(len(ROWS), 90)
        for clause, _, presence, constraints, tests in ROWS:
            with self.subTest(clause):
                self.assertIn(presence, ("YES", "Partial", "NO", "—"))
                self.assertEqual(bool(tests), presence in ("YES", "Partial"))
                if presence in ("Partial", "NO"):
                    self.assertNotIn(constraints, ("", "—"))

    def test_every_named_test_exists(self):
        named = {name.strip("` ") for *_, tests in ROWS if tests for name in tests.split(",")}
        self.assertEqual([name for name in sorted(named) if not is_run(name)], [])
        self.assertFalse(is_run("pid.no_such_test"))


class Channels(CommandTest):
    def test_one_sensor_serves_two_inputs_and_an_input_needs_no_sensor(self):
        text = system("T: TEMPERATURE_TB(CHANNEL := 1, RAW_MEASUREMENT_VALUE := 138.5055);"
                      "P: PRESSURE_TB(CHANNEL := 2, RAW_MEASUREMENT_VALUE := 3);"
                      "A: ANALOG_INPUT(CHANNEL := 1); B: ANALOG_INPUT(CHANNEL := 1, UNITS := 'K');"
                      "C: ANALOG_INPUT(CHANNEL := 2);"
                      "E: ANALOG_INPUT(PRIMARY_MEASUREMENT_VALUE := 7);")
        for block, value in zip("ABCE", (100, 373.15, 3, 7)):
            got, status = self.final(text, f"{block}.MEASUREMENT_VALUE,{block}.MEASUREMENT_STATUS",
                                     "--for", "1")
            self.assertAlmostEqual(float(got), value, delta=0.001)
            self.assertEqual(status, "GOOD")

    def test_each_output_drives_its_own_channel_and_needs_no_actuator(self):
        text = system("A: ANALOG_OUTPUT(CHANNEL := 2, MODE := AUTO);"
                      "V: MODULATING_TB(CHANNEL := 2);"
                      "B: ANALOG_OUTPUT(MODE := AUTO); W: MODULATING_TB(CHANNEL := 1);"
                      "C: DISCRETE_OUTPUT(CHANNEL := 4, MODE := AUTO);"
                      "X: ON_OFF_TB(CHANNEL := 4); Y: ON_OFF_TB(CHANNEL := 3);")
        self.assertEqual(
            self.final(text, "V.ACTUATOR_DEMAND,A.READBACK_VALUE,B.OUT_VALUE,W.ACTUATOR_DEMAND,"
                             "X.DISC_ACTUATOR_DEMAND,Y.DISC_ACTUATOR_DEMAND", "--for", "2",
                       table="time,A.SETPOINT,B.SETPOINT,C.SETPOINT\n1,30,60,TRUE\n"),
            ["30", "30", "60", "0", "TRUE", "FALSE"])
