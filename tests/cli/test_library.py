"""The built-in IEC 61499 types. Expectations are worked out from IEC 61499-1 Annex A and from
IEC 61131-3."""
import math
from decimal import Decimal

from harness import CommandTest


def network(blocks, events="", wires="", types=""):
    return (f"{types}\nSYSTEM S\nDEVICE D: FORTE_PC\nRESOURCE R: EMB_RES\nFBS\n{blocks}\nEND_FBS\n"
            f"EVENT_CONNECTIONS\n{events}\nEND_CONNECTIONS\n"
            f"DATA_CONNECTIONS\n{wires}\nEND_CONNECTIONS\nEND_RESOURCE\nEND_DEVICE\nEND_SYSTEM\n")


def pairs(text):
    """'10:A 20:B' as [(10, 'A'), (20, 'B')]."""
    return [(Decimal(time), name) for time, name in (item.split(":") for item in text.split())]


class LibraryTest(CommandTest):
    """The block under test is X. A script such as '10:START 20:IN=1,REQ' says what happens at
    which millisecond: an event goes to X, or a BOOL input of X is set or cleared."""

    def play(self, block, script, show="", until=1000, status=0):
        blocks, events, wires = [f"X: {block};"], [], set()
        for nth, (time, actions) in enumerate(pairs(script)):
            blocks.append(f"AT{nth}: E_DELAY(DT := T#{time}ms);")
            events.append(f"START.COLD TO AT{nth}.START;")
            for action in actions.split(","):
                pin, _, level = action.partition("=")
                if level and f"L_{pin}.Q TO X.{pin};" not in wires:
                    blocks.append(f"L_{pin}: E_SR;")
                    wires.add(f"L_{pin}.Q TO X.{pin};")
                target = f"L_{pin}.{'RS'[int(level)]}" if level else f"X.{pin}"
                events.append(f"AT{nth}.EO TO {target};")
        text = network("\n".join(blocks), "\n".join(events), "\n".join(sorted(wires)))
        return self.observe(text, show, until, status)

    def observe(self, text, show="", until=1000, status=0):
        """X's output events as a script, and the final values of its pins."""
        printing = ["--print", ",".join("X." + pin for pin in show.split())] if show else []
        done = self.sim(text, "--events", "--for", f"{until}ms", *printing, status=status)
        self.log = done.stderr
        lines = done.stdout.splitlines()
        sent = [line.split() for line in lines if "=" not in line]
        return ([(Decimal(time) * 1000, path.rpartition(".")[2]) for time, path in sent
                 if path.split(".")[-2] == "X"],
                " ".join(line.split("=", 1)[1] for line in lines if "=" in line))

    def sends(self, block, script, expected, show="", values="", **options):
        with self.subTest(block=block, script=script):
            self.assertEqual(self.play(block, script, show, **options), (pairs(expected), values))

    def gives(self, block, script, show, values):
        with self.subTest(block=block, script=script):
            self.assertEqual(self.play(block, script, show)[1], values)

    def results(self, blocks):
        """OUT of each block, after one REQ."""
        text = network("\n".join(f"B{i}: {block};" for i, block in enumerate(blocks)),
                       "\n".join(f"START.COLD TO B{i}.REQ;" for i in range(len(blocks))))
        paths = ",".join(f"B{i}.OUT" for i in range(len(blocks)))
        return dict(zip(blocks, self.final(text, paths, "--for", "1ms")))

    def computes(self, expected):
        self.assertEqual(self.results(list(expected)), expected)


