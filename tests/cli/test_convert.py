"""pfb convert. What it writes is read here with Python's own XML parser."""
import xml.etree.ElementTree as ElementTree

from harness import CommandTest, system

LOOP = system("C: PID(MODE := AUTO, SETPOINT := 50, INTEGRAL_TIME := 5);\n"
              "P: SIM_PROCESS(LAG_TIME := 5);",
              "C.OUT_VALUE TO P.IN_VALUE; P.OUT_VALUE TO C.IN_VALUE;")
TYPES = "TYPE LEVEL: INT; END_TYPE\nFUNCTION_BLOCK PUMP EVENT_INPUT REQ; END_EVENT " \
        "END_FUNCTION_BLOCK\n"


def wires(kind, *pairs):
    lines = "".join('<Connection Source="%s" Destination="%s"/>' % tuple(pair.split())
                    for pair in pairs)
    return f"<{kind}Connections>{lines}</{kind}Connections>"


def plant(application, first="", second="", **mappings):
    """Application A, and devices D and E with a resource R each."""
    lines = "".join(f'<Mapping From="A.{name}" To="{to}"/>' for name, to in mappings.items())
    devices = "".join(f'<Device Name="{name}" Type="FORTE_PC"><Resource Name="R" Type="EMB_RES">'
                      f"<FBNetwork>{network}</FBNetwork></Resource></Device>"
                      for name, network in (("D", first), ("E", second)))
    return (f'<System Name="S"><Application Name="A"><SubAppNetwork>{application}'
            f"</SubAppNetwork></Application>{devices}{lines}</System>")


def request(to, action, element=""):
    return f'{to};<Request ID="1" Action="{action}">{element}</Request>\n'


def boot_file(blocks, *pairs, started=True):
    return (request("", "CREATE", '<FB Name="R" Type="EMB_RES"/>')
            + "".join(request("R", "CREATE", f'<FB Name="{n}" Type="{t}"/>') for n, t in blocks)
            + "".join(request("R", "CREATE", '<Connection Source="%s" Destination="%s"/>'
                              % tuple(pair.split())) for pair in pairs)
            + (request("R", "START") if started else ""))


