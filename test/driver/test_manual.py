"""What the manual shows is real."""
import re
import shlex
import unittest

from harness import ROOT, DriverTest

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [(page.name, block) for page in PAGES
            for block in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    """Those that GitHub gives the headings."""
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)$", prose(page), re.M)}


def links(page):
    """The file and the anchor, which may be empty, of each link within the project."""
    return [((page.parent / name).resolve() if name else page, anchor)
            for name, anchor in re.findall(r"\]\(([^)#: ]*)(?:#([^) ]*))?\)", prose(page))]


def files(folders, pattern):
    return [path for folder in folders for path in (ROOT / folder).rglob(pattern)]


def squeezed(text):
    return "".join(text.split())


class QuotationTest(unittest.TestCase):
    def test_every_piece_of_cpp_is_from_a_file_that_is_compiled(self):
        sources = [squeezed(path.read_text())
                   for path in files(["examples", "packages", "test"], "*.[ch]pp")]
        self.assertGreater(len(blocks("cpp")), 5)
        for page, block in blocks("cpp"):
            self.assertTrue(any(squeezed(block) in source for source in sources), (page, block))

    def test_every_line_of_cmake_is_from_a_project_that_is_built(self):
        lists = "".join(squeezed(path.read_text())
                        for path in files(["examples", "test/package"], "CMakeLists.txt"))
        self.assertTrue(blocks("cmake"))
        for page, block in blocks("cmake"):
            for line in block.splitlines():
                self.assertIn(squeezed(line), lists, page)

    def test_every_message_that_troubleshooting_explains_is_in_the_source(self):
        source = "".join(squeezed(path.read_text()).replace('""', "")
                         for path in files(["packages"], "*.[ch]pp"))
        messages = re.findall(r'^\| "([^"]*)" \|', prose(ROOT / "docs/troubleshooting.md"), re.M)
        self.assertGreater(len(messages), 10)
        self.assertEqual([text for text in messages if squeezed(text) not in source], [])


class StructureTest(unittest.TestCase):
    def test_every_link_leads_to_a_file_and_its_heading(self):
        self.assertEqual([(page.name, target.name, anchor)
                          for page in PAGES for target, anchor in links(page)
                          if not target.exists() or (anchor and anchor not in anchors(target))], [])

    def test_the_readme_links_to_every_page(self):
        self.assertEqual(set(PAGES[1:]) - {target for target, _ in links(PAGES[0])}, set())

    def test_the_architecture_names_every_folder(self):
        page = prose(ROOT / "docs/architecture.md")
        self.assertEqual([folder for root in [ROOT / "src", *ROOT.glob("packages/*/src")]
                          for folder in root.iterdir()
                          if folder.is_dir() and f"`{folder.name}`" not in page], [])


class DeckTest(DriverTest):
    def test_every_deck_is_from_an_example_or_is_solved(self):
        header = "%%MatrixMarket matrix array real general\n"
        for name in "k", "m":
            (self.directory / f"{name}.mtx").write_text(header + "2 2\n2\n1\n1\n2\n")
        for name in "u0", "b":
            (self.directory / f"{name}.mtx").write_text(header + "2 1\n1\n0\n")
        examples = [path.read_text() for path in files(["examples"], "*.yaml")]
        self.assertGreater(len(blocks("yaml")), 1)
        for page, block in blocks("yaml"):
            if any(block in example for example in examples):
                continue
            (self.directory / "deck.yaml").write_text(block)
            run = self.run_driver("deck.yaml", ranks=2)
            self.assertEqual(run.status, 0, (page, run.stderr))

    def test_every_command_on_an_example_deck_succeeds(self):
        text = "".join(page.read_text() for page in PAGES).replace("\\\n", "")
        commands = re.findall(r"^    .*(?:bin/timeschur|quickstart run) (examples/decks/.*)$",
                              text, re.M)
        self.assertGreater(len(commands), 1)
        for command in commands:
            deck, *options = shlex.split(command)
            run = self.run_driver(str(ROOT / deck), *options, ranks=2)
            self.assertEqual(run.status, 0, (command, run.stderr))
