"""Time and peak memory of pfb edd for 1,000 blocks. usage: describing.py PATH/TO/pfb"""
import subprocess
import sys
import tempfile
from pathlib import Path

from simulation import measure

LOOPS = 200
MOST_SECONDS = 1.0
FORMATS = ("eddl", "nodeset", "conformance", "json", "markdown")


def device() -> str:
    """Whole loops of five blocks, from sensor to valve."""
    blocks = "".join(f"PT{n}: PRESSURE_TB(CHANNEL := {n}); PI{n}: ANALOG_INPUT(CHANNEL := {n});"
                     f"PIC{n}: PID; PY{n}: ANALOG_OUTPUT(CHANNEL := {LOOPS + n});"
                     f"PV{n}: MODULATING_TB(CHANNEL := {LOOPS + n});\n"
                     for n in range(1, LOOPS + 1))
    wires = "".join(f"PI{n}.MEASUREMENT_VALUE TO PIC{n}.IN_VALUE;"
                    f"PIC{n}.OUT_VALUE TO PY{n}.REMOTE_SETPOINT_VALUE;\n"
                    for n in range(1, LOOPS + 1))
    return ("SYSTEM S DEVICE D: PFB_DEVICE RESOURCE R: SCAN_RES(PERIOD := T#100ms)\n"
            f"FBS\n{blocks}END_FBS DATA_CONNECTIONS\n{wires}END_CONNECTIONS\n"
            "END_RESOURCE END_DEVICE END_SYSTEM\n")


def main(pfb: str) -> int:
    slow = False
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "large.fb")
        source.write_text(device())
        for name in FORMATS:
            command = (pfb, "edd", source, "--format", name)
            size = len(subprocess.run(command, check=True, capture_output=True).stdout)
            seconds, memory = measure(*command)
            print(f"{name:12} {seconds:5.2f} s {memory:7} KiB, writing {size / 1e6:5.1f} MB")
            slow |= seconds >= MOST_SECONDS
    return int(slow)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
