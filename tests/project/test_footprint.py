"""Firmware that only runs a PID stays small, and links no parameter table."""
import shutil
import unittest

from tools import PUBLIC_FOLDERS, SOURCE, build, run, scratch, symbols

MOST_PID_BYTES = 308
FLASH_LIMIT = 7.5 * 1024
CORTEX_M4 = ["-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"]
PROGRAM = """
#include <pfb/pid.h>

pfb_pid pid;

int main(void)
{
    pfb_pid_init(&pid);
    for (;;)
        pfb_pid_execute(&pid, 0.1f);
}
"""


@unittest.skipUnless(shutil.which("arm-none-eabi-gcc"), "arm-none-eabi-gcc is not installed")
class PidOnCortexM4(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = scratch(cls.addClassCleanup)
        build(SOURCE, folder, "-DPFB_CORE_ONLY=ON", "-DCMAKE_BUILD_TYPE=MinSizeRel",
              f"-DCMAKE_TOOLCHAIN_FILE={SOURCE}/scripts/cmake/cortex-m4.cmake")
        (folder / "main.c").write_text(PROGRAM)
        cls.firmware = folder / "firmware.elf"
        run("arm-none-eabi-gcc", "-Os", *CORTEX_M4, *[f"-I{path}" for path in PUBLIC_FOLDERS],
            "--specs=nano.specs", "--specs=nosys.specs", "-Wl,--gc-sections", folder / "main.c",
            folder / "libpfb.a", "-lm", "-o", cls.firmware)

    def test_memory(self):
        lines = run("arm-none-eabi-nm", "--portability", "--radix=d", self.firmware).splitlines()
        (size,) = [int(line.split()[3]) for line in lines if line.startswith("pid ")]
        print(f"pfb_pid takes {size} bytes")
        self.assertLessEqual(size, MOST_PID_BYTES)

    def test_flash(self):
        text, data = run("arm-none-eabi-size", self.firmware).splitlines()[1].split()[:2]
        flash = int(text) + int(data)
        print(f"the program takes {flash} bytes of flash")
        self.assertLess(flash, FLASH_LIMIT)

    def test_no_table_is_linked(self):
        linked = symbols(self.firmware, nm="arm-none-eabi-nm")
        self.assertIn("pfb_pid_execute", linked)
        self.assertEqual([name for name in linked if name.endswith(("_type", "_domain"))], [])
        self.assertNotIn(b"UNACKNOWLEDGED_ALARMS", self.firmware.read_bytes())
