"""Composites, subapplications, adapters, generic pins, applications and mapping."""
from harness import EXAMPLES, system
from networks import NetworkTest, embedded, network, simple

OVENS = (EXAMPLES / "two_ovens.fb").read_text()
INNER = network("A: INT2INT;", "REQ TO A.REQ; A.CNF TO CNF;", "IN TO A.IN; A.OUT TO OUT;")
PINS = "VAR_INPUT IN: INT; END_VAR VAR_OUTPUT OUT: INT; END_VAR"
HOLDERS = ("FUNCTION_BLOCK BOX EVENT_INPUT REQ WITH IN; END_EVENT EVENT_OUTPUT CNF WITH OUT; "
           f"END_EVENT {PINS} {INNER} END_FUNCTION_BLOCK "
           "SUBAPPLICATION GROUP EVENT_INPUT REQ; END_EVENT EVENT_OUTPUT CNF; END_EVENT "
           f"{PINS} {INNER} END_SUBAPPLICATION")
# No events: the scan reaches the blocks inside, and the pins only pass things on.
CONTROLLER = ("FUNCTION_BLOCK LOOP VAR_INPUT PV: REAL; BACK: REAL; TI: REAL; K: REAL; N: UDINT; "
              "END_VAR VAR_OUTPUT OUT: REAL; END_VAR " +
              network("C: PID(MODE := AUTO, GAIN := 3);", "",
                      "PV TO C.IN_VALUE; BACK TO C.READBACK_VALUE; TI TO C.INTEGRAL_TIME; "
                      "K TO C.GAIN; N TO C.BLOCK_NUMBER; C.OUT_VALUE TO OUT;") +
              "END_FUNCTION_BLOCK")