class Events(LibraryTest):
    def test_split_and_merge(self):
        self.sends("E_SPLIT", "1:EI", "1:EO1 1:EO2")
        self.sends("E_SPLIT_3", "1:EI", "1:EO1 1:EO2 1:EO3")
        self.sends("E_MERGE", "1:EI1,EI2 2:EI2", "1:EO 1:EO 2:EO")
        self.sends("E_MERGE_4", "1:EI4 2:EI3", "1:EO 2:EO")

    def test_rendezvous(self):
        self.sends("E_REND", "1:EI1 2:EI1 3:EI2 4:EI2 5:R 6:EI1 7:EI2", "3:EO 7:EO")
        self.sends("E_REND_3", "1:EI3 2:EI1 3:EI2 4:EI1 5:EI2", "3:EO")

    def test_gates(self):
        self.sends("E_PERMIT", "1:EI 2:PERMIT=1,EI 3:PERMIT=0,EI", "2:EO")
        self.sends("E_SELECT", "1:EI0 2:EI1 3:G=1,EI0 4:EI1", "1:EO 4:EO")
        self.sends("E_SWITCH", "1:EI 2:G=1,EI", "1:EO0 2:EO1")

    def test_numbered_routes(self):
        for k in range(4):
            self.sends(f"E_DEMUX(K := {k})", "1:EI", f"1:EO{k}")
        self.sends("E_DEMUX(K := 4)", "1:EI", "")
        self.sends("E_DEMUX_8(K := 5)", "1:EI", "1:EO6")
        self.sends("E_MUX_4", "1:EI3", "1:EO", "K", "2")

    def test_bistables_speak_only_of_changes(self):
        for block in "E_SR", "E_RS":
            self.sends(block, "1:R 2:S 3:S 4:R 5:R 6:S", "2:EO 4:EO 6:EO", "Q", "TRUE")
        for block in "E_D_FF", "E_D_FF_ANY":
            self.sends(block, "1:CLK 2:D=1 3:CLK 4:CLK 5:D=0,CLK", "3:EO 5:EO", "Q", "FALSE")
        self.sends("E_D_FF_ANY(D := 'on')", "1:CLK 2:CLK", "1:EO", "Q", "on")
        self.sends("E_T_FF", "1:CLK 2:CLK 3:CLK", "1:EO 2:EO 3:EO", "Q", "TRUE")
        self.sends("E_T_FF_SR", "1:S 2:S 3:CLK 4:R 5:CLK", "1:EO 3:EO 5:EO", "Q", "TRUE")

    def test_edges(self):
        script = "1:EI 2:QI=1,EI 3:EI 4:QI=0,EI 5:EI 6:QI=1,EI"
        self.sends("E_R_TRIG", script, "2:EO 6:EO")
        self.sends("E_F_TRIG", script, "4:EO")
        self.sends("E_RF_TRIG", script, "2:ER 4:EF 6:ER")

    def test_counters(self):
        self.sends("E_CTU(PV := 2)", "1:CU", "1:CUO", "Q CV", "FALSE 1")
        self.sends("E_CTU(PV := 2)", "1:CU,CU,CU", "1:CUO 1:CUO 1:CUO", "Q CV", "TRUE 3")
        self.sends("E_CTU(PV := 1)", "1:CU 2:R", "1:CUO 2:RO", "Q CV", "FALSE 0")
        self.sends("E_CTD(PV := 2)", "1:LD 2:CD 3:CD 4:CD", "1:LDO 2:CDO 3:CDO", "Q CV", "TRUE 0")
        self.sends("E_CTUD(PV := 65535)", "1:CD 2:LD 3:CU 4:CD", "2:LDO 4:CO",
                   "QU QD CV", "FALSE FALSE 65534")
        self.sends("E_CTUD_UDINT(PV := 65535)", "1:LD 2:CU", "1:LDO 2:CO", "QU CV", "TRUE 65536")

    def test_table_control(self):
        self.sends("E_TABLE_CTRL(DT := [T#1s, T#2s, T#3s, T#4s], N := 2)", "1:INIT 2:CLK 3:CLK",
                   "1:CLKO 2:CLKO", "DTO CV", "T#2s 1")

    def test_stopwatch(self):
        self.sends("E_STOPWATCH", "1:STOP 10:START 20:START 30:ET 45:STOP 50:ET",
                   "30:ETO 45:EO", "TD", "T#35ms")
        self.sends("E_STOPWATCH", "10:START 30:ET 40:RESET 45:STOP", "30:ETO 40:RESETO",
                   "TD", "T#0s")

    def test_restart(self):
        self.assertEqual(self.observe(network("X: E_RESTART;"))[0][:1], pairs("0:COLD"))


