"""Problems of the type "Equations"."""
import math

from harness import DriverTest, equations_deck, settings
from reference import backward_euler, runge_kutta

SCHUR = {"Nonlinear Solver/Strategy": "Nonlinear Schur"}


class Solutions(DriverTest):
    def test_every_strategy_equals_backward_euler(self):
        deck = equations_deck({"u": "alpha*u - 0.2*meetings", "v": "meetings/10 - 2*v"},
                              [10.0, 40.0], 3.0, 1000)
        deck["Problem"].update({"Parameters": {"alpha": 3.0}, "Definitions": {"meetings": "u*v"}})
        for strategy in ("Sequential", "Newton-Schur", "Nonlinear Schur"):
            with self.subTest(strategy):
                run = self.solve(f"--set=Nonlinear Solver/Strategy={strategy}", deck=deck, ranks=2)
                self.assert_rows_close([run.summary["final_state"]],
                                       [backward_euler(3.0, 1000)[-1][1:]])

    def test_every_size_of_kernel_solves_a_ring(self):
        def ring(t, *u):
            return [math.cos(t) - u[i] * u[i - 1] for i in range(len(u))]

        for size, stepper in ((1, "Radau IIA"), (3, "Gauss"), (4, "Radau IIA"),
                              (200, "RK Explicit 4 Stage")):
            with self.subTest(size):
                state = [1 + i / size for i in range(size)]
                equations = {f"u{i}": f"cos(t) - u{i}*u{(i - 1) % size}" for i in range(size)}
                run = self.solve(*settings(SCHUR | {"Stepper/Stepper Type": stepper}),
                                 deck=equations_deck(equations, state, 0.1, 64))
                self.assert_rows_close([run.summary["final_state"]],
                                       [runge_kutta(ring, state, 0.1, 64)])
                self.assertEqual(run.summary["sequential_steps"], 0)

    def test_a_huge_slope_at_the_start_freezes_nothing(self):
        level, h = 0.0, 1 / 512
        for _ in range(256):
            level = (math.sqrt(h * h / 4 + level + h) - h / 2)**2
        deck = equations_deck({"y": "(t > 0.501 ? 1 : 0) - sqrt(abs(y - 1) + 1e-60)"},
                              [1.0], 1.0, 512)
        for strategy in ("Sequential", "Nonlinear Schur"):
            with self.subTest(strategy):
                run = self.solve(f"--set=Nonlinear Solver/Strategy={strategy}", deck=deck)
                self.assert_rows_close([run.summary["final_state"]], [[1 + level]])

    def test_linear_equations_take_one_iteration(self):
        expected = 1.0
        for step in range(1, 1001):
            t = step / 1000
            expected = (expected + math.sin(t) / 1000) / (1 + (2 if t > 0.3005 else t) / 1000)
        deck = equations_deck({"y": "sin(t) - (t > 0.3005 ? 2 : t)*y"}, [1.0], 1.0, 1000)
        summary = self.solve(*settings(SCHUR), deck=deck).summary
        self.assert_rows_close([summary["final_state"]], [[expected]])
        self.assertEqual(summary["nonlinear_iterations"], 1)

    def test_the_trapezoidal_rule_rings_but_does_not_grow_on_a_stiff_linear_equation(self):
        # The distance from cos t changes its sign at each step.
        deck = equations_deck({"y": "1e20*cos(t) - 1e20*y"}, [0.0], 1.0, 64)
        deck["Stepper"] = {"Stepper Type": "Trapezoidal Method"}
        for keys in {}, SCHUR:
            run = self.solve(*settings(keys), deck=deck)
            self.assert_rows_close([run.summary["final_state"]], [[math.cos(1) - 1]])

    def test_a_mass_matrix_is_read_by_rows_and_may_be_singular(self):
        # x' + 2 y' = -3 x with y = x is x' = -x.
        deck = equations_deck({"x": "-3*x", "y": "y - x"}, [1.0, 1.0], 1.0, 100)
        run = self.solve("--set=Problem/Mass Matrix=1 4/2; 0 0;", deck=deck)
        self.assert_rows_close([run.summary["final_state"]], [[1.01**-100] * 2])

    def test_names_reach_the_files_as_they_are(self):
        names = ["θ", "nan", "true"]
        deck = equations_deck(dict.fromkeys(names, "1"), [0.0] * 3, 1.0, 2)
        self.assertEqual(self.solve("--output=out.csv", deck=deck).summary["variables"], names)
        self.assertEqual(self.read_csv("out.csv")[0], "t,θ,nan,true")


class Mistakes(DriverTest):
    def test_are_named_with_their_key(self):
        deck = equations_deck({"pos": "vel", "vel": "-k*pos"}, [1.0, 0.0], 1.0, 10)
        deck["Problem"].update({"Parameters": {"k": 1.0}, "Definitions": {"a": "1", "b": "a"}})
        for assignment, words in (
                ("Right-Hand Side/vel=-k*poss", ["Side/vel", '4 of "-k*poss"', 'mean "pos"']),
                ("Right-Hand Side/vell=1", ['"vell" is not a variable', 'mean "vel"']),
                ("Right-Hand Side/vel=1/(k - 1)", ["Side/vel", "not a finite number"]),
                ("Variables={pos, vel, acc}", ['"acc" has no expression']),
                ("Variables={pos, vel, pos}", ['Variables: "pos" is already a variable']),
                ("Variables={}", ["Variables: is missing"]),
                ("Parameters/t=1", ['Parameters: "t"', "reserved"]),
                ("Definitions/k=2", ['Definitions: "k" is already a parameter']),
                ("Definitions/a=2*b", ["Definitions/a", '"b" is used before it is defined']),
                ("Initial State={1}", ["Initial State", "is 1, not 2"]),
                ("Mass Matrix=1 0 0 1", ["Mass Matrix", "rows", "is 1, not 2"]),
                ("Mass Matrix=1 0; 1", ["Mass Matrix: row 2", "is 1, not 2"]),
                ("Type=Lotka-Volterra", ["Variables", "does not use"])):
            with self.subTest(assignment[:40]):
                run = self.run_deck(f"--set=Problem/{assignment}", deck=deck)
                self.assert_fails(run, 2, *words)

    def test_are_told_once_on_several_ranks(self):
        deck = equations_deck({"y": "sin(y"}, [1.0], 1.0, 10)
        self.assert_fails(self.run_deck(deck=deck, ranks=3), 2, "character 6")
