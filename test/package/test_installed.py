"""Uses an installation that has been moved. The long tests take every header and example."""
from projects import (BUILD, CMAKE, HERE, LONG, ROOT, ProjectTest, build, configure, run,
                      run_on_two_ranks, solves_a_deck)


class Installed(ProjectTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        run(CMAKE, "--install", BUILD, "--prefix", cls.work / "first")
        cls.prefix = (cls.work / "first").rename(cls.work / "moved here")
        cls.finding = f"-DCMAKE_PREFIX_PATH={cls.prefix}"

    def test_names_neither_the_source_nor_the_build_folder(self):
        files = list(self.prefix.glob("lib*/**/*.cmake"))
        self.assertTrue(files)
        for file in files:
            for folder in ROOT, BUILD:
                self.assertNotIn(f"{folder}/", file.read_text(), file)

    def test_driver_solves_a_deck(self):
        self.assertTrue(solves_a_deck(self.prefix, self.work))

    def test_consumer_mixes_instruction_sets(self):
        binary = self.work / "consumer"
        configure(HERE / "consumer", binary, self.finding, "-DOWN_TRILINOS=ON")
        build(binary)
        run_on_two_ranks(binary / "consumer", cwd=binary)

    def test_headers_compile_alone(self):
        installed = self.prefix / "include/timeschur"
        headers = ([str(path.relative_to(installed)) for path in installed.rglob("*.h*")] if LONG
                   else [path.name for path in ROOT.glob("packages/*/src/*.hpp")])
        binary = self.work / "headers"
        configure(HERE / "consumer", binary, self.finding,
                  "-DHEADERS=" + ";".join(headers))
        build(binary, "headers")

    def test_examples_build_alone(self):
        examples = sorted(self.prefix.glob("share/timeschur/examples/[0-9]*"))
        self.assertTrue(examples)
        for example in examples if LONG else examples[-1:]:
            with self.subTest(example.name):
                binary = self.work / example.name
                configure(example, binary, self.finding)
                build(binary)
                run_on_two_ranks(binary / "example", cwd=binary)
