"""pfb check and pfb edd on EDDL source."""
import json
import random
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import EXAMPLES, PFB, CommandTest

EVERY_CONSTRUCT = Path(__file__).resolve().with_name("every_construct.ddl")
REFERENCE = EXAMPLES.parent.parent / "shared" / "reference" / "examples"
HEAD = "MANUFACTURER 1, DEVICE_TYPE 2, DEVICE_REVISION 3, DD_REVISION 4\n"
A = "VARIABLE alpha { TYPE FLOAT; } "


class Reading(CommandTest):
    def messages(self, body, *options, status=1):
        done = self.pfb("check", self.write("a.ddl", HEAD + body), *options, status=status)
        return done.stderr.splitlines()

    def test_every_construct_is_read(self):
        done = self.pfb("check", EVERY_CONSTRUCT)
        self.assertEqual((done.stdout, done.stderr), ("1 passed, 0 failed\n", ""))

    @unittest.skipUnless(REFERENCE.is_dir(), "needs ../shared")
    def test_reference_examples_are_read(self):
        files = sorted(REFERENCE.glob("*.ddl"))
        self.assertEqual(self.pfb("check", *files).stdout, "3 passed, 0 failed\n")

    def test_all_faults_come_in_one_run_with_their_places(self):
        self.assertEqual(self.messages(
            'VARIABLE level { LABLE "a"; TYPE FLOAT { MAX_VALUE 1; } DEFAULT_VALUE 2; }\n'
            'VARIABLE flow { LABEL "\u00e4" TYPE FLOAT;\n'
            "MENU m { ITEMS { levl, flow } }\n"
            "VARIABLE flow { TYPE FLOAT; }\n"), [
            "a.ddl:2:18: error: this VARIABLE cannot have LABLE; did you mean LABEL?",
            "a.ddl:3:26: error: a ';' is missing here",
            "a.ddl:4:1: error: expected '}', not 'MENU'",
            "a.ddl:5:10: error: flow is defined twice; the other is on line 3",
            "a.ddl:4:18: error: levl is not defined; did you mean level?",
            "a.ddl:2:71: error: the default 2 of level is out of range: its MAX_VALUE is 1"])

    def test_each_fault_gives_one_message(self):
        for body, expected in [
            ("VARIABEL a { TYPE FLOAT; } MENU m { ITEMS { a } }", "did you mean VARIABLE?"),
            ("VARIABLE a { TYPE FLAOT; }", "did you mean FLOAT?"),
            ("VARIABLE a { TYPE INTEGER (9); }", "from 1 to 8 bytes"),
            ("VARIABLE a { TYPE FLOAT { MIN_VALUE 09; } }", "09 is not a number"),
            ('VARIABLE a { LABEL "a"; }', "has no TYPE"),
            ("VARIABLE MENU { TYPE FLOAT; }", "is a keyword"),
            ("/* open", "has no end"),
            (A + "MENU m { ITEMS { Alpha } }", "Alpha is not defined; did you mean alpha?"),
            (A + "MENU m { ITEMS { alpha[1] } }", "has no elements"),
            (A + "RECORD r { MEMBERS { VALUE, alpha; } } MENU m { ITEMS { r.VALU } }",
             "did you mean VALUE?"),
            (A + "BLOCK b { PARAMETERS { P, alpha; } MENU_ITEMS { m } } "
             "BLOCK c { PARAMETERS { Q, alpha; } } MENU m { ITEMS { PARAM.Q } }",
             "Q is not among the PARAMETERS of BLOCK b"),
            (A + "BLOCK b { PARAMETERS { P, alpha; } } MENU m { ITEMS { b[0].PARAM.Q } }",
             "Q is not among the PARAMETERS of BLOCK b"),
            (A + "BLOCK b { MENU_ITEMS { alpha } }", "must be a MENU"),
            ("METHOD m { DEFINITION { f(ITEM_ID(gone)); } }", "gone is not defined"),
            ("VARIABLE a { TYPE FLOAT; VALIDITY IF (gone) { TRUE; } }", "gone is not defined"),
            ("a LIKE VARIABLE gone { }", "gone is not defined"),
            ("a LIKE VARIABLE b { } b LIKE VARIABLE a { }", "circle"),
            (A + "b LIKE VARIABLE alpha { DELETE HELP; }", "has no HELP"),
            ("VARIABLE a { TYPE FLOAT; TYPE FLOAT; }", "TYPE is defined twice"),
            (A + "RECORD r { MEMBERS { X, alpha; X, alpha; } }", "X is defined twice"),
            ('VARIABLE a { TYPE ENUMERATED { { 16, "a" }, IF (a) { { 0x10, "b" } } } }',
             "the value 16 is defined twice"),
            ("VARIABLE a { TYPE FLOAT; VALIDITY SELECT (a) { CASE 1: TRUE; CASE 0x1: FALSE; } }",
             "CASE 1 is defined twice"),
            (A + "MENU m { ITEMS { SELECT (alpha) { DEFAULT: alpha DEFAULT: alpha } } }",
             "DEFAULT is defined twice"),
            ("VARIABLE a { TYPE FLOAT { DEFAULT_VALUE 1; } DEFAULT_VALUE 2; }",
             "DEFAULT_VALUE is defined twice"),
            (A + "ARRAY r { TYPE alpha; }", "has no NUMBER_OF_ELEMENTS"),
            (A + "ARRAY r { TYPE alpha; NUMBER_OF_ELEMENTS -2; }", "1 or more"),
            ("ARRAY r { TYPE r; NUMBER_OF_ELEMENTS 2; }", "its own TYPE"),
            ("COMMAND a { NUMBER 1; } COMMAND b { NUMBER 1; }", "command number 1"),
            ("VARIABLE a { TYPE UNSIGNED_INTEGER; DEFAULT_VALUE 256; }", "holds 0 to 255"),
            ("VARIABLE a { TYPE INTEGER (2); DEFAULT_VALUE 1.5; }", "whole number"),
            ("VARIABLE a { TYPE FLOAT { MIN_VALUE 0; DEFAULT_VALUE -1; } }", "MIN_VALUE is 0"),
            ("VARIABLE a { TYPE FLOAT { MIN_VALUE 2; MAX_VALUE 1; } }", "is above MAX_VALUE"),
            ("VARIABLE a { TYPE FLOAT { MAX_VALUE1 1; MIN_VALUE2 3; } DEFAULT_VALUE 2; }",
             "none of its 2 ranges"),
            ('VARIABLE a { TYPE ENUMERATED { { 1, "a" } } DEFAULT_VALUE 2; }', "not one of its"),
            ('VARIABLE a { TYPE BIT_ENUMERATED { { 1, "a" } } DEFAULT_VALUE 3; }', "a bit that"),
            ('VARIABLE a { TYPE ASCII (2); DEFAULT_VALUE "abc"; }', "3 characters"),
            ('VARIABLE a { TYPE FLOAT; DEFAULT_VALUE "1"; }', "is a text"),
            ("VARIABLE a { TYPE FLOAT; DEFAULT_VALUE 5; } "
             "b LIKE VARIABLE a { TYPE FLOAT { REDEFINE MAX_VALUE 4; } }", "of b is out of range"),
            ("AXIS a { MIN_VALUE " + "(" * 50000 + "1" + ")" * 50000 + "; }", "100 deep"),
            ("MENU m { ITEMS {" + "IF (1) {" * 50000 + "}" * 50000 + "} }", "100 deep"),
            ("#define X 1\n#if X\n", "add --cpp"),
        ]:
            with self.subTest(body[:90]):
                messages = self.messages(body)
                self.assertEqual(len(messages), 1, messages)
                self.assertIn(expected, messages[0])

    def test_a_default_is_compared_in_the_precision_of_its_type(self):
        body = "VARIABLE a { TYPE %s { MAX_VALUE 0.3; } DEFAULT_VALUE 0.30000001; }"
        self.assertEqual(self.messages(body % "FLOAT", status=0), [])
        self.assertIn("out of range", self.messages(body % "DOUBLE")[0])

    def test_a_long_expression_is_not_deep(self):
        self.assertIn("the default 100000 ", self.messages(
            "VARIABLE a { TYPE INTEGER; DEFAULT_VALUE 1" + "+1" * 99999 + "; }")[0])

    def test_what_may_be_imported_gets_one_warning(self):
        messages = self.messages(
            "IMPORT " + HEAD + "{ EVERYTHING; REDEFINITIONS { "
            "BLOCK b { PARAMETERS { ADD P, alpha; } } } }" + A + "MENU m { ITEMS { x, y } }",
            status=0)
        self.assertEqual(len(messages), 1)
        self.assertIn("not checked: 2, the first to x", messages[0])

    def test_a_dictionary_is_checked_against(self):
        self.write("a.dct", '[1,1] filter_time "|en|Filter" "|de|Filter"')
        body = "MENU m { LABEL [filter_time]; HELP [filter_tim]; }"
        self.assertEqual(self.messages(body, "--dictionary", "a.dct"), [
            "a.ddl:2:37: error: filter_tim is not in the dictionary; did you mean filter_time?"])

    def test_syntax_alone_and_folders(self):
        self.write("d/good.ddl", HEAD + A)
        self.write("d/deeper/BAD.DDL", HEAD + "MENU m { ITEMS { gone } }")
        self.assertEqual(self.pfb("check", "d", status=1).stdout, "1 passed, 1 failed\n")
        self.assertEqual(self.pfb("check", "--syntax", "d").stdout, "2 passed, 0 failed\n")

    @unittest.skipUnless(shutil.which("cpp"), "needs cpp")
    def test_the_preprocessor_keeps_places_and_sees_no_shell(self):
        self.write("lib/x.h", "#define REAL(n) VARIABLE n { TYPE FLOAT; }\n\n"
                              "MENU m { ITEMS { WANTED } }\n")
        name = self.write("a; b $x.ddl", HEAD + '#include "x.h"\nREAL(unix)\n')
        options = [name, "--cpp", "--include", "lib", "--define"]
        self.pfb("check", *options, "WANTED=unix")
        self.assertIn("lib/x.h:3:18: error: gone",
                      self.pfb("check", *options, "WANTED=gone", status=1).stderr)
        self.assertIn("preprocessor failed", self.pfb("check", name, "--cpp", status=1).stderr)
        self.pfb("check", name, "--include", "lib", status=2)

    def test_damaged_files_are_reported_and_nothing_worse(self):
        tokens = re.findall(r'\s+|"[^"\n]*"|\w+|.', EVERY_CONSTRUCT.read_text())
        chance = random.Random(1)
        for number in range(400):
            damaged = tokens[:chance.randrange(len(tokens))] if number % 4 == 0 else list(tokens)
            for _ in range(chance.randrange(1, 30)):
                at = chance.randrange(len(damaged) + 1)
                damaged[at:at + chance.randrange(3)] = chance.sample(tokens, chance.randrange(3))
            self.write(f"d/{number}.ddl", "".join(damaged))
        counts = re.findall(r"\d+", self.pfb("check", "d", status=1).stdout)
        self.assertEqual(sum(map(int, counts)), 400)


