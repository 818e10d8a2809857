"""What the tests of the build itself share. CTest sets the environment."""
import os
import subprocess
import tempfile
from pathlib import Path

SOURCE = Path(os.environ["PFB_SOURCE"])
BUILD = Path(os.environ["PFB_BUILD"])
CC = os.environ["CC"]
CMAKE = os.environ["CMAKE"]
PARTS = ["devmodel", "blocks", "technology", "runtime", "edd", "cli"]
PUBLIC_FOLDERS = [SOURCE / part / "include" for part in PARTS]
PUBLIC_HEADERS = [header for folder in PUBLIC_FOLDERS for header in sorted(folder.glob("pfb/*.h"))]


def run(*command, cwd=None, text_in="", **environment):
    """Gives the standard output of a command that must succeed."""
    command = [str(word) for word in command]
    done = subprocess.run(command, cwd=cwd, input=text_in, capture_output=True, text=True,
                          env={**os.environ, "LC_ALL": "C", **environment})
    if done.returncode != 0:
        raise AssertionError(f"{command} gave {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def scratch(add_cleanup):
    folder = tempfile.TemporaryDirectory(prefix="pfb-")
    add_cleanup(folder.cleanup)
    return Path(folder.name)


def configure(source, folder, *options):
    """Configures with the generator of the build under test, which is known to be installed."""
    cache = (BUILD / "CMakeCache.txt").read_text()
    generator = cache.split("\nCMAKE_GENERATOR:INTERNAL=")[1].splitlines()[0]
    return run(CMAKE, "-S", source, "-B", folder, "-G", generator, *options)


def build(source, folder, *options):
    configure(source, folder, *options)
    run(CMAKE, "--build", folder, "--parallel", os.cpu_count())


def symbols(*arguments, nm="nm"):
    lines = run(nm, "--portability", *arguments).splitlines()
    return {line.split()[0] for line in lines if line and not line.endswith(":")}