class Convert(CommandTest):
    def tree(self, name):
        return ElementTree.parse(self.folder / name).getroot()

    def names(self):
        return sorted(path.name for path in self.folder.iterdir())

    def requests(self, text, *options):
        self.pfb("convert", self.write("in.sys", text), "out.fboot", "--device", "D", *options)
        rows = []
        for line in (self.folder / "out.fboot").read_text().splitlines():
            to, _, element = line.partition(";")
            parsed = ElementTree.fromstring(element)
            values = [value for child in parsed for value in child.attrib.values()]
            rows.append(" ".join([to + ";" + parsed.get("Action"), *values]))
        return rows

    def refusal(self, name, text, out, *options):
        self.write(out, "precious")
        done = self.pfb("convert", self.write(name, text), out, *options, status=1)
        self.assertEqual((self.folder / out).read_text(), "precious")
        return done.stderr

    def test_a_loop_runs_the_same_in_every_form(self):
        chain = [self.write("a.fb", LOOP), "b.sys", "c.fboot", "d.sys", "e.fb"]
        for source, target in zip(chain, chain[1:]):
            self.assertEqual(self.pfb("convert", source, target).stderr, "")
        traces = [self.pfb("sim", name, "--for", "5s", "--watch", "P.OUT_VALUE").stdout
                  for name in chain]
        self.assertGreater(float(traces[0].split(",")[-1]), 10)
        self.assertEqual(traces, [traces[0]] * len(chain))

    def test_comments_attributes_and_positions_survive_the_text_form(self):
        block = ('<FB Name="X" Type="E_SR" Comment="pump &lt;1&gt;" x="10.5" y="-20">'
                 '<Attribute Name="Colour" Type="STRING" Value="red"/></FB>')
        self.pfb("convert", self.write("a.sys", plant(block, X="D.R")), "b.fb")
        self.assertIn("<Attribute>", self.pfb("convert", "b.fb", "c.sys").stderr)
        again = self.tree("c.sys").find(".//FB")
        self.assertEqual(again.attrib, ElementTree.fromstring(block).attrib)
        self.assertEqual(again.find("Attribute").get("Value"), "red")

    def test_a_comment_that_stands_alone_is_an_xml_comment(self):
        self.write("a.fb", "(* Rev. 2 *)\n\n(* The loop *)\n" + LOOP)
        self.assertEqual(self.pfb("convert", "a.fb", "b.sys").stderr, "")
        self.assertIn("<!-- Rev. 2 -->", (self.folder / "b.sys").read_text())
        self.assertEqual(self.tree("b.sys").get("Comment"), "The loop")
        self.pfb("convert", "b.sys", "c.fb")
        self.assertIn("Rev. 2", (self.folder / "c.fb").read_text())

    def test_types_go_beside_their_system_but_replace_nothing(self):
        done = self.pfb("convert", self.write("a.fb", TYPES + LOOP), "b.sys")
        self.assertIn("also wrote ./PUMP.fbt", done.stderr)
        self.assertEqual(self.names(), ["LEVEL.dtp", "PUMP.fbt", "a.fb", "b.sys"])
        self.pfb("convert", "a.fb", "b.sys")
        self.write("PUMP.fbt", "mine")
        self.assertIn("PUMP.fbt: error: this file would be replaced",
                      self.refusal("a.fb", TYPES + LOOP, "b.sys"))
        self.assertEqual((self.folder / "PUMP.fbt").read_text(), "mine")

    def test_several_types_need_a_folder(self):
        self.assertIn("give a folder", self.refusal("a.fb", TYPES, "b.fbt"))
        self.pfb("convert", "a.fb", "types/")
        self.assertEqual(self.tree("types/LEVEL.dtp").tag, "DataType")
        self.assertEqual(self.tree("types/PUMP.fbt").tag, "FBType")

    def test_a_name_cannot_lead_out_of_the_folder(self):
        self.pfb("convert", self.write("a.fbt", '<FBType Name="../x"/>'), "types/")
        self.assertEqual(self.tree("types/___x.fbt").get("Name"), "../x")

    def test_faults_leave_files_alone(self):
        self.assertIn("a.sys:1:", self.refusal("a.sys", "<System>", "b.fb"))
        self.assertIn("this file has none", self.refusal("a.fb", TYPES, "b.fboot"))
        self.pfb("convert", "a.sys", "./a.sys", status=2)
        self.pfb("convert", "a.sys", "b.fb", "--device", "D", status=2)

    def test_a_simple_block_gets_a_chart(self):
        self.write("a.fbt", '<FBType Name="A"><InterfaceList><EventInputs><Event Name="REQ"/>'
                   '</EventInputs><EventOutputs><Event Name="CNF"/></EventOutputs></InterfaceList>'
                   '<SimpleFB><Algorithm Name="REQ"><ST Text=";"/></Algorithm></SimpleFB></FBType>')
        self.assertIn("as a basic block", self.pfb("convert", "a.fbt", "b.fbt").stderr)
        chart = self.tree("b.fbt").find("BasicFB/ECC")
        self.assertEqual(chart.find("ECState[@Name='REQ']/ECAction").attrib,
                         {"Algorithm": "REQ", "Output": "CNF"})
        self.assertEqual([list(way.attrib.values()) for way in chart.iter("ECTransition")],
                         [["START", "REQ", "REQ"], ["REQ", "START", "1"]])

    def test_pins_sort_a_boot_files_connections(self):
        blocks = [("A.X", "E_SR"), ("Y", "E_SWITCH"), ("Z", "VENDORS"), ("W", "VENDORS")]
        text = boot_file(blocks, "A.X.Q Y.G", "START.COLD Z.GO", "Z.V Y.G", "A.X.EO Y.EI")
        self.pfb("convert", self.write("a.fboot", text), "b.sys")
        for kind, sources in (("Event", ["START.COLD", "A.X.EO"]), ("Data", ["A.X.Q", "Z.V"])):
            found = self.tree("b.sys").find(f".//{kind}Connections")
            self.assertEqual([wire.get("Source") for wire in found], sources)
        for text, message in ((boot_file(blocks, "Z.V W.V"), "cannot tell what Z.V sends"),
                              (boot_file(blocks, "A.X.Q Y.EI"), "are not two events"),
                              (boot_file(blocks, started=False), "R is never started")):
            self.assertIn(message, self.refusal("a.fboot", text, "b.sys"))

    def test_subapplications_are_flattened(self):
        self.write("lib/Sum.sub",
                   '<SubAppType Name="Sum"><SubAppInterfaceList><SubAppEventInputs>'
                   '<SubAppEvent Name="GO"/></SubAppEventInputs><InputVars>'
                   '<VarDeclaration Name="A" Type="INT" InitialValue="1"/>'
                   '<VarDeclaration Name="B" Type="INT" InitialValue="2"/></InputVars><OutputVars>'
                   '<VarDeclaration Name="Y" Type="INT"/></OutputVars></SubAppInterfaceList>'
                   '<SubAppNetwork><FB Name="F" Type="F_ADD"/>' + wires("Event", "GO F.REQ")
                   + wires("Data", "A F.IN1", "B F.IN2", "F.OUT Y")
                   + "</SubAppNetwork></SubAppType>")
        text = plant('<SubApp Name="U" Type="Sum"><Parameter Name="A" Value="7"/></SubApp>'
                     '<SubApp Name="V" Type="Sum"/><FB Name="W" Type="E_SR"/>'
                     + wires("Data", "U.Y V.A"),
                     first=wires("Event", "START.COLD A.U.GO"), U="D.R", V="D.R", W="E.R")
        self.assertEqual(self.requests(text), [
            ";CREATE R EMB_RES",
            "R;CREATE A.U.F F_ADD", "R;WRITE INT#7 A.U.F.IN1", "R;WRITE INT#2 A.U.F.IN2",
            "R;CREATE A.V.F F_ADD", "R;WRITE INT#2 A.V.F.IN2",
            "R;CREATE START.COLD A.U.F.REQ", "R;CREATE A.U.F.OUT A.V.F.IN1", "R;START"])

    def test_constants_and_attributes_are_spelt_out(self):
        self.write("K.gcf", '<GlobalConstants Name="K"><GlobalConstants><VarDeclaration Name="TOP" '
                   'Type="UINT" InitialValue="9"/></GlobalConstants></GlobalConstants>')
        text = plant("", '<FB Name="C" Type="E_CTU"><Parameter Name="PV" Value="K::TOP"/></FB>'
                     '<FB Name="M" Type="F_MOVE"><Attribute Name="DataType" Value="REAL"/></FB>')
        self.assertEqual(self.requests(text)[1:-1],
                         ["R;CREATE C E_CTU", "R;WRITE 9 C.PV", "R;CREATE M F_MOVE_1REAL"])

    def test_a_resources_copy_stands_for_the_mapped_block(self):
        text = plant('<FB Name="X" Type="E_SR"/>', '<FB Name="Mine" Type="E_SR"/>', X="D.R.Mine")
        self.assertEqual(self.requests(text)[1:-1], ["R;CREATE Mine E_SR"])

    def test_a_link_between_devices_must_be_made_by_hand(self):
        blocks = '<FB Name="X" Type="E_SR"/><FB Name="Y" Type="E_SR"/>' + wires("Event", "X.EO Y.S")
        self.assertIn("cannot connect A.X.EO to A.Y.S", self.refusal(
            "a.sys", plant(blocks, X="D.R", Y="E.R"), "b.fboot", "--device", "D"))
        sender = '<FB Name="P" Type="PUBLISH_0"/>' + wires("Event", "A.X.EO P.REQ")
        self.assertIn("R;CREATE A.X.EO P.REQ",
                      self.requests(plant(blocks, sender, X="D.R", Y="E.R")))

    def test_what_a_boot_file_cannot_do_is_refused(self):
        self.write("Self.sub", '<SubAppType Name="Self"><SubAppInterfaceList/><SubAppNetwork>'
                   '<SubApp Name="S" Type="Self"/></SubAppNetwork></SubAppType>')
        negated = ('<FB Name="X" Type="E_D_FF"/><DataConnections><Connection Source="X.Q" '
                   'Destination="X.D"><Attribute Name="Negated" Value="true"/></Connection>'
                   "</DataConnections>")
        for text, device, message in (
                (plant(""), [], "choose it, as in --device D"),
                (plant(""), ["--device", "Q"], "no device Q"),
                (plant('<FB Name="X" Type="E_SR"/>'), ["--device", "D"], "no block is mapped"),
                (plant(negated, X="D.R"), ["--device", "D"], "cannot negate"),
                (plant('<SubApp Name="S" Type="Self"/>'), ["--device", "D"], "itself")):
            self.assertIn(message, self.refusal("a.sys", text, "b.fboot", *device))