class Listing(CommandTest):
    def test_json(self):
        if "without Jansson" in self.json_error():
            self.skipTest("needs Jansson")
        listing = json.loads(self.pfb("edd", EVERY_CONSTRUCT, "--format", "json").stdout)
        items = {item["name"]: item for item in listing["items"]}
        self.assertEqual(listing["identification"]["DD_REVISION"], 3)
        self.assertEqual((items["mode"]["label"], items["mode"]["line"]), ("Mode", 4))
        self.assertEqual(items["tag"]["label"], 'a "|" <b>\n*')
        self.assertEqual(items["level"]["attributes"]["CONSTANT_UNIT"], "\u00b0C")
        self.assertEqual(items["level"]["attributes"]["TYPE"]["DEFAULT_VALUE"], 14)
        self.assertNotIn("HELP", items["other_mode"]["attributes"])
        entries = items["other_mode"]["attributes"]["TYPE"]["entries"]
        self.assertEqual([entries[0], entries[-1]],
                         [{"key": 2, "values": ["Zwei"]}, {"key": 9, "values": ["Nine"]}])

    def json_error(self):
        return subprocess.run([PFB, "edd", EVERY_CONSTRUCT, "--format", "json"],
                              capture_output=True, encoding="utf-8").stderr

    def test_markdown(self):
        lines = self.pfb("edd", EVERY_CONSTRUCT, "--format", "markdown").stdout.splitlines()
        self.assertIn("## WAVEFORM", lines)
        self.assertIn('| tag | a "\\|" \\<b\\><br>\\* | TYPE: PACKED_ASCII (8)<br>'
                      "DEFAULT_VALUE: TT-101 |  |", lines)

    def test_a_fault_leaves_the_output_alone(self):
        self.write("out.md", "old")
        self.pfb("edd", self.write("a.ddl", "x"), "--format", "markdown", "-o", "out.md", status=1)
        self.assertEqual((self.folder / "out.md").read_text(), "old")
        self.pfb("edd", EVERY_CONSTRUCT, status=2)
