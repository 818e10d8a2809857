"""What a scan does: order, wires, statuses, channels, events and stops."""
from harness import CommandTest, system

CHAIN = "A.MEASUREMENT_VALUE TO B.PRIMARY_MEASUREMENT_VALUE;"


class Scan(CommandTest):
    def test_a_signal_crosses_a_chain_in_one_scan_however_it_is_declared(self):
        count = 3000
        blocks = "".join(f"B{n}: ANALOG_INPUT;" for n in reversed(range(count)))
        wires = "".join(f"B{n}.MEASUREMENT_VALUE TO B{n + 1}.PRIMARY_MEASUREMENT_VALUE;"
                        for n in range(count - 1))
        self.assertEqual(self.final(system(blocks, wires), f"B{count - 1}.MEASUREMENT_VALUE",
                                    "--for", "0", "--set", "B0.PRIMARY_MEASUREMENT_VALUE=7"), ["7"])

    def test_a_wire_from_the_plant_carries_the_last_scan(self):
        for blocks in ("P: SIM_PROCESS(OFFSET := 5); I: ANALOG_INPUT;",
                       "I: ANALOG_INPUT; P: SIM_PROCESS(OFFSET := 5);"):
            rows = self.trace(system(blocks, "P.OUT_VALUE TO I.PRIMARY_MEASUREMENT_VALUE;"),
                              "P.OUT_VALUE,I.MEASUREMENT_VALUE", "--for", "200ms",
                              table="time,P.IN_VALUE\n0.1,1\n")
            self.assertEqual(rows, [["0", "5", "5"], ["0.1", "6", "5"], ["0.2", "6", "6"]])

    def test_status_rides_with_its_value_unless_it_is_wired_itself(self):
        blocks = ("A: ANALOG_INPUT(PRIMARY_MEASUREMENT_STATUS := UNCERTAIN); B: ANALOG_INPUT; "
                  "C: ANALOG_INPUT;")
        for wires, status in ((CHAIN, "UNCERTAIN"),
                              (CHAIN + "C.MEASUREMENT_STATUS TO B.PRIMARY_MEASUREMENT_STATUS;",
                               "BAD:NOT_CONNECTED")):
            self.assertEqual(self.final(system(blocks, wires), "B.MEASUREMENT_STATUS", "--for",
                                        "0"),
                             [status])

    def test_a_written_status_stays(self):
        rows = self.trace(system("C: PID;", period="1s"), "C.IN_STATUS",
                          table="time,C.IN_VALUE,C.IN_STATUS\n1,5\n2,,BAD:NOT_CONNECTED\n3,6\n")
        self.assertEqual([row[1] for row in rows],
                         ["BAD:NOT_CONNECTED", "GOOD", "BAD:NOT_CONNECTED", "BAD:NOT_CONNECTED"])

    def test_a_channel_brings_units_and_a_change_of_them_is_never_missed(self):
        text = system("T: TEMPERATURE_TB(CHANNEL := 3, SENSOR_TYPE := PT100);"
                      "F: ANALOG_INPUT(CHANNEL := 3, UNITS := degF); "
                      "C: ANALOG_INPUT(CHANNEL := 3);",
                      period="1s")
        rows = self.trace(text, "F.MEASUREMENT_VALUE,C.UNITS,F.MEASUREMENT_STATUS",
                          table="time,RAW_MEASUREMENT_VALUE,T.SENSOR_TYPE\n0,100\n1,12,MA_4_20\n")
        self.assertAlmostEqual(float(rows[0][1]), 32, 3)
        self.assertEqual([rows[0][2:], rows[1][3]], [["°C", "GOOD"], "BAD:CONFIGURATION_ERROR"])

    def test_a_wire_to_a_setting_is_checked_and_a_bad_value_does_not_reach_it(self):
        text = system("A: ANALOG_INPUT; C: PID;", "A.MEASUREMENT_VALUE TO C.GAIN;", period="1s")
        done = self.sim(text, "--watch", "C.GAIN,C.REVISION", status=1,
                        table="time,PRIMARY_MEASUREMENT_VALUE\n1,3\n2,-1\n3,-2\n4,4\n")
        self.assertEqual(done.stdout.split()[1:], ["0,1,0", "1,3,0", "2,3,0", "3,3,0", "4,4,0"])
        self.assertEqual(done.stderr.count("C.GAIN refused"), 1)

    def test_a_block_whose_req_is_wired_runs_on_that_event_only(self):
        text = system("A: ANALOG_INPUT(PRIMARY_MEASUREMENT_VALUE := 4); B: ANALOG_INPUT;", CHAIN,
                      "A.CNF TO B.REQ;")
        self.assertEqual(self.final(text, "B.MEASUREMENT_VALUE", "--for", "0"), ["4"])
        self.assertEqual(self.final(text.replace("A.CNF", "B.CNF"), "B.MODE_REASON", "--for", "1"),
                         ["PENDING"])

    def test_runaway_events_stop_the_resource_in_failsafe(self):
        blocks = "Y: ANALOG_OUTPUT(MODE := AUTO, SETPOINT := 50); X: SIM_VALVE;"
        for events, cause in (("X.CNF TO X.REQ;", "for ever"),
                              ("X.CNF TO X.REQ; X.CNF TO X.REQ;", "overflowed")):
            done = self.sim(system(blocks, events="Y.CNF TO X.REQ;" + events), "--for", "1",
                            "--print", "Y.OUT_VALUE,Y.MODE_REASON", status=1)
            self.assertRegex(done.stderr, f"{cause}.* at X")
            self.assertEqual(done.stdout, "Y.OUT_VALUE=0\nY.MODE_REASON=RESOURCE_STOPPED\n")

    def test_a_stopped_resource_fails_safe_and_starts_again(self):
        text = system("I: ANALOG_INPUT(PRIMARY_MEASUREMENT_VALUE := 1); "
                      "Y: ANALOG_OUTPUT(CHANNEL := 1, MODE := AUTO, SETPOINT := 50); "
                      "V: MODULATING_TB(CHANNEL := 1);", period="1s")
        rows = self.trace(text, "V.ACTUATOR_DEMAND,I.MEASUREMENT_STATUS", "--for", "5",
                          table="time,R.MODE,D.FAILSAFE_DISABLE\n1,OOS,TRUE\n2,AUTO\n")
        self.assertEqual([rows[0][1:], rows[1][1:], rows[5][1:]],
                         [["50", "GOOD"], ["0", "BAD:OUT_OF_SERVICE"], ["50", "GOOD"]])

    def test_resources_keep_their_own_periods(self):
        text = ("SYSTEM S DEVICE D: PFB_DEVICE "
                "RESOURCE A: SCAN_RES(PERIOD := T#2s) FBS C: PID; END_FBS END_RESOURCE "
                "RESOURCE B: SCAN_RES(PERIOD := 3) FBS C: PID; END_FBS END_RESOURCE "
                "END_DEVICE END_SYSTEM")
        rows = self.trace(text, "D.B.C.BLOCK_NUMBER", "--for", "6")
        self.assertEqual(rows, [[time, "2"] for time in "02346"])
        self.assertIn("could be A.C.GAIN or B.C.GAIN",
                      self.sim(text, "--for", "1", "--print", "C.GAIN", status=1).stderr)

    def test_a_factory_reset_goes_back_to_the_files_values(self):
        self.assertEqual(self.final(system("C: PID(GAIN := 3);"), "C.GAIN,C.DERIVATIVE_TIME",
                                    "--for", "3", table="time,C.GAIN,C.DERIVATIVE_TIME,"
                                                        "D.FACTORY_RESET\n1,5,6\n2,,,TRUE\n"),
                         ["3", "0"])
