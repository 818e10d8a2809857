"""The order of events, the sampling of data, timers and faults."""
from networks import NetworkTest, embedded, network, simple

COPY = simple("COPY", "IN: INT := 7;", "OUT: INT := 3;", "OUT := IN;")


class Events(NetworkTest):
    def test_events_are_first_in_first_out_and_fan_out_as_declared(self):
        text = embedded("S: E_SPLIT; A: E_MERGE; B: E_MERGE; C: E_MERGE; E: E_MERGE;",
                        "S.EO1 TO B.EI1; S.EO1 TO A.EI1; S.EO2 TO C.EI1; B.EO TO E.EI1;")
        self.assertEqual(self.order(text, "--trigger", "S.EI"), "S.EO1 S.EO2 B.EO A.EO C.EO E.EO")

    def test_no_event_of_a_wide_fan_out_is_lost(self):
        count = 20000
        text = embedded("".join(f"P{n}: E_MERGE;" for n in range(count)) + "N: E_CTU;",
                        "".join(f"START.COLD TO P{n}.EI1; P{n}.EO TO N.CU;" for n in range(count)))
        self.assertEqual(self.final(text, "N.CV"), [str(count)])

    def test_an_unwritten_connection_gives_the_parameter_or_else_the_sources_initial_value(self):
        text = embedded("A: COPY(IN := 9); B: COPY; C: COPY(IN := 5);", "",
                        "A.OUT TO B.IN; A.OUT TO C.IN;", types=COPY)
        fire = ["--trigger", "B.REQ", "--trigger", "C.REQ"]
        self.assertEqual(self.final(text, "B.OUT,C.OUT", *fire), ["3", "5"])
        self.assertEqual(self.final(text, "B.OUT,C.OUT", "--trigger", "A.REQ", *fire), ["9", "9"])

    def test_an_output_reaches_its_connections_only_with_its_event(self):
        quiet = COPY.replace("COPY", "QUIET").replace("CNF WITH OUT;", "CNF; LATER WITH OUT;") \
            .replace("ALGORITHM REQ", "EC_STATES START; RUN: REQ -> CNF; END_STATES EC_TRANSITIONS "
                     "START TO RUN := REQ; RUN TO START := 1; END_TRANSITIONS ALGORITHM REQ")
        text = embedded("A: QUIET; B: COPY;", "A.CNF TO B.REQ;", "A.OUT TO B.IN;",
                        types=COPY + quiet)
        self.assertEqual(self.final(text, "A.OUT,B.OUT", "--trigger", "A.REQ"), ["7", "3"])

    def test_strict_sampling_holds_a_parameter_back_until_its_event(self):
        text = embedded("A: COPY(IN := 9);", types=COPY)
        self.assertEqual(self.final(text, "A.IN"), ["9"])
        self.assertEqual(self.final(text, "A.IN", "--strict-sampling"), ["7"])
        self.assertEqual(self.final(text, "A.OUT", "--strict-sampling", "--trigger", "A.REQ"),
                         ["9"])

    def test_timers_fire_in_order_and_the_run_ends_when_none_is_left(self):
        delays = [7, 3, 9, 3, 1, 8, 2, 5]
        text = embedded("".join(f"T{n}: E_DELAY(DT := T#{d}s);" for n, d in enumerate(delays)),
                        "".join(f"START.COLD TO T{n}.START;" for n in range(8)) +
                        "T4.EO TO T7.STOP;")
        self.assertEqual(self.events(text),
                         [f"{d} T{n}.EO" for d, n in sorted(zip(delays, range(7)))])

    def test_a_loop_of_zero_delays_is_stopped_and_named(self):
        text = embedded("T: E_DELAY(DT := T#0s);", "START.COLD TO T.START; T.EO TO T.START;")
        self.assertRegex(self.sim(text, "--print", "T.DT", status=1).stderr, "for ever.* at T")

    def test_a_fault_is_placed_and_stops_only_its_own_resource(self):
        output = "Y{}: ANALOG_OUTPUT(MODE := AUTO, SETPOINT := 50);"
        text = (simple("RATIO_OF", "", "N: INT := 3; Q: INT;", "N := N - 1;\nQ := 6 / N;") +
                "SYSTEM S DEVICE D: PFB_DEVICE RESOURCE A: SCAN_RES(PERIOD := T#1s)" +
                f" {network('X: RATIO_OF;' + output.format(1))} END_RESOURCE " +
                f"RESOURCE B: SCAN_RES {network(output.format(2))} END_RESOURCE END_DEVICE "
                "END_SYSTEM")
        done = self.sim(text, "--for", "5", "--print", "Y1.OUT_VALUE,Y2.OUT_VALUE", status=1)
        self.assertRegex(done.stderr,
                         r"loop.fb:3:\d+: error: at 2 s, division by zero in block X.*REQ")
        self.assertEqual(done.stdout, "Y1.OUT_VALUE=0\nY2.OUT_VALUE=50\n")

    def test_a_process_block_on_events_has_the_time_since_its_last_run(self):
        text = embedded("C: E_CYCLE(DT := T#2500ms); Q: TOTALIZER(IN_VALUE := 4);",
                        "START.COLD TO C.START; C.EO TO Q.REQ;")
        self.assertEqual(self.final(text, "Q.OUT_VALUE", "--for", "10"), ["40"])

    def test_e_trig_starts_what_nothing_else_does(self):
        text = embedded("T: E_TRIG; A: PID; B: PID; M: E_MERGE;",
                        "START.COLD TO T.REQ; T.CNF TO M.EI1; M.EO TO B.INIT;")
        self.assertEqual(self.order(text), "T.CNF A.INITO M.EO B.INITO")
