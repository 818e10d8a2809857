"""The options and outputs of pfb sim, and the command line as a whole."""
import math
import os
import pty
import re
import subprocess
import xml.etree.ElementTree as ET

from harness import EXAMPLES, PFB, CommandTest, system

EXCHANGER = EXAMPLES / "heat_exchanger.fb"
MANUAL = system("C: PID;", period="1s")


class Sim(CommandTest):
    def test_the_heat_exchanger_is_held_at_its_setpoint(self):
        measurement, valve = self.final(EXCHANGER.read_text(), "TIC.IN_VALUE,Valve.OUT_VALUE",
                                        "--for", "30m")
        self.assertAlmostEqual(float(measurement), 80, delta=0.1)
        self.assertAlmostEqual(float(valve), (80 - 20) / 0.9, delta=0.3)

    def test_a_broken_sensor_shuts_the_valve_and_is_marked_in_the_plot(self):
        rows = self.trace(EXCHANGER.read_text(), "TV.ACTUATOR_DEMAND", "--for", "43m",
                          table=(EXAMPLES / "heat_exchanger_upsets.csv").read_text())
        self.assertGreater(float(rows[(42 * 60 + 4) * 10][1]), 50)
        self.assertEqual(rows[(42 * 60 + 6) * 10][1], "0")
        self.pfb("sim", EXCHANGER, "--input", "in.csv", "--plot", "loop.svg")
        texts = set(ET.parse(self.folder / "loop.svg").getroot().itertext())
        self.assertLessEqual({"TIC (°C)", "TIC output (%)", "Setpoint", "Bad", "Manual"}, texts)

    def test_the_summary_gives_the_figures_of_a_second_order_loop(self):
        # Integral action alone on a first-order lag: damping 0.5.
        text = system("C: PID(MODE := AUTO, INTEGRAL_TIME := 10, GAIN := 0.001, "
                      "PROPORTIONAL_WEIGHT := 0); P: SIM_PROCESS(GAIN := 1, LAG_TIME := 10000);",
                      "C.OUT_VALUE TO P.IN_VALUE; P.OUT_VALUE TO C.IN_VALUE;", period="10s")
        summary = self.sim(text, "--for", "3d", table="time,C.SETPOINT\n100,50\n").stdout
        overshoot = float(re.search(r"overshoot +([\d.]+) %", summary)[1])
        self.assertAlmostEqual(overshoot, 100 * math.exp(-math.pi / math.sqrt(3)), delta=0.2)
        self.assertRegex(summary, r"mode +AUTO[\s\S]*settling time +22h")

    def test_a_cell_is_written_before_the_first_scan_at_or_after_its_time(self):
        rows = self.trace(MANUAL, "c.out_value", table="time , C.OUT_VALUE\n0.5, 1\n2,2\n2.1,\n")
        self.assertEqual(rows, [["0", "0"], ["1", "1"], ["2", "2"], ["3", "2"]])

    def test_the_order_of_columns_does_not_matter(self):
        self.assertEqual(self.final(MANUAL, "C.OUT_VALUE", "--set", "C.MODE=AUTO",
                                    "--set", "C.IN_VALUE=0",
                                    table="time,C.OUT_VALUE,C.MODE\n1,30,MAN\n"), ["30"])

    def test_columns_are_mapped_by_header_or_number(self):
        self.assertEqual(self.final(MANUAL, "C.GAIN,C.SETPOINT", "--map", "a=b=C.GAIN",
                                    "--map", "4=C.SETPOINT", table="t,x,a=b,y\n0,?,2,3\n"),
                         ["2", "3"])

    def test_a_refused_write_is_reported_and_the_run_goes_on(self):
        done = self.sim(MANUAL, "--watch", "C.GAIN,C.OUT_LO_LIM", "--csv", "out.csv", status=1,
                        table="time,C.GAIN,C.OUT_LO_LIM\n0,-1\n1,2,200\n")
        self.assertRegex(done.stderr, r"in.csv:2:3: error: .*too low.*\nin.csv:3:5: .*OUT_HI_LIM")
        self.assertEqual((self.folder / "out.csv").read_text().split()[1:], ["0,1,0", "1,2,0"])

    def test_a_failed_run_leaves_existing_outputs_alone(self):
        for table, cause in (("time,C.GAIN\n1,2\n0,3\n", "in.csv:3:1"),
                             ("time,C.GAIN\n5,abc\n", "in.csv:2:3"),
                             ("time,C.GAN\n", "did you mean GAIN?"),
                             ("time,C.GAIN,gain\n", "both write"),
                             ("time,,C.GAIN\n0,1,2\n", "no header"), ("0,1\n", "--map")):
            with self.subTest(table):
                outputs = [self.write(name, "precious") for name in ("out.csv", "out.svg")]
                done = self.sim(MANUAL, "--csv", "out.csv", "--plot", "out.svg", table=table,
                                status=1)
                self.assertIn(cause, done.stderr)
                self.assertEqual([(self.folder / n).read_text() for n in outputs], ["precious"] * 2)
                self.assertEqual(len(list(self.folder.iterdir())), 4)

    def test_a_wired_input_cannot_be_written(self):
        done = self.sim(EXCHANGER.read_text(), table="time,TIC.IN_STATUS\n0,GOOD\n", status=1)
        self.assertIn("TI.MEASUREMENT_VALUE feeds it", done.stderr)

    def test_alerts_are_listed(self):
        done = self.sim(system("I: ANALOG_INPUT(HIGH_ALARM_LIMIT := 5);", period="1s"), "--alerts",
                        table="time,PRIMARY_MEASUREMENT_VALUE,I.ACKNOWLEDGE_ALARMS,I.DAMPING_TIME\n"
                              "0,1\n1,6\n2,,HIGH\n3,4\n4,,,2\n")
        self.assertEqual([line.split()[:4] for line in done.stdout.splitlines()],
                         [["1", "I", "HIGH", "RAISED"], ["2", "I", "HIGH", "ACKNOWLEDGED"],
                          ["3", "I", "HIGH", "CLEARED"], ["4", "I", "DAMPING_TIME", "UPDATED"]])

    def test_wrong_usage_has_status_2(self):
        self.write("loop.fb", MANUAL)
        for line, cause in (("", "usage"), ("smi", "did you mean sim?"), ("sim", "needs FILE"),
                            ("sim loop.fb", "--for"), ("sim loop.fb --for", "needs TIME"),
                            ("sim loop.fb --for soon", "'soon'"), ("sim loop.fb --for -1s", "-1s"),
                            ("sim loop.fb --plt x", "did you mean --plot?"),
                            ("sim loop.fb --for 1 --set x", "PATH=VALUE"),
                            ("sim loop.fb --for 1 --csv loop.fb", "overwrite")):
            with self.subTest(line):
                done = self.pfb(*line.split(), status=2)
                self.assertIn(cause, done.stderr)
                self.assertEqual(done.stdout, "")

    def test_help_version_types_and_show(self):
        self.assertRegex(self.pfb("--version").stdout, r"^pfb \d+\.\d+\.\d+\n$")
        self.assertIn("sim FILE", self.pfb("--help").stdout)
        self.assertIn("--plot", self.pfb("sim", "--help").stdout)
        self.assertIn("  TEMPERATURE_TB ", self.pfb("types").stdout)
        self.assertRegex(self.pfb("show", "pid").stdout, r"DERIVATIVE_FILTER +setting +REAL +10\n")
        self.assertIn("did you mean PID?", self.pfb("show", "PIDD", status=1).stderr)

    def test_a_full_disk_is_a_fault(self):
        done = self.pfb("sim", EXCHANGER, "--for", "1000d", "--csv", "/dev/full", status=1)
        self.assertIn("No space left", done.stderr)

    def test_a_long_run_shows_progress_on_a_terminal(self):
        ours, theirs = pty.openpty()
        with subprocess.Popen([PFB, "sim", EXCHANGER, "--for", "3650d"], stderr=theirs) as run:
            os.close(theirs)
            try:
                shown = os.read(ours, 200)
            finally:
                run.kill()
                os.close(ours)
        self.assertIn(b"simulated", shown)
