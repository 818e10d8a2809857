"""What projects from 4diac and FBDK hold, and what their runtimes let pass."""
from networks import NetworkTest, embedded, simple

CHAIN = "START.COLD TO A.REQ; A.CNF TO B.REQ;"


def xml_system(network):
    return ('<System Name="S"><Device Name="D" Type="FORTE_PC"><Resource Name="R" Type="EMB_RES">'
            f"<FBNetwork>{network}</FBNetwork></Resource></Device></System>")


class Expressions(NetworkTest):
    def calculation(self, outputs, body):
        return embedded("A: CALC(N := 3);", "START.COLD TO A.REQ;",
                        types=simple("CALC", "N: INT;", outputs, body))

    def values(self, names, type_name, body):
        text = self.calculation("".join(f"{name}: {type_name};" for name in names), body)
        return self.final(text, ",".join(f"A.{name}" for name in names))

    def test_a_power_of_integers_goes_to_an_integer(self):
        self.assertEqual(self.values("WXYZ", "INT", "W := N ** N; X := 2 ** N * 2 - 1; "
                                     "Y := EXPT(-2, N); Z := 2 ** -N;"), ["27", "15", "-8", "0"])
        self.assertEqual(self.values("XY", "REAL", "X := 2 ** -N; Y := 1 / 2 ** N;"), ["0.125"] * 2)
        for body, cause in (("X := N ** 0.5;", "LREAL_TO"), ("X := 2 ** N / 3;", "LREAL_TO"),
                            ("X := 2 ** N + 0.5;", "LREAL_TO_INT"), ("X := 2 ** 15;", "range")):
            self.assertIn(cause, self.faults(self.calculation("X: INT;", body))[0])

    def test_dates_and_times_split_into_their_fields(self):
        for fields in ((2024, 2, 29, 23, 59, 58, 7), (1969, 12, 31, 1, 2, 3, 999),
                       (1678, 1, 1, 0, 0, 0, 0), (2100, 3, 1, 0, 0, 0, 0),
                       (2261, 12, 31, 12, 0, 0, 0)):
            instant = "DT#%d-%02d-%02d-%02d:%02d:%02d.%03d" % fields
            for body in (f"SPLIT_DT({instant}, T, U, V, W, X, Y, Z);",
                         f"SPLIT_DATE(DT_TO_DATE({instant}), DAY => V, YEAR => T, MONTH => U);"
                         f"SPLIT_TOD(DT_TO_TOD({instant}), W, X, Y, Z);"):
                self.assertEqual(self.values("TUVWXYZ", "UINT", body), list(map(str, fields)))
        for body, cause in (("SPLIT_DATE(YEAR => X);", "nothing for IN"),
                            ("SPLIT_DATE(N, X);", "DATE is needed"),
                            ("X := SPLIT_TOD(TOD#1:00:00);", "no result")):
            self.assertIn(cause, self.faults(self.calculation("X: INT;", body))[0])

    def test_a_bcd_digit_above_nine_is_not_valid(self):
        body = "X := IS_VALID_BCD(WORD#16#9009); Y := IS_VALID_BCD(WORD#16#A009);"
        self.assertEqual(self.values("XY", "BOOL", body), ["TRUE", "FALSE"])


