"""examples/kiln.fb follows its schedule, spares its contactor and fails safe."""
import itertools

from harness import EXAMPLES, CommandTest

KILN = (EXAMPLES / "kiln.fb").read_text()
HOUR = 3600
SCHEDULE = ((0, 20), (4, 600), (4.5, 600), (6.5, 1000), (7, 1000), (9, 600))


class KilnTest(CommandTest):
    def fire(self, duration, watched, upsets=None):
        rows = self.trace(KILN, ",".join(watched), "--for", duration, table=upsets)
        return [dict(zip(["time", *watched], row)) for row in rows]


def during(rows, start, end, column):
    return [row[column] for row in rows if start <= float(row["time"]) < end]


def scheduled(seconds):
    hours = seconds / HOUR
    for (start, low), (end, high) in zip(SCHEDULE, SCHEDULE[1:]):
        if hours <= end:
            return low + (high - low) * (hours - start) / (end - start)
    return SCHEDULE[-1][1]


class Firing(KilnTest):
    rows = None

    def setUp(self):
        super().setUp()
        Firing.rows = Firing.rows or self.fire("9h1m", [
            "Chamber.OUT_VALUE", "KY.DISC_ACTUATOR_DEMAND", "KY.DISCREPANCY_ALARM",
            "KY.TRAVEL_COUNT", "Schedule.STATE"])

    def test_the_chamber_follows_the_schedule(self):
        errors = [float(r["Chamber.OUT_VALUE"]) - scheduled(float(r["time"])) for r in self.rows]
        self.assertLess(max(map(abs, errors)), 8)
        self.assertEqual(self.rows[-1]["Schedule.STATE"], "DONE")

    def test_the_top_soak_settles_at_the_duty_that_balances_the_loss(self):
        late = (6.8 * HOUR, 7 * HOUR)
        for value in during(self.rows, *late, "Chamber.OUT_VALUE"):
            self.assertAlmostEqual(float(value), 1000, delta=2)
        states = during(self.rows, *late, "KY.DISC_ACTUATOR_DEMAND")
        self.assertAlmostEqual(100 * states.count("TRUE") / len(states), 980 / 14, delta=2)

    def test_the_contactor_keeps_its_minimum_times_and_its_cycle(self):
        states = (row["KY.DISC_ACTUATOR_DEMAND"] for row in self.rows)
        stretches = [0.5 * len(list(run)) for _, run in itertools.groupby(states)]
        self.assertGreaterEqual(min(stretches[1:-1]), 3)
        self.assertLessEqual(int(self.rows[-1]["KY.TRAVEL_COUNT"]), (9 * HOUR + 60) / 30)
        self.assertEqual({row["KY.DISCREPANCY_ALARM"] for row in self.rows}, {"FALSE"})


class Faults(KilnTest):
    def test_a_broken_thermocouple_cuts_the_power_until_it_is_mended(self):
        rows = self.fire("4h",
                         ["KY.DISC_ACTUATOR_DEMAND", "Chamber.OUT_VALUE", "Schedule.OUT_VALUE"],
                         "time,Sensor.FAULT\n7205,OPEN\n7800,NONE\n")
        self.assertEqual(during(rows, 7204, 7204.5, "KY.DISC_ACTUATOR_DEMAND"), ["TRUE"])
        self.assertEqual(set(during(rows, 7206, 7800, "KY.DISC_ACTUATOR_DEMAND")), {"FALSE"})
        self.assertGreater(float(rows[-1]["Schedule.OUT_VALUE"]), 500)
        self.assertAlmostEqual(float(rows[-1]["Chamber.OUT_VALUE"]),
                               float(rows[-1]["Schedule.OUT_VALUE"]), delta=5)

    def test_a_welded_contactor_raises_its_alarm_within_a_cycle(self):
        rows = self.fire("7240s", ["KY.DISCREPANCY_ALARM"], "time,Contactor.FAULT\n7205,STUCK\n")
        self.assertNotIn("TRUE", during(rows, 0, 7205, "KY.DISCREPANCY_ALARM"))
        self.assertIn("TRUE", during(rows, 7205, 7235, "KY.DISCREPANCY_ALARM"))
