"""Joining sources for clang-tidy hides no finding, and adds none."""
import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/tidy.py"
CLEAN = "#include <cstddef>\n\nextern std::size_t count;\n"
PRECOMPILED = " -Winvalid-pch -include cmake_pch.hxx"
COPIED = """struct Text { Text(); Text(const Text&); Text(Text&&) noexcept; };
Text copied() {
  const Text text;
  return text;
}
"""


def tidy(flags="", **sources):
    with tempfile.TemporaryDirectory() as root:
        shutil.copy(SCRIPT.parents[1] / ".clang-tidy", root)
        files = [Path(root, f"{name}.cpp") for name in sources]
        for file, text in zip(files, sources.values()):
            file.write_text(text)
        Path(root, "cmake_pch.hxx").write_text("#include <cstddef>\n#include <vector>\n")
        Path(root, "compile_commands.json").write_text(json.dumps([
            {"directory": root, "file": str(file),
             "command": f"c++ -std=c++17{flags} -o CMakeFiles/one.dir/{file.name}.o -c {file}"}
            for file in files]))
        return subprocess.run([sys.executable, SCRIPT, root, "1", *files], capture_output=True,
                              text=True)


@unittest.skipUnless(shutil.which("clang-tidy-14"), "scripts/lint installs clang-tidy")
class Tidy(unittest.TestCase):
    def fails(self, run, pattern):
        self.assertEqual(run.returncode, 1)
        self.assertRegex(run.stdout, pattern)

    def test_sources_may_include_the_same_header(self):
        run = tidy(a=CLEAN, b=CLEAN)
        self.assertEqual((run.returncode, run.stdout), (0, ""))

    def test_a_finding_has_the_path_and_line_of_its_source(self):
        self.fails(tidy(a=CLEAN, b=COPIED, c=CLEAN), r"/b\.cpp:4:.*performance-no-automatic-move")

    def test_checks_of_the_main_file_see_every_source(self):
        run = tidy(a=CLEAN + CLEAN, b="namespace one {}\nnamespace other = one;\n")
        self.fails(run, r"/a\.cpp:4:.*readability-duplicate-include")
        self.fails(run, r"/b\.cpp:2:.*misc-unused-alias-decls")

    def test_sources_whose_names_clash_are_linted_apart(self):
        twin = "namespace { int twin = 0; }\n"
        self.assertEqual(tidy(a=twin, b=twin).returncode, 0)
        self.fails(tidy(a=twin, b=twin + COPIED), r"/b\.cpp:5:.*performance-no-automatic-move")

    def test_a_neighbour_does_not_make_up_for_a_missing_include(self):
        run = tidy(PRECOMPILED, a=CLEAN, b="extern std::size_t n;\n")
        self.fails(run, r"/b\.cpp:1:.*std")

    def test_one_precompiled_header_does_not_make_up_for_another(self):
        uses_vector = CLEAN + "extern std::vector<int> numbers;\n"
        includes_vector = "#include <vector>\n" + uses_vector
        run = tidy(PRECOMPILED, a=includes_vector, b=CLEAN)
        self.assertEqual((run.returncode, run.stdout), (0, ""))
        self.fails(tidy(PRECOMPILED, a=includes_vector, b=uses_vector), r"/b\.cpp:4:.*vector")
