"""The lint that keeps folders from including each other."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/check_includes.py"


def lint(files):
    with tempfile.TemporaryDirectory() as root:
        for name, includes in files.items():
            file = Path(root, name)
            file.parent.mkdir(exist_ok=True)
            file.write_text("".join(f'#include "{header}"\n' for header in includes))
        return subprocess.run([sys.executable, SCRIPT, root], capture_output=True, text=True)


class Includes(unittest.TestCase):
    def test_layers_pass(self):
        run = lint({"Api.hpp": [], "Api.cpp": ["Api.hpp", "b/B.hpp"], "a/A.hpp": ["Api.hpp"],
                    "b/B.hpp": ["a/A.hpp"]})
        self.assertEqual((run.returncode, run.stdout), (0, ""))

    def test_a_cycle_of_folders_is_named_though_the_files_form_none(self):
        run = lint({"a/A.hpp": [], "a/Late.cpp": ["c/C.hpp"], "b/B.hpp": ["a/A.hpp"],
                    "c/C.hpp": ["b/B.hpp"]})
        self.assertEqual(run.returncode, 1)
        self.assertIn("Late.cpp includes c/C.hpp", run.stdout)

    def test_a_header_needs_its_path(self):
        run = lint({"a/A.hpp": [], "a/A.cpp": ["A.hpp"]})
        self.assertEqual(run.returncode, 1)
        self.assertIn("by its path", run.stdout)
