"""Time and peak memory to check types, and to load and link. usage: loading.py PATH/TO/pfb"""
import sys
import tempfile
from pathlib import Path

from simulation import measure

TYPE_FILES = 5000
MOST_SECONDS_FOR_TYPES = 5.0
MOST_KIB = 52 * 1024  # a guard against growth: docs/performance.md has the aim
MOST_GROWTH_FOR_TEN_TIMES = 15

BLOCK_TYPE = """<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="T{n}"><InterfaceList>
<EventInputs><Event Name="REQ"><With Var="IN"/></Event></EventInputs>
<EventOutputs><Event Name="CNF"><With Var="OUT"/></Event></EventOutputs>
<InputVars><VarDeclaration Name="IN" Type="REAL"/></InputVars>
<OutputVars><VarDeclaration Name="OUT" Type="REAL"/></OutputVars></InterfaceList>{body}</FBType>
"""
BASIC = """<BasicFB><ECC><ECState Name="START"/>
<ECState Name="RUN"><ECAction Algorithm="GO" Output="CNF"/></ECState>
<ECTransition Source="START" Destination="RUN" Condition="REQ[IN &gt; 0.0]"/>
<ECTransition Source="RUN" Destination="START" Condition="1"/></ECC>
<Algorithm Name="GO"><ST Text="IF IN > {n}.0 THEN OUT := SQRT(IN); ELSE OUT := OUT + 1.0; END_IF;"/>
</Algorithm></BasicFB>"""
COMPOSITE = """<FBNetwork><FB Name="A" Type="T{inner}"/>
<EventConnections><Connection Source="REQ" Destination="A.REQ"/>
<Connection Source="A.CNF" Destination="CNF"/></EventConnections>
<DataConnections><Connection Source="IN" Destination="A.IN"/>
<Connection Source="A.OUT" Destination="OUT"/></DataConnections></FBNetwork>"""


def write_types(folder: Path) -> None:
    folder.mkdir()
    for n in range(TYPE_FILES):
        body = (COMPOSITE if n % 2 else BASIC).format(n=n, inner=n - 1)
        (folder / f"T{n}.fbt").write_text(BLOCK_TYPE.format(n=n, body=body))


def write_chain(path: Path, count: int) -> None:
    """Adders in a row, each with two parameters, an event connection and a data connection."""
    def request(action: str, body: str, resource: str = "R") -> str:
        return f'{resource};<Request ID="1" Action="{action}">{body}</Request>\n'

    def connection(action: str, source: str, destination: str) -> str:
        return request(action, f'<Connection Source="{source}" Destination="{destination}"/>')

    with path.open("w") as file:
        file.write(request("CREATE", '<FB Name="R" Type="EMB_RES"/>', ""))
        for n in range(count):
            file.write(request("CREATE", f'<FB Name="B{n}" Type="F_ADD"/>') +
                       connection("WRITE", "LREAL#0.0", f"B{n}.IN1") +
                       connection("WRITE", "LREAL#1.0", f"B{n}.IN2") +
                       connection("CREATE", f"B{n - 1}.CNF" if n else "START.COLD", f"B{n}.REQ") +
                       (connection("CREATE", f"B{n - 1}.OUT", f"B{n}.IN1") if n else ""))
        file.write(request("START", ""))


def main(pfb: str) -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_types(folder / "types")
        type_seconds, memory = measure(pfb, "check", folder / "types")
        print(f"check {TYPE_FILES} type files {type_seconds:8.2f} s {memory:6} KiB")
        results = []
        for count in (1000, 10000, 100000):
            write_chain(folder / "chain.fboot", count)
            results.append(measure(pfb, "sim", folder / "chain.fboot", "--print",
                                   f"B{count - 1}.OUT"))
            print(f"load and run {count:6} blocks {results[-1][0]:5.2f} s {results[-1][1]:6} KiB")
    return int(type_seconds >= MOST_SECONDS_FOR_TYPES or results[2][1] >= MOST_KIB or
               results[2][0] > MOST_GROWTH_FOR_TEN_TIMES * max(results[1][0], 0.02))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