class Boundaries(NetworkTest):
    def test_a_composite_queues_at_its_boundary_and_a_subapplication_does_not(self):
        for holder, order in (("BOX", "M.EO X.A.CNF N.EO X.CNF"), ("GROUP", "X.A.CNF M.EO N.EO")):
            text = embedded(f"X: {holder}(IN := 4); M: E_MERGE; N: E_MERGE;",
                            "START.COLD TO X.REQ; START.COLD TO M.EI1; M.EO TO N.EI1;",
                            types=HOLDERS)
            self.assertEqual(self.order(text), order)
            self.assertEqual(self.final(text, "X.OUT,X.A.IN"), ["4", "4"])

    def test_a_composite_samples_at_its_boundary(self):
        for holder, seen in (("BOX", "0"), ("GROUP", "6")):
            text = embedded(f"S: INT2INT(IN := 6); X: {holder};", "", "S.OUT TO X.IN;",
                            types=HOLDERS)
            self.assertEqual(self.final(text, "X.A.OUT", "--trigger", "S.REQ", "--trigger",
                                        "A.REQ"),
                             [seen])

    def test_a_wrapped_loop_runs_exactly_as_the_same_blocks_unwrapped(self):
        flat = system("TE: TEMPERATURE_TB(SENSOR_TYPE := PT100); TI: ANALOG_INPUT; "
                      "TIC: PID(MODE := AUTO, SETPOINT := 90, GAIN := 1.5, INTEGRAL_TIME := 90); "
                      "TY: ANALOG_OUTPUT(MODE := CAS); "
                      "DryerSensor: SIM_SENSOR(SENSOR_TYPE := PT100, "
                      "LAG_TIME := 5); DryerOven: SIM_PROCESS(OFFSET := 20, GAIN := 1.2, "
                      "DEAD_TIME := 5, LAG_TIME := 90);",
                      "TE.PRIMARY_MEASUREMENT_VALUE TO TI.PRIMARY_MEASUREMENT_VALUE;"
                      "TI.MEASUREMENT_VALUE TO TIC.IN_VALUE; "
                      "TIC.OUT_VALUE TO TY.REMOTE_SETPOINT_VALUE;"
                      "TY.READBACK_OUT_VALUE TO TIC.READBACK_VALUE; "
                      "TY.OUT_VALUE TO DryerOven.IN_VALUE;"
                      "DryerOven.OUT_VALUE TO DryerSensor.IN_VALUE;"
                      "DryerSensor.OUT_VALUE TO TE.RAW_MEASUREMENT_VALUE;", period="200ms")
        rows = self.trace(OVENS, "DryerOven.OUT_VALUE", "--for", "15m")
        self.assertTrue(rows == self.trace(flat, "DryerOven.OUT_VALUE", "--for", "15m"))
        self.assertAlmostEqual(float(rows[-1][1]), 90, delta=0.05)

    def test_status_crosses_a_composite_both_ways(self):
        self.assertEqual(self.final(OVENS, "Dryer.POWER,DryerOven.IN_STATUS,Curer.TIC.ACTUAL_MODE",
                                    table="time,DryerSensor.FAULT\n60,OPEN\n61,\n"),
                         ["0", "GOOD:FAILSAFE_ACTIVE:CONSTANT", "AUTO"])
        text = system("I: ANALOG_INPUT(PRIMARY_MEASUREMENT_STATUS := BAD:SENSOR_FAILURE); L: LOOP;",
                      "I.MEASUREMENT_VALUE TO L.PV;")
        self.assertEqual(self.final(CONTROLLER + " " + text, "C.IN_STATUS", "--for", "0"),
                         ["BAD:SENSOR_FAILURE"])

    def test_a_formula_of_components_is_one_type_that_keeps_its_status(self):
        formula = ("FUNCTION_BLOCK SHARE VAR_INPUT A: REAL; B: REAL; END_VAR "
                   "VAR_OUTPUT OUT: REAL; END_VAR " +
                   network("Q: COMPONENT_MATH(OPERATION := DIVIDE); S: COMPONENT_MATH;", "",
                           "A TO S.IN_VALUE_1; B TO S.IN_VALUE_2; A TO Q.IN_VALUE_1; "
                           "S.OUT_VALUE TO Q.IN_VALUE_2; Q.OUT_VALUE TO OUT;") +
                   "END_FUNCTION_BLOCK ")
        text = formula + system("C: PID; F: SHARE(A := 1);", "F.OUT TO C.IN_VALUE;", period="1s")
        rows = self.trace(text, "C.IN_VALUE,C.IN_STATUS", table="time,F.B\n1,3\n2,-1\n")
        self.assertEqual([row[2].split(":")[0] for row in rows], ["BAD", "GOOD", "BAD"])
        self.assertEqual(rows[1][1], "0.25")

    def test_a_pin_that_nothing_feeds_leaves_what_is_behind_it_alone(self):
        text = CONTROLLER + " " + system("L: LOOP(TI := T#2m, N := 40);", period="1s")
        rows = self.trace(text, "C.ACTUAL_MODE,C.GAIN,C.INTEGRAL_TIME,C.BLOCK_NUMBER",
                          table="time,L.PV,L.K,C.INTEGRAL_TIME\n1,5\n2,,4,60\n3,\n")
        self.assertEqual([rows[n][1:] for n in (0, 1, 3)],
                         [["MAN", "3", "120", "40"], ["AUTO", "3", "120", "40"],
                          ["AUTO", "4", "60", "40"]])

    def test_a_lost_status_gets_a_warning_unless_it_is_wired(self):
        blocks = "I: ANALOG_INPUT(PRIMARY_MEASUREMENT_VALUE := 2); M: F_MUL(IN2 := 1.5); C: PID;"
        wires = "I.MEASUREMENT_VALUE TO M.IN1; M.OUT TO C.IN_VALUE;"
        self.assertIn("I.MEASUREMENT_VALUE is lost in M", self.faults(system(blocks, wires), 0)[0])
        self.assertEqual(self.faults(system(blocks, wires + "I.MEASUREMENT_STATUS TO C.IN_STATUS;"),
                                     0), [])
        self.assertEqual(self.final(system(blocks, wires), "C.IN_VALUE", "--for", "0"), ["3"])

    def test_an_adapter_passes_through_a_composite(self):
        types = ("ADAPTER ASK EVENT_INPUT REQ WITH Q; END_EVENT EVENT_OUTPUT CNF WITH A; END_EVENT "
                 "VAR_INPUT Q: INT; END_VAR VAR_OUTPUT A: INT; END_VAR END_ADAPTER "
                 "FUNCTION_BLOCK DOUBLER PLUGS P: ASK; END_PLUGS EC_STATES START; "
                 "RUN: GO -> P.CNF; "
                 "END_STATES EC_TRANSITIONS START TO RUN := P.REQ; RUN TO START := 1; "
                 "END_TRANSITIONS "
                 "ALGORITHM GO IN ST: P.A := 2 * P.Q; END_ALGORITHM END_FUNCTION_BLOCK "
                 "FUNCTION_BLOCK WRAP PLUGS W: ASK; END_PLUGS " +
                 network("I: DOUBLER;", adapters="I.P TO W;") + "END_FUNCTION_BLOCK "
                 "FUNCTION_BLOCK USER EVENT_INPUT GO; END_EVENT SOCKETS S: ASK; END_SOCKETS " +
                 network("N: INT2INT(IN := 21); O: INT2INT;",
                         "GO TO N.REQ; N.CNF TO S.REQ; S.CNF TO O.REQ;",
                         "N.OUT TO S.Q; S.A TO O.IN;") +
                 "END_FUNCTION_BLOCK")
        text = embedded("X: WRAP; U: USER;", adapters="X.W TO U.S;", types=types)
        self.assertEqual(self.final(text, "O.OUT", "--trigger", "U.GO"), ["42"])

    def test_an_in_out_is_the_callers_variable(self):
        bump = ("FUNCTION_BLOCK BUMP EVENT_INPUT REQ WITH N; END_EVENT EVENT_OUTPUT CNF WITH N; "
                "END_EVENT VAR_IN_OUT N: INT; END_VAR ALGORITHM REQ IN ST: N := N + 1; "
                "END_ALGORITHM END_FUNCTION_BLOCK")
        text = embedded("A: BUMP(N := 10); B: BUMP; C: BUMP;",
                        "START.COLD TO C.REQ; C.CNF TO B.REQ; B.CNF TO A.REQ;",
                        "A.N TO B.N; B.N TO C.N;", types=bump)
        self.assertEqual(self.final(text, "A.N,C.N"), ["13", "13"])

    def test_members_of_a_structure_can_be_wired_and_printed(self):
        types = ("TYPE PAIR: STRUCT LO: INT; HI: REAL; END_STRUCT; END_TYPE " +
                 simple("SAME", "IN: PAIR;", "OUT: PAIR;", "OUT := IN;"))
        text = embedded("A: SAME(IN := (LO := 2, HI := 4.5)); B: SAME;", "A.CNF TO B.REQ;",
                        "A.OUT.LO TO B.IN.HI;", types=types)
        self.assertEqual(self.final(text, "B.OUT.HI,B.OUT.LO", "--trigger", "A.REQ"), ["2", "0"])

    def test_faulty_networks_are_refused(self):
        ring = "FUNCTION_BLOCK RING FBS X: RING; END_FBS END_FUNCTION_BLOCK"
        for text, cause in (
                (embedded("X: RING;", types=ring), "recursive"),
                (embedded("X: BARE;", types="FUNCTION_BLOCK BARE END_FUNCTION_BLOCK"), "interface"),
                (embedded("A: STRING2STRING; B: INT2INT;", wires="A.OUT TO B.IN;"), "does not fit"),
                (embedded("A: E_SPLIT;", "A.EO3 TO A.EI;"), "did you mean EO1?"),
                (embedded("A: E_SPLIT;", "A.EI TO A.EO1;"), "cannot be the source"),
                (embedded("A: INT2INT(IN := 40000);"), "cannot set A.IN"),
                (embedded("A: F_ADD(IN1 := T#1s, IN2 := 'x');"), "A")):
            with self.subTest(cause):
                self.assertIn(cause, "\n".join(self.faults(text)))


