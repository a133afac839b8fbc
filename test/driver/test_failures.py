"""A solve that cannot go on ends soon, and says where and why."""
import random

from harness import (SCHUR, DriverTest, controlled_deck, equations_deck, settings,
                     with_problem)


class Failures(DriverTest):
    def assert_stops(self, deck, time, *words, within=1e-3):
        for keys in {}, SCHUR:
            run = self.run_deck(*settings(keys), deck=deck, ranks=2)
            self.assert_fails(run, 1, *words)
            self.assertAlmostEqual(run.summary["final_time"], time, delta=within)
            self.assertLess(run.summary["total_steps"], 1e6)
            self.assertLess(run.summary["steps"], 1e5)

    def test_a_blow_up_names_its_variable(self):
        self.assert_stops(controlled_deck({"calm": "-calm", "wild": "wild^2"}, [1.0, 0.5], 5.0),
                          2, '"wild"', "blows up")

    def test_a_value_that_is_not_finite_names_its_expression(self):
        equations = {"x": "-1", "y": "1 + sqrt(x)"}
        self.assert_stops(controlled_deck(equations, [1.0, 0.0], 2.0), 1, '"y"', "sqrt")
        self.assert_stops(equations_deck(equations, [1.0, 0.0], 2.0, 999), 1, '"y"', "sqrt",
                          within=0.003)

    def test_bounces_that_pile_up_are_named(self):
        deck = with_problem(controlled_deck({"h": "v", "v": "-2"}, [1.0, 0.0], 5.0), Events={
            "bounce": {"When": "h", "Direction": "Falling", "Set": {"v": "-v/2"}}})
        self.assert_stops(deck, 3, '"bounce"', "pile")

    def test_a_cut_at_the_impact_does_not_let_the_ball_through(self):
        generator = random.Random(1)
        for _ in range(20):
            height, gravity = 10**generator.uniform(-2, 0), 10**generator.uniform(-1, 2)
            impact = (2 * height / gravity)**0.5
            deck = with_problem(
                controlled_deck({"h": "v", "v": f"-{gravity}"}, [1000 + height, 0.0], 3 * impact),
                Events={"bounce": {"When": "h - 1000", "Set": {"v": "0"}}})
            run = self.run_deck(*settings(SCHUR), deck=deck)
            self.assert_fails(run, 1, "pile")
            self.assertAlmostEqual(run.summary["final_time"] / impact, 1, delta=1e-3)

    def test_bounces_pile_up_on_a_raised_floor_too(self):
        for floor, restitution in (10, 0.01), (0.1, 0.8), (0.1, 0.1), (0.1, 0.001):
            deck = with_problem(
                controlled_deck({"h": "v", "v": "-2"}, [floor + 1.0, 0.0], 20.0),
                Events={"bounce": {"When": f"h - {floor}", "Direction": "Falling",
                                   "Set": {"v": f"-{restitution}*v"}}})
            with self.subTest(restitution):
                self.assert_stops(deck, (1 + restitution) / (1 - restitution), '"bounce"', "pile")

    def test_a_model_that_is_not_finite_from_the_start(self):
        self.assert_stops(controlled_deck({"x": "sqrt(x - 1)"}, [0.0], 1.0), 0, '"x"', "sqrt")

    def test_too_many_steps_name_the_variable_and_the_key(self):
        deck = controlled_deck({"slow": "-slow", "fast": "cos(1e3*t)"}, [1.0, 0.0], 100.0)
        run = self.run_deck("--set=Time Step Control/Maximum Number of Time Steps=500", deck=deck)
        self.assert_fails(run, 1, '"fast"', "Maximum Number of Time Steps")

    def test_an_output_that_cannot_fit_is_refused_before_the_solve(self):
        run = self.run_deck("--set=Time Step Control/Number of Time Steps=1e15",
                            "--output=rows.csv", ranks=2)
        self.assert_fails(run, 2, "disk", "Output Index Interval")
        self.assertEqual(self.files(), {"deck.xml", "summary.json"})

    def test_a_vector_that_announces_a_huge_length_is_refused(self):
        header = "%%MatrixMarket matrix coordinate real general\n"
        (self.directory / "k.mtx").write_text(header + "1 1 1\n1 1 1\n")
        (self.directory / "b.mtx").write_text(header + "2000000000 1 0\n")
        deck = {"Problem": {"Type": "Matrix Market", "Stiffness File": "k.mtx",
                            "Load File": "b.mtx"}, "Time Step Control": {"Final Time": 1.0}}
        self.assert_fails(self.run_deck(deck=deck), 2, "Load File", "2000000000 x 1", "memory")
