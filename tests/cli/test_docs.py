"""The manual says what the product does."""
import re
import subprocess
import sys

from harness import EXAMPLES, PFB, CommandTest

SOURCE = EXAMPLES.parent
PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").rglob("*.md"))]


def pages_in(folder):
    return {page.name: page.read_text(encoding="utf-8") for page in folder.glob("*.md")}


class Docs(CommandTest):
    def test_the_readme_shows_the_program_that_is_compiled(self):
        self.assertIn((EXAMPLES / "pid.c").read_text(), PAGES[0].read_text(encoding="utf-8"))

    def test_the_block_reference_is_current(self):
        subprocess.run([sys.executable, SOURCE / "scripts/reference", PFB, self.folder], check=True)
        self.assertTrue(pages_in(self.folder) == pages_in(SOURCE / "docs/blocks"),
                        "run scripts/reference")

    def test_every_whole_system_in_the_manual_is_sound(self):
        blocks = [block for page in PAGES
                  for block in page.read_text(encoding="utf-8").split("```")[1::2]
                  if "END_SYSTEM" in block and "..." not in block]
        self.assertTrue(blocks)
        for block in blocks:
            self.faults(block, status=0)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for link in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8")):
                self.assertTrue((page.parent / link).exists(), f"{page.name}: {link}")