class Timers(LibraryTest):
    def test_delay(self):
        delay = "E_DELAY(DT := T#50ms)"
        self.sends(delay, "10:START 30:START 100:START", "60:EO 150:EO")
        self.sends(delay, "10:START 30:STOP 40:START", "90:EO")
        self.sends("E_RDELAY(DT := T#50ms)", "10:START 30:START 100:START 110:STOP", "80:EO")
        self.sends("E_DELAY", "10:START", "10:EO")
        self.sends("E_DELAY(DT := T#106751d23h47m16s854ms)", "10:START", "")

    def test_cycle(self):
        self.sends("E_CYCLE(DT := T#2500us)", "1:START 2:START 9:STOP 20:START 23:STOP",
                   "3.5:EO 6:EO 8.5:EO 22.5:EO")

    def test_cycle_does_not_drift(self):
        text = network("C: E_CYCLE(DT := T#333333ns); X: E_CTU_UDINT;",
                       "START.COLD TO C.START; C.EO TO X.CU;")
        self.assertEqual(self.final(text, "X.CV", "--for", "100s"), [str(10**11 // 333333)])

    def test_cycle_without_a_period_is_a_fault(self):
        for period in "T#0s", "T#-1s":
            self.sends(f"E_CYCLE(DT := {period})", "1:START", "", status=1)
            self.assertRegex(self.log, "X.*period")

    def test_train(self):
        train = "E_TRAIN(DT := T#10ms, N := 3)"
        self.sends(train, "1:START", "11:EO 21:EO 31:EO", "CV", "2")
        self.sends(train, "1:START 15:STOP", "11:EO", "CV", "0")
        self.sends(train, "1:START 25:START", "11:EO 21:EO 31:EO 41:EO 51:EO")
        self.sends("E_TRAIN(DT := T#10ms)", "1:START", "")

    def test_tables(self):
        table = "DT := [T#10ms, T#20ms, T#30ms, T#40ms]"
        self.sends(f"E_TABLE({table}, N := 3)", "1:START", "11:EO 31:EO 61:EO", "CV", "2")
        self.sends(f"E_N_TABLE({table}, N := 9)", "1:START", "11:EO0 31:EO1 61:EO2 101:EO3")
        self.assertIn("only 4", self.log)

    def test_level_timers(self):
        script = "10:IN=1,REQ 20:IN=0,REQ 30:IN=1,REQ 40:REQ 100:IN=0,REQ 110:REQ"
        self.sends("E_TON(PT := T#25ms)", script, "55:CNF 100:CNF")
        self.sends("E_TOF(PT := T#25ms)", script, "10:CNF 125:CNF")
        self.sends("E_TOF(PT := T#25ms)", script + " 115:R", "10:CNF 115:CNF")
        self.sends("E_TONOF(PT_ON := T#25ms, PT_OFF := T#40ms)", script, "55:CNF 140:CNF")

    def test_pulses(self):
        self.sends("E_TP(PT := T#25ms)", "1:REQ 10:IN=1,REQ 20:REQ 30:IN=0,REQ", "10:CNF 35:CNF")
        self.sends("E_PULSE(PT := T#25ms)", "10:REQ 20:REQ 50:REQ 60:R",
                   "10:CNF 35:CNF 50:CNF 60:CNF", "Q", "FALSE")

    def test_least_time_between_events(self):
        self.sends("E_TMIN(Tmin := T#20ms)", "1:INIT 5:EI 10:EI 15:EI 60:EI",
                   "1:INITO 5:EO 25:EO 60:EO")
        for block in "E_D_FF_TMIN", "E_D_FF_ANY_TMIN":
            self.sends(f"{block}(Tmin := T#20ms)", "1:INIT 5:D=1,CLK 10:D=0,CLK 60:CLK",
                       "1:INITO 5:EO 25:EO", "Q", "FALSE")

    def test_timeout_through_an_adapter(self):
        for kind, expected in ("", "30:LATE"), ("R", "40:LATE"):
            waiter = f"""FUNCTION_BLOCK WAITER
                EVENT_INPUT GO; END_EVENT EVENT_OUTPUT LATE; END_EVENT
                PLUGS T: A{kind}TimeOut; END_PLUGS
                EC_STATES IDLE; ARM: ARM -> T.START; SAY: -> LATE; END_STATES
                EC_TRANSITIONS IDLE TO ARM := GO; ARM TO IDLE := 1;
                    IDLE TO SAY := T.TimeOut; SAY TO IDLE := 1; END_TRANSITIONS
                ALGORITHM ARM IN ST: T.DT := T#30ms; END_ALGORITHM END_FUNCTION_BLOCK"""
            text = network(f"X: WAITER; W: E_{kind}TimeOut; A: E_DELAY(DT := T#10ms);",
                           "START.COLD TO X.GO; START.COLD TO A.START; A.EO TO X.GO;", "", waiter)
            text = text.replace("END_RESOURCE", "ADAPTER_CONNECTIONS X.T TO W.TimeOutSocket; "
                                "END_CONNECTIONS END_RESOURCE")
            self.assertEqual(self.observe(text)[0], pairs(expected))


class PlcBlocks(LibraryTest):
    def follows(self, block, show, *steps):
        """Each step is a part of a script, with the values after it."""
        for count in range(1, len(steps) + 1):
            self.gives(block, " ".join(step[0] for step in steps[:count]), show,
                       steps[count - 1][1])

    def test_on_delay(self):
        self.follows("FB_TON(PT := T#50ms)", "Q ET", ("10:IN=1,REQ 59:REQ", "FALSE T#49ms"),
                     ("60:REQ", "TRUE T#50ms"), ("90:REQ", "TRUE T#50ms"),
                     ("95:IN=0,REQ", "FALSE T#0s"), ("100:IN=1,REQ 110:REQ", "FALSE T#10ms"))

    def test_off_delay(self):
        self.follows("FB_TOF(PT := T#50ms)", "Q ET", ("5:REQ", "FALSE T#0s"),
                     ("10:IN=1,REQ", "TRUE T#0s"), ("20:IN=0,REQ 69:REQ", "TRUE T#49ms"),
                     ("70:REQ 99:REQ", "FALSE T#50ms"))

    def test_pulse(self):
        self.follows("FB_TP(PT := T#50ms)", "Q ET",
                     ("10:IN=1,REQ 20:IN=0,REQ 30:IN=1,REQ", "TRUE T#20ms"),
                     ("60:REQ 80:REQ", "FALSE T#50ms"), ("90:IN=0,REQ", "FALSE T#0s"))

    def test_counters(self):
        self.follows("FB_CTU(PV := 2)", "Q CV", ("1:CU=1,REQ 2:REQ", "FALSE 1"),
                     ("3:CU=0,REQ 4:CU=1,REQ", "TRUE 2"), ("5:R=1,REQ", "FALSE 0"))
        self.follows("FB_CTD(PV := 1)", "Q CV", ("1:LD=1,REQ", "FALSE 1"),
                     ("2:LD=0,CD=1,REQ", "TRUE 0"), ("3:CD=0,REQ 4:CD=1,REQ", "TRUE -1"))
        self.follows("FB_CTUD(PV := 5)", "QU QD CV", ("1:LD=1,REQ", "TRUE FALSE 5"),
                     ("2:LD=0,CU=1,CD=1,REQ", "TRUE FALSE 5"),
                     ("3:CD=0,REQ 4:CD=1,REQ", "FALSE FALSE 4"),
                     ("5:LD=1,R=1,REQ", "FALSE TRUE 0"))

    def test_counters_stop_at_the_ends_of_their_type(self):
        self.gives("FB_CTUD(PV := 32767)", "1:LD=1,REQ 2:LD=0,CU=1,REQ", "CV", "32767")
        self.gives("FB_CTD_UDINT", "1:CD=1,REQ", "CV", "0")
        self.gives(f"FB_CTD_LINT(PV := {-2**63})", "1:LD=1,REQ 2:LD=0,CD=1,REQ", "CV", str(-2**63))

    def test_bistables_and_edges(self):
        self.follows("FB_SR", "Q1", ("1:S1=1,R=1,REQ", "TRUE"), ("2:S1=0,R=0,REQ", "TRUE"),
                     ("3:R=1,REQ", "FALSE"))
        self.follows("FB_RS", "Q1", ("1:S=1,R1=1,REQ", "FALSE"), ("2:R1=0,REQ", "TRUE"))
        self.follows("FB_R_TRIG", "Q", ("1:CLK=1,REQ", "TRUE"), ("2:REQ", "FALSE"))
        self.follows("FB_F_TRIG", "Q", ("1:REQ", "FALSE"), ("2:CLK=1,REQ 3:CLK=0,REQ", "TRUE"),
                     ("4:REQ", "FALSE"))


class Functions(LibraryTest):
    def test_arithmetic(self):
        self.computes({
            "F_ADD(IN1 := INT#5, IN2 := UINT#8)": "13",
            "ADD_3(IN1 := T#1s, IN2 := T#2s, IN3 := T#4s)": "T#7s",
            "F_SUB(IN1 := 5, IN2 := 8)": "-3", "F_MUL(IN1 := 1.5, IN2 := 3)": "4.5",
            "F_DIV(IN1 := -7, IN2 := 2)": "-3", "F_MOD(IN1 := -7, IN2 := 2)": "-1",
            "F_ABS(IN := -4)": "4", "F_TRUNC(IN := -2.9)": "-2",
            "FB_ADD_REAL(IN1 := 1.25, IN2 := 2)": "3.25", "FB_SUB_INT(IN1 := 1, IN2 := 3)": "-2",
            "FB_MUL_REAL(IN1 := 1.25, IN2 := 2)": "2.5", "FB_MOD_INT(IN1 := 7, IN2 := 4)": "3"})

    def test_numerical(self):
        expected = {f"F_{name}(IN := 0.5)": function(0.5) for name, function in dict(
            SQRT=math.sqrt, LN=math.log, LOG=math.log10, EXP=math.exp, SIN=math.sin, COS=math.cos,
            TAN=math.tan, ASIN=math.asin, ACOS=math.acos, ATAN=math.atan).items()}
        expected["F_EXPT(IN1 := 1.5, IN2 := 3)"] = 3.375
        results = self.results(list(expected))
        for block, value in expected.items():
            self.assertAlmostEqual(float(results[block]), value, places=6, msg=block)

    def test_bits(self):
        both = "(IN1 := BYTE#16#3C, IN2 := BYTE#16#5A)"
        self.computes({
            "F_AND" + both: "16#18", "F_OR" + both: "16#7E", "F_XOR" + both: "16#66",
            "F_NOT(IN := BYTE#16#3C)": "16#C3", "FB_NOT": "TRUE",
            "F_SHL(IN := BYTE#16#C9, N := 1)": "16#92", "F_SHR(IN := BYTE#16#C9, N := 1)": "16#64",
            "F_ROL(IN := BYTE#16#C9, N := 1)": "16#93", "F_ROR(IN := BYTE#16#C9, N := 1)": "16#E4",
            "AND_3_BOOL(IN1 := 1, IN2 := 1)": "FALSE", "OR_3_BOOL(IN3 := 1)": "TRUE",
            "FB_AND(IN1 := 1, IN2 := 1)": "TRUE", "FB_XOR(IN1 := 1, IN2 := 1)": "FALSE"})

    def test_comparisons(self):
        truths = dict(EQ="010", NE="101", LT="100", LE="110", GT="001", GE="011")
        self.computes({f"F_{name}(IN1 := {first}, IN2 := 1)": ("FALSE", "TRUE")[int(truth)]
                       for name, row in truths.items() for first, truth in enumerate(row)})

    def test_selection(self):
        self.computes({
            "F_MIN(IN1 := 4, IN2 := -1)": "-1", "F_MAX(IN1 := 4, IN2 := -1)": "4",
            "F_LIMIT(MN := 2, IN := 9, MX := 5)": "5", "F_LIMIT(MN := 2, IN := 0, MX := 5)": "2",
            "F_SEL(IN0 := 1, IN1 := 2)": "1", "F_SEL(G := 1, IN0 := 'a', IN1 := 'bc')": "bc",
            "F_MUX_3(K := 0, IN1 := SINT#-7, IN2 := INT#8, IN3 := DINT#9)": "-7",
            "F_MUX_2(K := 1, IN1 := 'a', IN2 := 'bc')": "bc"})

    def test_selector_out_of_range_is_said_and_the_run_goes_on(self):
        for k in 2, -1:
            self.sends(f"F_MUX_2(K := {k}, IN1 := 7, IN2 := 8)", "1:REQ", "1:CNF", "OUT", "0")
            self.assertIn("K selects no input", self.log)

    def test_division_by_zero_is_a_fault(self):
        self.sends("F_DIV(IN1 := 1, IN2 := 0)", "1:REQ", "", status=1)

    def test_strings(self):
        self.computes({
            "F_LEN(IN := 'valve')": "5", "F_LEFT(IN := 'valve', L := 2)": "va",
            "F_RIGHT(IN := 'valve', L := 2)": "ve", "F_MID(IN := 'valve', L := 3, P := 2)": "alv",
            "F_CONCAT(IN1 := 'val', IN2 := 've')": "valve",
            "F_INSERT(IN1 := 'vae', IN2 := 'lv', P := 2)": "valve",
            "F_DELETE(IN := 'valve', L := 1, P := 4)": "vale",
            "F_REPLACE(IN1 := 'valve', IN2 := 'u', L := 1, P := 4)": "value",
            "F_FIND(IN1 := 'valve', IN2 := 've')": "4",
            "APPEND_STRING_3(IN_1 := 'level', IN_2 := -4, IN_3 := TRUE)": "level-4TRUE"})

    def test_times(self):
        self.computes({
            "F_MULTIME(IN1 := T#2s, IN2 := 2.5)": "T#5s",
            "F_DIVTIME(IN1 := T#6s, IN2 := 2)": "T#3s",
            "F_SUB_DATE_DATE(IN1 := D#2024-03-01, IN2 := D#2024-02-28)": "T#2d",
            "F_SUB_TOD_TOD(IN1 := TOD#12:00:00, IN2 := TOD#11:59:30)": "T#30s",
            "F_ADD_DT_TIME(IN1 := DT#2023-12-31-23:00:00, IN2 := T#2h)": "DT#2024-01-01-01:00:00",
            "F_CONCAT_DT(YEAR := 2024, MONTH := 2, DAY := 29, HOUR := 1, MINUTE := 2, SECOND := 3)":
                "DT#2024-02-29-01:02:03",
            "F_SUB_TOD_TIME(IN1 := TOD#12:00:00, IN2 := T#1h)": "TOD#11:00:00",
            "F_CONCAT_DATE_TOD(IN1 := D#2024-03-01, IN2 := TOD#08:30:00)":
                "DT#2024-03-01-08:30:00"})

    def test_conversions(self):
        self.computes({
            "INT2INT(IN := 5)": "5", "F_MOVE(IN := T#1s)": "T#1s",
            "F_REAL_TO_INT(IN := 2.5)": "2", "F_LREAL_TO_DINT(IN := 3.5)": "4",
            "iec61131::conversion::F_UINT_TO_WORD(IN := 45054)": "16#AFFE",
            "f_bool_to_int(IN := TRUE)": "1", "FB_REAL_UINT(IN := 7.0)": "7",
            "F_INT_AS_STRING(IN := -12)": "-12", "F_STRING_AS_INT(IN := '42')": "42",
            "F_TIME_IN_MS_TO_LINT(IN := T#2s)": "2000",
            "F_WORD_BCD_TO_UINT(IN := 16#1234)": "1234",
            "F_UINT_TO_BCD_WORD(IN := 1234)": "16#1234"})


class Data(LibraryTest):
    def test_arrays(self):
        text = network(
            "A: VALUES2ARRAY_3_INT(IN_1 := 4, IN_2 := 5, IN_3 := 6); N: F_LEN_ARRAY;"
            "S: SET_AT_INDEX(INDEX := 1, VALUE := 9); V: ARRAY2VALUES_3_INT;"
            "G: GET_AT_INDEX(INDEX := 2); BEYOND: GET_AT_INDEX(INDEX := 3);",
            "START.COLD TO A.REQ; A.CNF TO S.REQ; A.CNF TO G.REQ; A.CNF TO BEYOND.REQ;"
            "A.CNF TO N.REQ; S.CNF TO V.REQ;",
            "A.OUT TO S.IN_ARRAY; A.OUT TO G.IN_ARRAY; A.OUT TO BEYOND.IN_ARRAY; A.OUT TO N.ARR;"
            "S.OUT_ARRAY TO V.IN;")
        self.assertEqual(
            self.final(text, "S.OUT_ARRAY,V.OUT_2,G.QO,G.OUT,BEYOND.QO,N.OUT", "--for", "1ms"),
            ["[4, 9, 6]", "9", "TRUE", "6", "FALSE", "3"])

    def test_structures_whose_names_need_their_packages(self):
        def structure(package, name, members):
            self.write(f"types/{package}/{name}.dtp", f"""<DataType Name="{name}">
                <CompilerInfo packageName="{package}"/>
                <StructuredType>{members}</StructuredType></DataType>""")

        for package, high in ("plant", 90), ("other", 1):
            structure(package, "Span",
                      f'<VarDeclaration Name="high" Type="INT" InitialValue="{high}"/>')
            structure(package, "Tank", '<VarDeclaration Name="level" Type="INT"/>'
                      '<VarDeclaration Name="tag" Type="STRING" InitialValue="\'T1\'"/>'
                      f'<VarDeclaration Name="span" Type="{package}::Span"/>')
        shape = '<Attribute Name="StructuredType" Value="plant::Tank"/>'
        self.write("s.sys", f"""<System Name="S"><Device Name="D" Type="FORTE_PC">
            <Resource Name="R" Type="EMB_RES"><FBNetwork>
            <FB Name="M" Type="STRUCT_MUX">{shape}<Parameter Name="level" Value="42"/></FB>
            <FB Name="X" Type="eclipse4diac::convert::STRUCT_DEMUX">{shape}</FB>
            <FB Name="G" Type="GET_STRUCT_VALUE"><Parameter Name="member" Value="'span.high'"/></FB>
            <EventConnections><Connection Source="START.COLD" Destination="M.REQ"/>
            <Connection Source="M.CNF" Destination="X.REQ"/>
            <Connection Source="M.CNF" Destination="G.REQ"/></EventConnections>
            <DataConnections><Connection Source="M.OUT" Destination="X.IN"/>
            <Connection Source="M.OUT" Destination="G.in_struct"/></DataConnections>
            </FBNetwork></Resource></Device></System>""")
        done = self.pfb("sim", "s.sys", "--types", "types", "--for", "1ms",
                        "--print", "X.level,X.tag,X.span,G.output")
        self.assertEqual(done.stdout.splitlines(),
                         ["X.level=42", "X.tag=T1", "X.span=(high := 90)", "G.output=90"])

    def test_events_merged_with_their_values(self):
        block = "F_MUX_2_2(IN_1_1 := 1, IN_1_2 := 'one', IN_2_1 := 2, IN_2_2 := 'two')"
        self.sends(block, "1:EI1", "1:EO", "QO OUT_1 OUT_2", "TRUE 1 one")
        self.sends(block, "1:EI1 2:EI2", "1:EO 2:EO", "OUT_1 OUT_2", "2 two")

    def test_random_numbers_follow_their_seed(self):
        # SplitMix64 from 0 begins 16#E220A8397B1DCDAF, 16#6E789E6AA1B965F4.
        for script, bits in ("1:REQ", 0xE220A8), ("1:REQ,REQ", 0x6E789E), \
                            ("1:REQ 2:INIT,REQ", 0xE220A8):
            self.assertAlmostEqual(float(self.play("FB_RANDOM", script, "VAL")[1]), bits / 2**24, 6)
        other = float(self.play("FB_RANDOM(SEED := 1)", "1:INIT,REQ", "VAL")[1])
        self.assertNotAlmostEqual(other, 0xE220A8 / 2**24, 3)


class Output(LibraryTest):
    def test_console(self):
        self.sends("OUT_ANY_CONSOLE(LABEL := 'flow', IN := 2.5)", "1:REQ 2:QI=1,REQ",
                   "1:CNF 2:CNF", "QO", "TRUE")
        self.assertEqual(self.log.count("flow = 2.5"), 1)

    def test_a_failed_condition_fails_the_run_but_does_not_stop_it(self):
        self.sends("TEST_CONDITION", "1:REQ 2:check=1,REQ", "1:CNF 2:CNF", status=1)
        self.assertRegex(self.log, "(?s)TEST_CONDITION_FAILED.*TEST_CONDITION_PASSED")

    def test_ending_the_device(self):
        text = network("X: E_CYCLE(DT := T#10ms); T: E_DELAY(DT := T#25ms); FINISH: STEST_END;",
                       "START.COLD TO X.START; START.COLD TO T.START; T.EO TO FINISH.REQ;")
        self.assertEqual(self.observe(text)[0], pairs("10:EO 20:EO"))

    def test_csv_rows(self):
        self.gives("CSV_WRITER_2(FILE_NAME := 'out.csv', SD_1 := 'a;b', SD_2 := 2.5)",
                   "1:QI=1,INIT 2:REQ 3:QI=0,REQ 4:QI=1,REQ", "QO STATUS", "TRUE OK")
        self.assertEqual((self.folder / "out.csv").read_text(), "'a;b'; 2.5; \n" * 2)

    def test_csv_file_that_cannot_be_opened(self):
        self.gives("CSV_WRITER_1(QI := 1, FILE_NAME := 'no/out.csv', SD_1 := 1)", "1:INIT",
                   "QO", "FALSE")
        self.assertIn("cannot write 'no/out.csv'", self.log)


class Settings(LibraryTest):
    BLOCK = "INI(QI := 1, SECTION := 'tank', KEY := 'high', VALUE := 80, DEFAULT_VALUE := 95)"

    def test_a_value_outlives_the_run(self):
        self.sends(self.BLOCK, "1:INIT", "1:INITO", "QO VALUEO", "TRUE 95")
        self.sends(self.BLOCK, "1:INIT 2:SET", "1:INITO 2:SETO", "QO VALUEO", "TRUE 80")
        self.sends(self.BLOCK, "1:INIT 2:GET", "1:INITO 2:GETO", "QO VALUEO", "TRUE 80")

    def test_other_lines_are_kept(self):
        for before, after in (
                ("[pump]\nhigh=1", "[pump]\nhigh=1\n[tank]\nhigh=80\n"),
                ("[tank]\nlow=5\n\n[pump]\nhigh=1\n", "[tank]\nlow=5\nhigh=80\n\n[pump]\nhigh=1\n"),
                ("; note\r\n[Tank]\r\nHigh = 7\r\nx=1", "; note\r\n[Tank]\r\nHigh = 80\r\nx=1")):
            self.write("settings.ini", before)
            self.play(self.BLOCK, "1:INIT 2:SET")
            self.assertEqual((self.folder / "settings.ini").read_bytes().decode(), after)

    def test_text_stays_on_its_line(self):
        block = "INI(QI := 1, KEY := 'tag', VALUE := 'a$L[b]', DEFAULT_VALUE := 'none')"
        self.play(block, "1:INIT 2:SET")
        self.assertEqual(len((self.folder / "settings.ini").read_text().splitlines()), 1)
        self.assertIn("[b]", self.play(block, "1:INIT", "VALUEO")[1])

    def test_failures_are_said(self):
        self.write("settings.ini", "[tank]\nhigh=lots\n")
        self.sends(self.BLOCK, "1:INIT 2:GET", "1:INITO 2:GETOE", "QO VALUEO", "FALSE 95")
        self.assertIn("settings.ini, [tank] high", self.log)
        self.sends("INI(QI := 1, KEY := 'a=b', VALUE := 1)", "1:INIT 2:SET", "1:INITO 2:SETOE")
