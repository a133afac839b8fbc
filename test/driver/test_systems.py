"""Systems as they are published: M u' = A u + B s(t), y = C u."""
import gzip
import math
import random

from harness import DriverTest, settings

BANNER = "%%MatrixMarket matrix coordinate real general\n"


def coordinates(rows, columns, entries):
    return BANNER + f"{rows} {columns} {len(entries)}\n" + "".join(
        f"{i + 1} {j + 1} {value!r}\n" for (i, j), value in entries.items())


def exact(t):
    """u1' = -u1 + 1, u2' = -2 u2 + t and u3' = -u3 + 2 t, from rest; y = (u1 + u2, 3 u3)."""
    u = [1 - math.exp(-t), t / 2 - (1 - math.exp(-2 * t)) / 4, 2 * (t - 1 + math.exp(-t))]
    return [u[0] + u[1], 3 * u[2]]


class SystemTest(DriverTest):
    def setUp(self):
        super().setUp()
        self.system = coordinates(3, 3, {(0, 0): -1, (1, 1): -2, (2, 2): -1})
        self.write("a.mtx", self.system)
        self.write("b.mtx", coordinates(3, 2, {(0, 0): 1, (1, 1): 1, (2, 1): 2}))
        self.write("c.mtx", coordinates(2, 3, {(0, 0): 1, (0, 1): 1, (1, 2): 3}))
        self.deck = {
            "Problem": {"Type": "Matrix Market", "System File": "a.mtx", "Load File": "b.mtx",
                        "Observation File": "c.mtx", "Load Factor": "{1, max(t, 0)}"},
            "Time Step Control": {"Final Time": 2.0, "Maximum Relative Error": 1e-9}}

    def write(self, name, contents):
        (self.directory / name).write_bytes(
            contents if isinstance(contents, bytes) else contents.encode())

    def assert_outputs(self, got, t):
        for value, wanted in zip(got, exact(t), strict=True):
            self.assertAlmostEqual(value, wanted, delta=1e-7)

    def test_the_outputs_take_the_place_of_the_state(self):
        self.deck["Problem"]["Outputs"] = {"gap": "y2 - y1"}
        for ranks, in_space in (1, 1), (2, 1), (2, 2):
            keys = {"Hierarchy/Ranks in Space": in_space, "Output/Plot File": "plot.svg"}
            run = self.solve("--output=out.csv", *settings(keys), deck=self.deck, ranks=ranks)
            header, rows = self.read_csv("out.csv")
            self.assertEqual(header, "t,y1,y2,gap")
            for t, first, second, gap in rows:
                self.assert_outputs([first, second], t)
                self.assertAlmostEqual(gap, second - first, delta=1e-14)
            self.assertEqual(run.summary["final_outputs"], rows[-1][1:])
            self.assertEqual(len(run.summary["final_state"]), 3)
            plot = (self.directory / "plot.svg").read_text()
            self.assertTrue(">y2<" in plot and ">u1<" not in plot)

    def test_a_gzipped_file_and_a_list_on_the_command_line(self):
        self.write("a.mtx.gz", gzip.compress(self.system.encode()))
        keys = {"Problem/System File": "a.mtx.gz", "Problem/Load Factor": "{min(1, 2), t}"}
        summary = self.solve(*settings(keys), deck=self.deck, ranks=2).summary
        self.assert_outputs(summary["final_outputs"], 2)
        self.assertEqual(summary["warning"], "")

    def test_a_file_that_ends_inside_its_last_line_gets_a_warning(self):
        self.write("a.mtx", self.system.rstrip())
        run = self.run_deck(deck=self.deck, ranks=2)
        self.assert_outputs(run.summary["final_outputs"], 2)
        self.assertRegex(run.summary["warning"], "a.mtx.* ends inside its last line")

    def test_the_cause_of_a_refusal_is_named(self):
        for name, contents, words in [
                ("a.mtx", b"MATLAB 5.0 MAT-file\0\1", ["MATLAB", "loadmat"]),
                ("a.mtx", b"PK\3\4\0\0", [".npz", "load_npz"]),
                ("a.mtx", self.system.replace("1 1 -1", "0 0 -1"), ["line 3", "from 1"]),
                ("a.mtx", gzip.compress(self.system.encode())[:-12], ["truncated"]),
                ("a.mtx", BANNER + "2000000000 2000000000 1\n1 1 1\n", ["memory"]),
                ("b.mtx", coordinates(3, 3, {(0, 0): 1}), ["Load Factor", "columns"]),
                ("c.mtx", coordinates(3, 2, {(0, 0): 1}), ["2 columns", "transposing"])]:
            good = (self.directory / name).read_bytes()
            self.write(name, contents)
            with self.subTest(words[0]):
                self.assert_fails(self.run_deck(deck=self.deck, ranks=2), 2, name, *words)
            self.write(name, good)
        self.assert_fails(self.run_deck("--set=Problem/Stiffness File=a.mtx", deck=self.deck), 2,
                          "remove one")

    def test_error_control_takes_few_step_sizes(self):
        summary = self.solve("--set=Problem/Load Factor={sin(3*t^2), 0}",
                             "--set=Time Step Control/Final Time=10", deck=self.deck).summary
        self.assertGreater(summary["steps"], 1000)
        self.assertLess(summary["factorizations"], 60)
        self.assertLess(summary["spatial_solves"], 6 * summary["steps"])


