"""Faults in a file: each is found, once, with its place and cause."""
from harness import EXAMPLES, CommandTest, system


class Check(CommandTest):
    def assert_faults(self, text, *expected, status=1):
        lines = self.faults(text, status)
        self.assertEqual(len(lines), len(expected), lines)
        for place, cause in expected:
            self.assertTrue(any(line.startswith(f"loop.fb:{place}:") and cause in line
                                for line in lines), (place, cause, lines))

    def test_the_examples_are_clean(self):
        files = sorted(EXAMPLES.glob("*.fb"))
        done = self.pfb("check", *files)
        self.assertEqual((done.stdout, done.stderr), (f"{len(files)} passed, 0 failed\n", ""))

    def test_all_faults_come_in_one_run(self):
        self.assert_faults(
            system("A: PID(GAINN := 2, MODE := AUTOO, GAIN := -1);\n"
                   "B: PDI;\n"
                   "C: PID(GAIN := 2 SETPOINT := 1, ACTUAL_MODE := MAN);\n"
                   "A: ANALOG_INPUT(PRIMARY_UNITS := 'degC', UNITS := 'bar');",
                   "B.OUT_VALUE TO C.IN_VALUE;\nCC.OUT_VALUE TO C.IN_VALU;"),
            ("5:8", "did you mean GAIN?"), ("5:28", "did you mean AUTO?"), ("5:43", "0 or more"),
            ("6:4", "did you mean PID?"), ("7:18", "expected ',' or ')'"), ("7:48", "read-only"),
            ("8:1", "already taken"), ("8:1", "cannot be converted"),
            ("13:1", "no block 'CC'"), ("13:17", "did you mean IN_VALUE?"))

    def test_one_slip_of_syntax_gives_one_message(self):
        sound = system("A: PID(GAIN := 2);\nB: PID;", "A.OUT_VALUE TO B.IN_VALUE;")
        for right, wrong, place, cause in (
                ("2);", "2)", "5:18", "expected ';'"),
                ("2);", "2;", "5:17", "expected ',' or ')'"),
                (":= 2", "= 2", "5:13", "expected ':='"),
                (":= 2", ":= 2,5", "5:18", "decimal point"),
                (" TO ", " -> ", "10:13", "expected 'TO'"),
                ("END_FBS", "END_FB", "7:1", "did you mean END_FBS?"),
                ("END_FBS\n", "", "7:1", "expected END_FBS"),
                ("DATA_CONN", "DATA_CON", "9:1", "did you mean DATA_CONNECTIONS?"),
                ("END_SYSTEM\n", "", "14:1", "the file ends")):
            with self.subTest(wrong):
                self.assert_faults(sound.replace(right, wrong), (place, cause))

    def test_annex_b_forms_are_accepted(self):
        text = system("(* a *) a: pid(gain := 2;, setpoint := 3;); // b\nEND_STOP: PID(GAIN := 4);")
        marked = b"\xef\xbb\xbf" + text.lower().replace("\n", "\r\n").encode()
        self.assertEqual(self.final(marked, "A.GAIN,a.setpoint,end_stop.gain", "--for", "0"),
                         ["2", "3", "4"])

    def test_what_is_no_system_is_refused(self):
        for content in ("", "hello", "SYSTEM S END_SYSTEM", "(* open", b"\0\1\2"):
            with self.subTest(content):
                self.assertRegex(self.faults(content)[0], r"^loop\.fb(:\d+:\d+)?: error: ")
        self.assertIn("absent.fb: error", self.pfb("check", "absent.fb", status=1).stderr)

    def test_wrong_wires(self):
        for wires, cause in (("A.IN_VALUE TO B.IN_VALUE;", "not an output"),
                             ("A.OUT_VALUE TO B.OUT_VALUE;", "is an output"),
                             ("A.HIGH_ALARM TO B.IN_VALUE;", "does not fit"),
                             ("A.OUT_STATUS TO B.MODE;", "does not fit"),
                             ("A.OUT_VALUE TO B.GAIN; A.OUT_VALUE TO B.GAIN;", "already fed")):
            with self.subTest(wires):
                self.assert_faults(system("A: PID; B: PID;", wires), ("9", cause))

    def test_wrong_channels_and_numbers(self):
        for blocks, cause in (
                ("A: TEMPERATURE_TB(CHANNEL := 1); B: TEMPERATURE_TB(CHANNEL := 1);",
                 "already has"),
                ("A: TEMPERATURE_TB(CHANNEL := 1); B: ANALOG_OUTPUT(CHANNEL := 1);",
                 "cannot share"),
                ("A: MODULATING_TB(CHANNEL := 1); B: ANALOG_OUTPUT(CHANNEL := 1); "
                 "C: ANALOG_OUTPUT(CHANNEL := 1);", "already driven"),
                ("A: TEMPERATURE_TB(CHANNEL := 1); B: ANALOG_INPUT(CHANNEL := 1, UNITS := bar);",
                 "cannot be converted"),
                ("A: ANALOG_INPUT(SCALING := LINEAR, SCALE_HI := 0);", "must differ"),
                ("A: PID(BLOCK_NUMBER := 2); B: PID;", "BLOCK_NUMBER 2"),
                ("A: PID(GAIN := 1, gain := 2);", "given twice")):
            with self.subTest(blocks):
                self.assert_faults(system(blocks), ("5", cause))

    def test_a_mode_that_cannot_be_reached_is_traced_to_its_cause(self):
        self.assert_faults(
            system("TE: TEMPERATURE_TB(CHANNEL := 1);\nTI: ANALOG_INPUT(CHANNEL := 1);\n"
                   "TIC: PID(MODE := AUTO);\nFIC: PID(MODE := AUTO, IN_VALUE := 1);\n"
                   "FY: ANALOG_OUTPUT;",
                   "TI.MEASUREMENT_VALUE TO TIC.IN_VALUE;"
                   "FY.READBACK_OUT_VALUE TO FIC.READBACK_VALUE;"),
            ("7:1", "nothing feeds TE.RAW_MEASUREMENT_VALUE"), ("8:1", "FY is in MAN"), status=0)

    def test_doubtful_files_get_warnings(self):
        self.assert_faults(
            system("A: PID(UNITS := degC);\nB: PID(OUT_UNITS := bar);\n"
                   "C: ANALOG_INPUT(SCALE_HI := 5);",
                   "A.OUT_VALUE TO B.IN_VALUE;\nB.OUT_VALUE TO A.IN_VALUE;"),
            ("7:17", "no effect while SCALING is DIRECT"), ("12:1", "A runs before B"),
            ("12:1", "nothing converts"), status=0)

    def test_a_starting_output_that_the_cascade_overrules_gets_a_warning(self):
        text = system("C: PID(OUT_VALUE := 40); Y: ANALOG_OUTPUT(MODE := CAS);",
                      "C.OUT_VALUE TO Y.REMOTE_SETPOINT_VALUE;"
                      "Y.READBACK_OUT_VALUE TO C.READBACK_VALUE;")
        self.assert_faults(text, ("5:1", "give that value to Y"), status=0)
        self.assert_faults(text.replace("CAS", "CAS, OUT_VALUE := 40"), status=0)
