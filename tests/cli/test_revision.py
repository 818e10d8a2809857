"""pfb edd --since."""
from harness import CommandTest, system

HEAD = "MANUFACTURER 1, DEVICE_TYPE 2, DEVICE_REVISION 3, DD_REVISION 4\n"
OLD = HEAD + """
VARIABLE a { LABEL "A"; TYPE FLOAT { MAX_VALUE 10; } CONSTANT_UNIT "s"; HANDLING READ & WRITE; }
VARIABLE e { TYPE ENUMERATED (1) { { 1, "One" }, { 2, "Two" } } HANDLING READ; }
BLOCK b { PARAMETERS { A, a; E, e; } }
MENU m { ITEMS { a, e } }
"""


def device(blocks, revision=1):
    return system(blocks).replace("PFB_DEVICE", "PFB_DEVICE(MANUFACTURER_ID := 1, "
                                  f"DEVICE_TYPE_ID := 2, DEVICE_REVISION := '{revision}')")


class Revision(CommandTest):
    def since(self, name, text, status=0):
        return self.pfb("edd", self.write(name, text), "--since", "old.ddl", status=status)

    def describe(self, blocks):
        self.pfb("edd", self.write("d.fb", device(blocks)), "-o", "old.ddl")

    def test_the_same_device_has_no_changes(self):
        self.describe("A: PID; B: ANALOG_INPUT;")
        done = self.since("d.fb", device("A: PID; B: ANALOG_INPUT;"))
        self.assertEqual((done.stdout, done.stderr), ("0 changed, 0 breaking\n", ""))

    def test_a_new_block_and_a_new_default_break_nothing(self):
        self.describe("A: PID;")
        done = self.since("d.fb", device("A: PID(GAIN := 2); B: RATIO;"))
        self.assertIn("added BLOCK block_b\n", done.stdout)
        self.assertIn("changed VARIABLE a__gain: DEFAULT_VALUE from 1.0 to 2.0\n", done.stdout)
        self.assertIn("raise its DD_REVISION", done.stderr)

    def test_a_removed_block_needs_a_higher_revision(self):
        self.describe("A: PID; B: RATIO;")
        done = self.since("d.fb", device("A: PID;"), status=1)
        self.assertIn("removed BLOCK block_b (breaks a host)\n", done.stdout)
        self.assertIn("raise DEVICE_REVISION to 2", done.stderr)
        self.since("d.fb", device("A: PID;", revision=2))

    def test_a_revision_that_goes_down_gets_a_warning(self):
        self.write("old.ddl", OLD)
        done = self.since("new.ddl", OLD.replace("DEVICE_REVISION 3", "DEVICE_REVISION 2"))
        self.assertIn("warning: DEVICE_REVISION has gone down, from 3 to 2", done.stderr)

    def test_a_block_that_moves_has_another_address(self):
        self.describe("A: PID; B: RATIO;")
        self.assertIn("a__block_number", self.since("d.fb", device("B: RATIO; A: PID;"), 1).stdout)

    def test_what_breaks_a_host(self):
        self.write("old.ddl", OLD)
        for old, new, breaks in [
            ('"A"', '"Alpha"', False), ("MAX_VALUE 10", "MAX_VALUE 11", False),
            ("MAX_VALUE 10;", "", False), ("READ;", "READ & WRITE;", False),
            ('"Two" }', '"Two" }, { 3, "Three" }', False), ('"One"', '"|en|One|de|Eins"', False),
            ("E, e;", "E, e; F, a;", False), ("{ a, e }", "{ e, a }", False),
            ("MENU m { ITEMS { a, e } }", "", False),
            ("MAX_VALUE 10", "MAX_VALUE 9", True), ("MAX_VALUE", "MIN_VALUE 0; MAX_VALUE", True),
            ("FLOAT", "DOUBLE", True), ("(1)", "(2)", True), ('"s"', '"min"', True),
            ("READ & WRITE;", "IF (e == 1) { READ & WRITE; } ELSE { READ; }", True),
            (', { 2, "Two" }', "", True), ('"One" }, { 2, "Two"', '"Two" }, { 2, "One"', True),
            ("A, a; E, e;", "E, e; A, a;", True), ("E, e;", "", True),
            ("DEVICE_TYPE 2", "DEVICE_TYPE 5", True),
        ]:
            with self.subTest(old=old, new=new):
                done = self.since("new.ddl", OLD.replace(old, new), status=int(breaks))
                self.assertEqual("(breaks a host)" in done.stdout, breaks)
                self.assertRegex(done.stdout, "^(added|removed|changed) ")

    def test_another_spelling_is_no_change(self):
        self.write("old.ddl", OLD)
        done = self.since("new.ddl", OLD.replace("10;", "0x0A; /* ten */"))
        self.assertEqual(done.stdout, "0 changed, 0 breaking\n")

    def test_a_faulty_earlier_description_fails(self):
        self.write("old.ddl", "{}")
        self.assertIn("old.ddl:1:1: error", self.since("new.ddl", OLD, status=1).stderr)
