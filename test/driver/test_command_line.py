"""Options, and the refusal of bad command lines and decks."""
from harness import ROOT, DriverTest, deck_text, lotka_volterra_deck


class Options(DriverTest):
    def test_take_a_value_in_both_forms(self):
        deck = self.write_deck(lotka_volterra_deck())
        apart = self.run_driver("--input", deck, "--summary", "summary.json", "--output", "a.csv")
        joined = self.run_driver("--summary=summary.json", "--output=b=.csv", f"--input={deck}")
        self.assertEqual((apart.summary["steps"], joined.summary["steps"]), (200, 200))
        self.assertEqual(self.read_csv("a.csv"), self.read_csv("b=.csv"))

    def test_the_device_is_the_cpu_where_there_is_no_gpu(self):
        deck = self.write_deck(lotka_volterra_deck())
        for device in "auto", "cpu":
            run = self.run_driver(deck, "--device", device, "--summary=summary.json")
            self.assertEqual((run.status, run.summary["device"]), (0, "CPU"))
        hidden = ["env", "CUDA_VISIBLE_DEVICES="]
        self.assert_fails(self.run_driver(deck, "--device=gpu", "--summary=summary.json", ranks=2,
                                          wrapper=hidden), 2, '"GPU", but')
        self.assert_fails(self.run_driver(deck, "--device=tpu", "--summary=summary.json"), 2,
                          "auto, cpu or gpu")

    def test_information_is_printed_once_and_needs_no_deck(self):
        for option, text in (("--help", "Usage:"), ("--version", "timeschur "),
                             ("--list-parameters", "Output Index Interval")):
            with self.subTest(option):
                run = self.run_driver(option, ranks=2)
                self.assertEqual((run.status, run.stdout.count(text)), (0, 1), run.stdout)
                self.assertNotIn("--kokkos", run.stdout + run.stderr)

    def test_the_parameter_reference_is_current(self):
        self.assertEqual(
            self.run_driver("--list-parameters").stdout,
            (ROOT / "docs/parameters.md").read_text(encoding="utf-8"),
            "regenerate it: build/bin/timeschur --list-parameters > docs/parameters.md")


class DeckAsUsed(DriverTest):
    def print_deck(self, *arguments):
        run = self.run_driver("--print-deck", *arguments)
        self.assertEqual(run.status, 0, run.stderr)
        (self.directory / "used.yaml").write_text(run.stdout, encoding="utf-8")
        return run.stdout

    def test_has_the_defaults_and_the_overrides(self):
        text = self.print_deck(self.write_deck(lotka_volterra_deck()), '--output=a "b".csv',
                               "--set=Nonlinear Solver/NOX/Line Search/Full Step/Full Step=1.0")
        for line in ("alpha: 3.0", "Initial State: [10.0, 40.0]", 'Type: "Backward Euler"',
                     "Full Step: 1.0", r'/a \"b\".csv"'):
            self.assertIn(line + "\n", text)
        self.assertEqual(self.files(), {"deck.xml", "used.yaml"})
        self.assertEqual(self.print_deck("used.yaml"), text)

    def test_gives_the_same_solve(self):
        for name in ("akzo-nobel.yaml", "lorenz.yaml", "rlc-circuit.xml"):
            with self.subTest(name):
                deck = str(ROOT / "examples/decks" / name)
                self.print_deck(deck)
                given, used = (self.run_driver(path, "--summary=summary.json").summary
                               | {"solve_seconds": 0} for path in (deck, "used.yaml"))
                self.assertEqual((used["status"], used), ("converged", given))


class BadCommandLine(DriverTest):
    def test_is_refused_with_a_summary(self):
        for options, word in ((["--ouput=x"], "mean --output"), (["--output"], "needs a value"),
                              (["--output", "--timers"], "needs a value"),
                              (["--timers=yes"], "takes no value"), (["more.xml"], "Two decks"),
                              (["--set", "no equals sign"], "no equals sign")):
            with self.subTest(options):
                self.assert_fails(self.run_deck(*options), 2, word)

    def test_a_mistake_before_the_summary_option_still_reaches_the_summary(self):
        self.assert_fails(self.run_driver("-x", "--summary", "summary.json", ranks=3), 2, "-x")

    def test_no_deck_points_to_the_help(self):
        self.assert_fails(self.run_driver(), 2, "No deck", "--help", summary=False)

    def test_output_never_replaces_the_deck(self):
        deck = self.write_deck(lotka_volterra_deck())
        for arguments, cause in ((["--summary", deck], "not of a deck"),
                                 ([deck, "--output", f"./{deck}"], "also the deck")):
            with self.subTest(arguments):
                self.assert_fails(self.run_driver(*arguments), 2, deck, cause, summary=False)
                self.assertEqual((self.directory / deck).read_text(),
                                 deck_text(lotka_volterra_deck()))

    def test_trajectory_and_summary_cannot_share_a_file(self):
        self.assert_fails(self.run_deck("--output", "./summary.json"), 2, "also the summary")


class BadDeck(DriverTest):
    def test_a_missing_deck_is_named_once(self):
        run = self.run_driver("absent.xml", "--summary", "summary.json", ranks=3)
        self.assert_fails(run, 2, "absent.xml")

    def test_a_deck_must_name_its_problem(self):
        deck = lotka_volterra_deck()
        del deck["Problem"]
        self.assert_fails(self.run_deck(deck=deck), 2, "Problem/Type", "Lotka-Volterra")

    def test_a_bad_key_or_value_is_named_and_nothing_is_written(self):
        for assignment, words in (
                ("Problem/Type=Lotka-Voltera", ["Lotka-Volterra"]),
                ("Problem/Parameters/gama=1", ['gama"', "gamma"]),
                ("Problem/Parameters/beta=nan", ["beta", "not finite"]),
                ("Problem/Initial State={1, 2, 3}", ["3 values", "2 unknowns"]),
                ("Output/Output Index Interval=0", ["Output Index Interval"]),
                ("Hierarchy/Coarsening Ratio=0", ["Coarsening Ratio"])):
            with self.subTest(assignment):
                run = self.run_deck("--set", assignment, "--output", "out.csv", ranks=2)
                self.assert_fails(run, 2, *words)
                self.assertEqual(self.files(), {"deck.xml", "summary.json"})