class Generics(NetworkTest):
    def test_types_come_from_wires_and_literals_in_any_order_of_declaration(self):
        text = embedded("H: F_DIV(IN2 := 2); S: F_ADD(IN2 := 2); I: INT2INT(IN := 5); "
                        "Q: F_DIV(IN2 := 2.0);",
                        "START.COLD TO I.REQ; I.CNF TO S.REQ; S.CNF TO H.REQ; S.CNF TO Q.REQ;",
                        "I.OUT TO S.IN1; S.OUT TO H.IN1; S.OUT TO Q.IN1;")
        self.assertEqual(self.final(text, "H.OUT,Q.OUT"), ["3", "3.5"])

    def test_a_ring_of_generic_pins_takes_its_literals_type(self):
        text = embedded("S: F_ADD(IN2 := 0.25); M: F_MOVE;", "S.CNF TO M.REQ;",
                        "S.OUT TO M.IN; M.OUT TO S.IN1;")
        self.assertEqual(self.final(text, "M.OUT", *["--trigger", "S.REQ"] * 3), ["0.75"])

    def test_types_cross_a_generic_composite(self):
        twice = ("FUNCTION_BLOCK TWICE EVENT_INPUT REQ WITH IN; "
                 "END_EVENT EVENT_OUTPUT CNF WITH OUT; "
                 "END_EVENT VAR_INPUT IN: ANY_MAGNITUDE; END_VAR VAR_OUTPUT OUT: ANY_MAGNITUDE; "
                 "END_VAR " +
                 network("A: F_ADD;", "REQ TO A.REQ; A.CNF TO CNF;",
                         "IN TO A.IN1; IN TO A.IN2; A.OUT TO OUT;") + "END_FUNCTION_BLOCK")
        text = embedded("X: TWICE(IN := T#45s); Y: TWICE(IN := USINT#200);",
                        "START.COLD TO X.REQ; START.COLD TO Y.REQ;", types=twice)
        self.assertEqual(self.final(text, "X.OUT,Y.OUT"), ["T#1m30s", "144"])


