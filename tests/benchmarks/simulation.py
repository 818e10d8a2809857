"""Time and peak memory of pfb sim. usage: simulation.py PATH/TO/pfb"""
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "heat_exchanger.fb"
REPEATS = 5
MOST_SECONDS_FOR_A_DAY = 1.0
MOST_GROWTH_KIB = 512


def measure(*command: object) -> tuple[float, int]:
    """Median seconds, and peak KiB. GNU time is asked, as our own memory would count otherwise."""
    runs = []
    for _ in range(REPEATS):
        done = subprocess.run(["time", "-f", "%e %M", *map(str, command)], check=True, text=True,
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        seconds, memory = done.stderr.split()[-2:]
        runs.append((float(seconds), int(memory)))
    return statistics.median(run[0] for run in runs), max(run[1] for run in runs)


def main(pfb: str) -> int:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        table, plot = Path(folder, "load.csv"), Path(folder, "loop.svg")
        for hours in (2.4, 24):
            with table.open("w") as file:
                file.write("time,Exchanger.LOAD_VALUE\n")
                file.writelines(f"{n / 10},{n // 6000 % 10}\n" for n in range(int(hours * 36000)))
            for name, options in (("summary", []), ("plot", ["--plot", plot]),
                                  ("table in, CSV out", ["--input", table, "--csv", "/dev/null"])):
                seconds, memory = measure(pfb, "sim", EXAMPLE, "--for", f"{hours}h", *options)
                print(f"{hours:4} h  {name:18} {seconds:5.2f} s {memory:6} KiB")
                results.append((seconds, memory))
    slow = results[3][0] >= MOST_SECONDS_FOR_A_DAY
    grows = any(day[1] > tenth[1] + MOST_GROWTH_KIB for tenth, day in zip(results, results[3:]))
    return int(slow or grows)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
