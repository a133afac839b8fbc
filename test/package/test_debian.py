"""Makes the Debian package from the portable preset and uses its files."""
from projects import CACHE, ROOT, ProjectTest, build, configure, run, solves_a_deck


class Debian(ProjectTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        binary = cls.work / "build"
        configure(ROOT, binary, "--preset=portable", "-DTimeSchur_ENABLE_TESTS=OFF",
                  "-DTimeSchur_ENABLE_EXAMPLES=OFF", "-DTimeSchur_ENABLE_BENCHMARKS=OFF")
        build(binary)
        run(CACHE["CMAKE_CPACK_COMMAND"], cwd=binary)
        [cls.package] = binary.glob("timeschur_*.deb")
        run("dpkg-deb", "--extract", cls.package, cls.work / "root")
        cls.prefix = cls.work / "root/usr"

    def test_driver_solves_a_deck(self):
        self.assertTrue(solves_a_deck(self.prefix, self.work))

    def test_depends_on_what_it_loads_and_includes(self):
        depends = run("dpkg-deb", "--field", self.package, "Depends")
        for name in ("libtrilinos-nox-13.2", "libyaml-0-2", "trilinos-all-dev", "libxsimd-dev",
                     "libpugixml-dev", "zlib1g-dev"):
            self.assertIn(name, depends)

    def test_driver_has_no_avx_instruction(self):
        code = run("objdump", "--disassemble", "--no-show-raw-insn", self.prefix / "bin/timeschur")
        self.assertFalse("%ymm" in code or "%zmm" in code)
