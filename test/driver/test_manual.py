"""What the manual shows is real."""
import re
import shlex
import unittest

from harness import ROOT, DriverTest

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [(page.name, block) for page in PAGES
            for block in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)]


def squeezed(text):
    return "".join(text.split())


class QuotationTest(unittest.TestCase):
    def test_every_piece_of_cpp_is_from_a_file_that_is_compiled(self):
        sources = [squeezed(path.read_text()) for folder in ("examples", "packages", "test")
                   for path in (ROOT / folder).rglob("*.[ch]pp")]
        self.assertGreater(len(blocks("cpp")), 5)
        for page, block in blocks("cpp"):
            self.assertTrue(any(squeezed(block) in source for source in sources), (page, block))

    def test_every_line_of_cmake_is_from_a_project_that_is_built(self):
        lists = "".join(squeezed(path.read_text()) for folder in ("examples", "test/package")
                        for path in (ROOT / folder).rglob("CMakeLists.txt"))
        self.assertTrue(blocks("cmake"))
        for page, block in blocks("cmake"):
            for line in block.splitlines():
                self.assertIn(squeezed(line), lists, page)

    def test_every_link_leads_to_a_file(self):
        for page in PAGES:
            for target in re.findall(r"\]\(([^)#: ]+)[)#]", page.read_text()):
                self.assertTrue((page.parent / target).exists(), (page.name, target))


class DeckTest(DriverTest):
    def test_every_deck_is_solved(self):
        header = "%%MatrixMarket matrix array real general\n"
        for name in "k", "m":
            (self.directory / f"{name}.mtx").write_text(header + "2 2\n2\n1\n1\n2\n")
        for name in "u0", "b":
            (self.directory / f"{name}.mtx").write_text(header + "2 1\n1\n0\n")
        (self.directory / "weather.csv").write_text(
            "date,temperature\n2020-01-01,3\n2020-01-02,5\n")
        self.assertGreater(len(blocks("yaml")), 1)
        for page, block in blocks("yaml"):
            (self.directory / "deck.yaml").write_text(block)
            run = self.run_driver("deck.yaml", ranks=2)
            self.assertEqual(run.status, 0, (page, run.stderr))

    def test_every_command_on_an_example_deck_succeeds(self):
        text = "".join(page.read_text() for page in PAGES).replace("\\\n", "")
        commands = re.findall(r"^    .*(?:bin/timeschur|quickstart run) (examples/.*)$", text, re.M)
        self.assertGreater(len(commands), 1)
        for command in commands:
            deck, *options = shlex.split(command)
            run = self.run_driver(str(ROOT / deck), *options, ranks=2)
            self.assertEqual(run.status, 0, (command, run.stderr))