class Projects(NetworkTest):
    def test_a_bool_is_wired_to_a_number_but_not_to_a_signal(self):
        for block in ("INT2INT", "LREAL2LREAL"):
            text = embedded(f"A: BOOL2BOOL(IN := TRUE); B: {block};", CHAIN, "A.OUT TO B.IN;")
            self.assertEqual(self.final(text, "B.OUT"), ["1"])
        text = embedded("A: BOOL2BOOL; B: PID;", CHAIN, "A.OUT TO B.IN_VALUE;")
        self.assertIn("does not fit", self.faults(text)[0])

    def test_a_connection_needs_both_ends_or_neither(self):
        text = xml_system('<FB Name="A" Type="INT2INT"/><DataConnections><Connection %s/>'
                          "</DataConnections>")
        self.assertIn("has no ends", self.sim(text % 'dx1="4"').stderr)
        self.assertIn("has no Source", self.faults(text % 'Destination="A.IN"')[0])
        self.assertIn("has no Destination", self.faults(text % 'Source="A.OUT"')[0])

    def test_a_device_may_repeat_an_empty_resource_of_its_type(self):
        text = ("DEVICE_TYPE BOX RESOURCE R: EMB_RES %s END_RESOURCE END_DEVICE_TYPE" +
                embedded("A: E_MERGE;", "START.COLD TO A.EI1;").replace("FORTE_PC", "BOX"))
        self.assertEqual(self.order(text % ""), "A.EO")
        self.assertIn("already taken", self.faults(text % "FBS B: E_MERGE; END_FBS")[0])

    def test_a_copy_of_a_library_block_in_another_language_gives_way(self):
        copy = ('<FBType Name="INT2INT"><InterfaceList><EventInputs><Event Name="REQ"/>'
                '</EventInputs><EventOutputs><Event Name="CNF"/></EventOutputs><InputVars>'
                '<VarDeclaration Name="IN" Type="INT"/></InputVars><OutputVars>'
                '<VarDeclaration Name="%s" Type="INT"/></OutputVars></InterfaceList><BasicFB>'
                '<Algorithm Name="REQ"><Other Language="AnyText" Text="copy();"/></Algorithm>'
                "</BasicFB></FBType>")
        text = embedded("A: INT2INT(IN := 4);", "START.COLD TO A.REQ;")
        self.write("INT2INT.fbt", copy % "OUT")
        result = self.sim(text, "--types", ".", "--print", "A.OUT")
        self.assertEqual(result.stdout, "A.OUT=4\n")
        self.assertIn("runs instead", result.stderr)
        self.write("INT2INT.fbt", copy % "OTHER")
        self.assertIn("AnyText", self.sim(text, "--types", ".", status=1).stderr)

    def test_a_namesake_does_not_stand_in_for_a_missing_library_block(self):
        self.write("WRAP.fbt", '<FBType Name="WRAP"><CompilerInfo packageName="mine"/><FBNetwork>'
                   '<FB Name="A" Type="eclipse4diac::utils::WRAP"/></FBNetwork></FBType>')
        self.assertIn("no block type called eclipse4diac::utils::WRAP",
                      self.pfb("check", "WRAP.fbt", status=1).stderr)

    def test_names_are_filled_in_from_the_active_collection(self):
        text = xml_system('<FB Name="A" Type="F_ADD"><Parameter Name="IN1" Value="%n%"/></FB>'
                          '<FB Name="B" Type="STRING2STRING">'
                          '<Parameter Name="IN" Value="5% of %n%, %other%"/></FB>')
        self.assertIn("%n% is not filled in", self.sim(text, status=1).stderr)
        collection = ('<availableDNSCollections><virtualDNSEntries name="n" value="%s"/>'
                      "</availableDNSCollections>")
        self.write("virtualDNS.dns", '<v:VirtualDNSManagement xmlns:v="dns" activeVirtualDNS='
                   f'"//@availableDNSCollections.1">{collection % "1"}{collection % "REAL#2.5"}'
                   "</v:VirtualDNSManagement>")
        self.assertEqual(self.final(text, "A.IN1,B.IN"), ["2.5", "5% of REAL#2.5, %other%"])
        self.write("virtualDNS.dns", "<open>")
        self.assertIn("virtualDNS.dns:", self.sim(text, status=1).stderr)

    def test_an_event_selects_its_own_value(self):
        text = embedded("A: F_SEL_E_3(IN1 := INT#5, IN2 := INT#6, IN3 := INT#7);",
                        "START.COLD TO A.REQ2;")
        self.assertEqual(self.final(text, "A.OUT"), ["6"])
        self.assertEqual(self.order(text), "A.CNF")

    def test_the_bounds_of_an_array_come_from_blocks(self):
        grid = simple("GRID", "N: INT;", "OUT: ARRAY[-1..1, 4..6] OF INT;", ";")
        for block, bound in (("F_LOWER_BOUND", "-1"), ("F_UPPER_BOUND(DIM := 2)", "6")):
            text = embedded(f"A: GRID; B: {block};", CHAIN, "A.OUT TO B.ARR;", types=grid)
            self.assertEqual(self.final(text, "B.OUT"), [bound])
        self.assertIn("dimension", self.sim(text.replace(":= 2", ":= 3"), status=1).stderr)