def mapped(mappings, own=""):
    return ("SYSTEM S APPLICATION App " +
            network("T: E_DELAY(DT := T#1s); N: E_CTU; Screen: VENDOR_PANEL;", "T.EO TO N.CU;") +
            "END_APPLICATION DEVICE D: FORTE_PC RESOURCE R: EMB_RES " +
            (own or network("", "START.COLD TO App.T.START;")) +
            "END_RESOURCE END_DEVICE DEVICE E: FORTE_PC RESOURCE R: EMB_RES END_RESOURCE "
            "END_DEVICE "
            f"MAPPINGS {mappings} END_MAPPINGS END_SYSTEM")


class Applications(NetworkTest):
    def test_mapped_blocks_run_and_the_rest_need_not_exist(self):
        text = mapped("App.T ON D.R; App.N ON D.R;")
        self.assertEqual(self.events(text), ["1 App.T.EO", "1 App.N.CUO"])
        self.assertEqual(self.final(text, "D.R.App.N.CV,App.N.CV,N.CV"), ["1"] * 3)
        self.assertIn("App.Screen is mapped to no resource", self.sim(text).stderr)

    def test_a_connection_crosses_devices_unless_one_is_chosen(self):
        text = mapped("App.T ON D.R; App.N ON E.R;")
        self.assertEqual(self.events(text), ["1 App.T.EO", "1 E.R.App.N.CUO"])
        self.assertEqual(self.events(text, "--device", "D"), ["1 App.T.EO"])
        self.assertIn("it has D, E", self.sim(text, "--device", "Other", status=1).stderr)

    def test_only_a_resources_copy_runs(self):
        own = network("T: E_DELAY(DT := T#2s); N: E_CTU;", "START.COLD TO T.START; T.EO TO N.CU;")
        for mappings in ("App.T ON D.R; App.N ON D.R;", "App.T ON D.R.T; App.N ON D.R.N;"):
            self.assertEqual(self.events(mapped(mappings, own)), ["2 T.EO", "2 N.CUO"])

    def test_one_part_runs_alone_whether_it_is_mapped_or_not(self):
        text = mapped("App.T ON D.R;")
        self.assertEqual(self.events(text, "--app", "App.N", "--trigger", "N.CU"), ["0 App.N.CUO"])
        self.assertIn("did you mean App?", self.sim(text, "--app", "Apq", status=1).stderr)

    def test_wrong_mappings_are_found(self):
        self.assertIn("no resource 'D.Q'", "".join(self.faults(mapped("App.T ON D.Q;"))))
        self.assertIn("mapped twice", "".join(self.faults(mapped("App.T ON D.R; App.T ON E.R;"))))

    def test_resource_and_device_types_bring_their_blocks(self):
        text = ("RESOURCE_TYPE TICKER VAR_INPUT EVERY: TIME; END_VAR " +
                network("GO: E_RESTART; C: E_CYCLE;", "GO.COLD TO C.START;", "EVERY TO C.DT;") +
                "END_RESOURCE_TYPE DEVICE_TYPE BOX RESOURCE Own: TICKER(EVERY := T#3s) "
                "END_RESOURCE "
                "END_DEVICE_TYPE SYSTEM S DEVICE D: BOX RESOURCE R: TICKER(EVERY := T#2s) " +
                network("N: E_CTU;", "C.EO TO N.CU;") + "END_RESOURCE END_DEVICE END_SYSTEM")
        self.assertEqual(self.events(text, "--for", "3")[2:], ["2 C.EO", "2 N.CUO", "3 D.Own.C.EO"])
