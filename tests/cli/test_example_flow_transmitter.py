"""examples/flow_transmitter.fb meters its batch, and then stops counting."""
import math

from harness import EXAMPLES, CommandTest

EXAMPLE = (EXAMPLES / "flow_transmitter.fb").read_text()
FAST, SLOW, CUT_OFF = 80, 20, 5
PUMP_LAG, FILTER_LAG = 8, 1


def calculated_batch():
    """Each second's indicated flow and total, from the lags alone, with no noise or scan."""
    step = 0.01
    pump = filtered = total = 0.0
    seconds = []
    for tick in range(72001):
        flow = filtered if filtered >= CUT_OFF else 0
        if tick % 100 == 0:
            seconds.append((flow, total))
        demand = FAST if total < 9 else SLOW if total < 10 else 0
        pump += (demand - pump) * step / PUMP_LAG
        filtered += (pump - filtered) * step / FILTER_LAG
        total += flow * step / 3600
    return seconds


class FlowTransmitter(CommandTest):
    def column(self, path, *arguments):
        """A value each second."""
        return [float(row[1]) for row in
                self.trace(EXAMPLE, path, "--for", "12m", *arguments)[::10]]

    def test_it_has_no_faults(self):
        self.assertEqual(self.faults(EXAMPLE, status=0), [])

    def test_the_total_follows_a_separate_calculation(self):
        totals = self.column("FQ.OUT_VALUE")
        expected = calculated_batch()
        self.assertEqual(len(totals), len(expected))
        for total, (_, wanted) in zip(totals, expected):
            self.assertAlmostEqual(total, wanted, delta=0.01)

    def test_the_flow_is_the_root_of_the_pressure(self):
        pressures = self.column("PT.SECONDARY_MEASUREMENT_VALUE")
        flows = self.column("FI.MEASUREMENT_VALUE")
        for second, flow in ((300, FAST), (520, SLOW)):
            self.assertAlmostEqual(pressures[second], 25 * (flow / 100) ** 2, delta=0.05)
            self.assertAlmostEqual(flows[second], flow, delta=0.1)

    def test_the_cut_off_keeps_noise_out_of_the_total(self):
        totals = self.column("FQ.OUT_VALUE")
        self.assertEqual(totals[720], totals[660])

        # The mean root of the positive half of Gaussian noise, for a minute.
        mean_root = math.sqrt(0.01 / 25) * 2 ** 0.25 * math.gamma(0.75) / (2 * math.sqrt(math.pi))
        totals = self.column("FQ.OUT_VALUE", "--set", "PT.LOW_FLOW_CUT_OFF=0")
        self.assertAlmostEqual(totals[720] - totals[660], 100 * mean_root / 60, delta=0.003)

    def test_a_failed_sensor_spoils_the_total(self):
        statuses = self.final(EXAMPLE, "FI.MEASUREMENT_STATUS,FQ.OUT_STATUS", "--for", "3m",
                              table="time,Sensor.FAULT\n120,BAD\n")
        self.assertTrue(statuses[0].startswith("BAD"), statuses)
        self.assertFalse(statuses[1].startswith("GOOD"), statuses)
