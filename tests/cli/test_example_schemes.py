"""Each example scheme controls soundly. Steady values come from the balances of its plant."""
import csv
import io

from harness import EXAMPLES, CommandTest


class Schemes(CommandTest):
    def run_example(self, name, minutes, watch, upsets=None):
        feed = ["--input", self.write("upsets.csv", upsets)] if upsets else []
        done = self.pfb("sim", EXAMPLES / f"{name}.fb", "--for", f"{minutes}m", *feed,
                        "--watch", watch, "--csv", "-")
        self.assertNotIn("warning", done.stderr)
        self.rows = list(csv.DictReader(io.StringIO(done.stdout)))

    def during(self, path, start, end):
        return [float(row[path]) for row in self.rows if start <= float(row["time"]) / 60 <= end]

    def assert_stays(self, path, start, end, value, tolerance):
        worst = max(abs(seen - value) for seen in self.during(path, start, end))
        self.assertLessEqual(worst, tolerance, f"{path} from {start} to {end} min")

    def test_the_cascade_follows_its_recipe_and_shields_the_batch(self):
        self.run_example("temperature_cascade", 70, "Reactor.OUT_VALUE,TY.OUT_VALUE")
        self.assert_stays("TY.OUT_VALUE", 0, 3, 40, 0.6)
        self.assert_stays("Reactor.OUT_VALUE", 13, 13, 67.5, 2.5)
        self.assert_stays("Reactor.OUT_VALUE", 25, 35, 75, 1)
        self.assert_stays("Reactor.OUT_VALUE", 35, 70, 75, 0.4)
        self.assert_stays("TY.OUT_VALUE", 60, 70, 40 + 15 / 0.8 / 1.2 + 12, 0.7)

    def test_the_ratio_holds_as_the_water_changes(self):
        self.run_example("ratio_control", 16, "FY1.ACTUAL_RATIO_VALUE,Syrup.OUT_VALUE")
        self.assert_stays("FY1.ACTUAL_RATIO_VALUE", 0, 12, 0.2, 0.005)
        self.assert_stays("Syrup.OUT_VALUE", 4, 7, 0.2 * 90, 0.25)
        self.assert_stays("Syrup.OUT_VALUE", 13, 16, 0.25 * 50, 0.25)

    def test_the_syrup_stops_without_a_water_measurement(self):
        self.run_example("ratio_control", 4, "FY2.OUT_VALUE", "time,FI1.MODE\n30,OOS\n60,AUTO\n")
        self.assert_stays("FY2.OUT_VALUE", 0.6, 1, 0, 0)
        self.assert_stays("FY2.OUT_VALUE", 1.6, 2, 40, 1)

    def test_the_override_protects_the_pump_and_gives_back(self):
        self.run_example("override_control", 15, "Flow.OUT_VALUE,Suction.OUT_VALUE,Low.SELECTED")
        self.assertGreater(min(self.during("Suction.OUT_VALUE", 0, 15)), 1.15)
        self.assert_stays("Flow.OUT_VALUE", 0, 3.7, 60, 1.2)
        self.assert_stays("Low.SELECTED", 4, 10, 2, 0)
        self.assert_stays("Flow.OUT_VALUE", 6, 9, (2.0 - 1.2) / 0.02, 1.2)
        self.assert_stays("Flow.OUT_VALUE", 10.5, 15, 60, 1.2)

    def test_the_split_range_never_heats_and_cools_at_once(self):
        self.run_example("split_range", 90, "Reactor.OUT_VALUE,Water.OUT_VALUE,Steam.OUT_VALUE")
        self.assert_stays("Reactor.OUT_VALUE", 0, 90, 80, 1.2)
        self.assert_stays("Steam.OUT_VALUE", 0, 5, 30, 0.7)
        self.assert_stays("Water.OUT_VALUE", 35, 45, (70 - 30) / 0.8, 0.8)
        self.assert_stays("Reactor.OUT_VALUE", 80, 90, 80, 0.12)
        both = zip(self.during("Water.OUT_VALUE", 0, 90), self.during("Steam.OUT_VALUE", 0, 90))
        self.assertEqual(max(min(pair) for pair in both), 0)

    def test_the_reactor_is_cooled_without_a_temperature(self):
        self.run_example("split_range", 2, "Water.OUT_VALUE,Steam.OUT_VALUE",
                         "time,TI.MODE\n30,OOS\n")
        self.assert_stays("Water.OUT_VALUE", 0.6, 2, 100, 0)
        self.assert_stays("Steam.OUT_VALUE", 0.6, 2, 0, 0)

    def test_the_drum_is_fed_more_while_it_swells(self):
        self.run_example("drum_level", 65, "LIC.IN_VALUE,FIC.IN_VALUE")
        self.assertGreater(min(self.during("LIC.IN_VALUE", 6, 6.5)), 15)
        self.assertGreater(min(self.during("FIC.IN_VALUE", 6, 6.5)), 70)
        self.assert_stays("LIC.IN_VALUE", 0, 65, 0, 35)
        for start, end, steam in ((0, 5, 60), (30, 35, 80), (60, 65, 55)):
            self.assert_stays("LIC.IN_VALUE", start, end, 0, 2)
            self.assert_stays("FIC.IN_VALUE", start, end, steam + 2, 0.6)