class WaveTest(DriverTest):
    def string(self, nodes, stiffness, steps):
        """u'' + u' / 10 = stiffness (u(i - 1) - 2 u(i) + u(i + 1)), from a rough state."""
        entries = {}
        for i in range(nodes):
            entries.update({(i, nodes + i): 1, (nodes + i, nodes + i): -0.1})
            entries.update({(nodes + i, j): stiffness * (-2 if j == i else 1)
                            for j in range(max(i - 1, 0), min(i + 2, nodes))})
        (self.directory / "a.mtx").write_text(coordinates(2 * nodes, 2 * nodes, entries))
        rough = random.Random(1)
        return {"Problem": {"Type": "Matrix Market", "System File": "a.mtx",
                            "Initial State": [rough.uniform(-1, 1) for _ in range(2 * nodes)]},
                "Time Step Control": {"Final Time": 4.0, "Number of Time Steps": steps},
                "Stepper": {"Stepper Type": "Trapezoidal Method"}}

    def like_sequential(self, deck, *options):
        got, wanted = (self.solve(*own, deck=deck, ranks=2).summary for own in (
            options, ["--set=Nonlinear Solver/Strategy=Sequential"]))
        error = max(abs(a - b) for a, b in zip(got["final_state"], wanted["final_state"]))
        self.assertLess(error, 1e-8 * max(map(abs, wanted["final_state"])))
        return got

    def test_resolved_waves_take_two_sweeps_and_no_sequential_solves(self):
        deck = self.string(100, 1e4, 8000)
        for stepper, stages in ("Trapezoidal Method", 1), ("BDF2", 1), ("Gauss", 3):
            deck["Stepper"]["Stepper Type"] = stepper
            summary = self.like_sequential(deck, "--set=Nonlinear Solver/Strategy=Nonlinear Schur")
            self.assertEqual(summary["sequential_steps"], 0)
            self.assertLess(summary["spatial_solves"], 2.1 * stages * 8000)

    def test_unresolved_waves_cost_one_more_sweep_or_are_left_to_sequential_steps(self):
        deck = self.string(200, 1e8, 8000)
        forced = self.like_sequential(deck, "--set=Nonlinear Solver/Strategy=Nonlinear Schur")
        self.assertEqual(forced["sequential_steps"], 0)
        self.assertLess(forced["spatial_solves"], 3.2 * 8000)
        self.assertEqual(self.like_sequential(deck)["sequential_steps"], 8000)
