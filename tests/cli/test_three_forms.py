"""Seeded random networks give one trace, whether they are written as text, XML or a boot file."""
import random
from xml.sax.saxutils import quoteattr

from harness import CommandTest
from networks import embedded

# Type: event inputs, event outputs, data inputs, data outputs. Each data pin has its kind.
KINDS = {
    "E_SPLIT": (["EI"], ["EO1", "EO2"], {}, {}),
    "E_REND": (["EI1", "EI2", "R"], ["EO"], {}, {}),
    "E_SWITCH": (["EI"], ["EO0", "EO1"], {"G": "BOOL"}, {}),
    "E_SR": (["S", "R"], ["EO"], {}, {"Q": "BOOL"}),
    "E_CTU": (["CU", "CU", "R"], ["CUO", "RO"], {"PV": "UINT"}, {"Q": "BOOL", "CV": "UINT"}),
    "E_DELAY": (["START"], ["EO"], {"DT": "TIME"}, {}),
    "F_ADD": (["REQ"], ["CNF"], {"IN1": "UINT", "IN2": "UINT"}, {"OUT": "UINT"}),
    "F_GT": (["REQ"], ["CNF"], {"IN1": "UINT", "IN2": "UINT"}, {"OUT": "BOOL"}),
    "F_UINT_TO_REAL": (["REQ"], ["CNF"], {"IN": "UINT"}, {"OUT": "REAL"}),
    "LEAD_LAG": (["REQ"], ["CNF"], {"IN_VALUE": "REAL", "LAG_TIME": "TIME"}, {"OUT_VALUE": "REAL"}),
}


def random_network(rng):
    """Events only go forwards, so each tick ends; data goes anywhere."""
    blocks = [("Tick", "E_CYCLE", {"DT": "T#1s"})]
    blocks += [(f"B{n}", rng.choice(list(KINDS)), {}) for n in range(25)]
    outputs = [(f"{name}.{pin}", kind) for name, type_, _ in blocks[1:]
               for pin, kind in KINDS[type_][3].items()]
    senders, events, wires = ["Tick.EO"], [("START.COLD", "Tick.START")], []
    for name, type_, parameters in blocks[1:]:
        receives, sends, inputs, _ = KINDS[type_]
        events += sorted({(rng.choice(senders), f"{name}.{rng.choice(receives)}") for _ in "12"})
        senders += [f"{name}.{event}" for event in sends]
        for pin, kind in inputs.items():
            sources = [source for source, its in outputs if its == kind]
            wired = sources and rng.random() < 0.6
            if wired:
                wires.append((rng.choice(sources), f"{name}.{pin}"))
            if not wired or rng.random() < 0.3:
                number = rng.randint(1, 9)
                parameters[pin] = {"BOOL": str(number > 4), "UINT": f"UINT#{number}",
                                   "TIME": f"T#{number}00ms", "REAL": f"{number}.5"}[kind]
    return blocks, events, wires, [source for source, _ in outputs]


def as_text(blocks, events, wires):
    def settings(parameters):
        return f"({', '.join(f'{p} := {v}' for p, v in parameters.items())})" if parameters else ""
    return embedded("\n".join(f"{n}: {t}{settings(p)};" for n, t, p in blocks),
                    *("\n".join(f"{a} TO {b};" for a, b in pairs) for pairs in (events, wires)))


def connection(source, destination):
    return f"<Connection Source={quoteattr(source)} Destination={quoteattr(destination)}/>"


def as_xml(blocks, events, wires):
    body = "".join(f'<FB Name="{n}" Type="{t}">' +
                   "".join(f'<Parameter Name="{p}" Value="{v}"/>' for p, v in ps.items()) +
                   "</FB>\n"
                   for n, t, ps in blocks)
    for tag, pairs in (("EventConnections", events), ("DataConnections", wires)):
        body += f"<{tag}>{''.join(connection(*pair) for pair in pairs)}</{tag}>\n"
    return ('<System Name="S"><Device Name="D" Type="FORTE_PC"><Resource Name="R" Type="EMB_RES">'
            f"<FBNetwork>{body}</FBNetwork></Resource></Device></System>")


def as_boot(blocks, events, wires):
    requests = [("", "CREATE", '<FB Name="R" Type="EMB_RES"/>')]
    for name, type_, parameters in blocks:
        requests.append(("R", "CREATE", f'<FB Name="{name}" Type="{type_}"/>'))
        requests += [("R", "WRITE", connection(v, f"{name}.{p}")) for p, v in parameters.items()]
    requests += [("R", "CREATE", connection(*pair)) for pair in wires + events]
    requests.append(("R", "START", ""))
    return "".join(f'{to};<Request ID="{n}" Action="{action}">{body}</Request>\n'
                   for n, (to, action, body) in enumerate(requests))


class ThreeForms(CommandTest):
    def test_every_form_and_conversion_gives_the_same_trace(self):
        for seed in range(12):
            *parts, outputs = random_network(random.Random(seed))
            files = [self.write("a/D.fb", as_text(*parts)), self.write("b/D.sys", as_xml(*parts)),
                     self.write("c/D.fboot", as_boot(*parts))]
            for source, converted in ((0, "b/E.sys"), (1, "a/D.fboot"), (2, "c/D.fb")):
                self.pfb("convert", files[source], converted)
                files.append(converted)
            traces = [self.pfb("sim", file, "--for", "5", "--events", "--watch", ",".join(outputs),
                               *["--strict-sampling"] * (seed % 2)).stdout for file in files]
            with self.subTest(seed):
                self.assertGreater(traces[0].count(" D.R.B"), 10)
                self.assertEqual([trace == traces[0] for trace in traces], [True] * 6)
