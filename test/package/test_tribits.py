"""Builds, tests and installs TimeSchur as an extra repository of the project in tribits/."""
import re
import shutil

from projects import (CACHE, CMAKE, HERE, LONG, ROOT, ProjectTest, build, configure, run,
                      run_on_two_ranks, run_tests)

# The long tests take them all.
SOME_PROGRAMS = ["timeschur", "test_input", "example_04_heat_2d"]
SOME_TESTS = "_input_|_example_04_|_driver_sparse"


class Hosted(ProjectTest):
    def test_builds_passes_its_tests_and_serves_an_application(self):
        host, binary, prefix = self.work / "host", self.work / "build", self.work / "prefix"
        shutil.copytree(HERE / "tribits", host)
        (host / "TimeSchur").symlink_to(ROOT)
        # TriBITS chooses MPI's compilers itself.
        run(CMAKE, "-S", host, "-B", binary, "-G", CACHE["CMAKE_GENERATOR"],
            f"-DHost_TRIBITS_DIR={CACHE['TimeSchur_TEST_TRIBITS_DIR']}",
            f"-DCMAKE_INSTALL_PREFIX={prefix}", "-DHost_EXTRA_REPOSITORIES=TimeSchur",
            "-DHost_ENABLE_TimeSchur=ON", "-DTimeSchur_ENABLE_TESTS=ON",
            "-DTimeSchur_ENABLE_EXAMPLES=ON")
        for target in ["all"] if LONG else SOME_PROGRAMS:
            build(binary, target)
        report = run_tests(binary, "." if LONG else SOME_TESTS)
        print(report)
        self.assertIn("TimeSchur_input_MPI_3", report)
        run(CMAKE, "--install", binary)
        self.assertTrue((prefix / "bin/timeschur").is_file())

        # TriBITS exports no MPI flags, since it expects applications to use the same wrapper.
        wrapper = re.findall(r"^MPI_CXX_COMPILER:\w+=(.*)$",
                             (binary / "CMakeCache.txt").read_text(), re.M)[0]
        application = self.work / "application"
        configure(ROOT / "examples/04_heat_2d", application, f"-DCMAKE_PREFIX_PATH={prefix}",
                  f"-DCMAKE_CXX_COMPILER={wrapper}")
        build(application)
        run_on_two_ranks(application / "example", cwd=application)
