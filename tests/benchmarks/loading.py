"""Time and peak memory to check types, and to load and link. usage: loading.py PATH/TO/pfb"""
import sys
import tempfile
from pathlib import Path

from simulation import measure

TYPE_FILES = 5000
MOST_SECONDS_FOR_TYPES = 5.0
MOST_KIB_FOR_BLOCKS = 35 * 1024
MOST_GROWTH_FOR_TEN_TIMES = 25  # room for noise; square growth would give 100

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


def write_chain(path: Path, count: int, with_data: bool) -> None:
    """Gates in a row, each with a parameter and an event connection; or adders, each with two
    parameters, an event connection and a data connection."""
    def request(action: str, body: str, resource: str = "R") -> str:
        return f'{resource};<Request ID="1" Action="{action}">{body}</Request>\n'

    def connection(action: str, source: str, destination: str) -> str:
        return request(action, f'<Connection Source="{source}" Destination="{destination}"/>')

    type_, go, done = ("F_ADD", "REQ", "CNF") if with_data else ("E_PERMIT", "EI", "EO")
    parameters = {"IN1": "LREAL#0.0", "IN2": "LREAL#1.0"} if with_data else {"PERMIT": "TRUE"}
    with path.open("w") as file:
        file.write(request("CREATE", '<FB Name="R" Type="EMB_RES"/>', ""))
        for n in range(count):
            file.write(request("CREATE", f'<FB Name="B{n}" Type="{type_}"/>'))
            file.writelines(connection("WRITE", v, f"B{n}.{pin}") for pin, v in parameters.items())
            previous = f"B{n - 1}.{done}" if n else "START.COLD"
            file.write(connection("CREATE", previous, f"B{n}.{go}"))
            if with_data and n:
                file.write(connection("CREATE", f"B{n - 1}.OUT", f"B{n}.IN1"))
        file.write(request("START", ""))


def load_chains(pfb: str, path: Path, with_data: bool) -> bool:
    """Gives whether time grew linearly and memory stayed within its bound."""
    results = []
    for count in (1000, 10000, 100000):
        write_chain(path, count, with_data)
        seconds, memory = measure(pfb, "sim", path, "--print", "DEVICE_STATUS")
        print(f"load and run {count:6} {'adders' if with_data else 'gates':6} "
              f"{seconds:5.2f} s {memory:6} KiB")
        results.append(seconds)
    is_linear = results[2] <= MOST_GROWTH_FOR_TEN_TIMES * max(results[1], 0.02)
    return is_linear and memory < MOST_KIB_FOR_BLOCKS


def main(pfb: str) -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_types(folder / "types")
        seconds, memory = measure(pfb, "check", folder / "types")
        print(f"check {TYPE_FILES} type files      {seconds:5.2f} s {memory:6} KiB")
        chains = [load_chains(pfb, folder / "chain.fboot", data) for data in (False, True)]
    return int(seconds >= MOST_SECONDS_FOR_TYPES or not all(chains))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
