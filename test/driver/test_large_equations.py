"""Typed-in equations with many variables."""
import math

from harness import DriverTest, controlled_deck, equations_deck, settings


def heat(size, extra=""):
    """Its initial state is an eigenvector, whose rate comes last."""
    c = (size + 1) ** 2
    equations = {f"u{i}": f"{c}*(" + " + ".join(f"u{j}" for j in (i - 1, i + 1) if 0 <= j < size)
                 + f" - 2*u{i})" + extra.format(i=i) for i in range(size)}
    state = [math.sin(math.pi * (i + 1) / (size + 1)) for i in range(size)]
    return equations, state, 4 * c * math.sin(math.pi / 2 / (size + 1)) ** 2


class LargeEquationsTest(DriverTest):
    def test_a_hundred_thousand_variables(self):
        equations, state, rate = heat(100_000)
        deck = equations_deck(equations, state, 0.1, 10)
        got = self.solve(deck=deck).summary["final_state"]
        factor = (1 + rate / 100) ** -10
        self.assertLess(max(abs(a - factor * b) for a, b in zip(got, state, strict=True)), 1e-8)

    def test_nonlinear_equations_give_the_answer_of_dense_steps(self):
        equations, state, _ = heat(60, " - 5*u{i}^3 + sin(9*t)")
        deck = equations_deck(equations, state, 0.5, 1024)
        dense, sparse = (self.solve(*settings(keys), deck=deck, ranks=2).summary for keys in (
            {"Linear Solver/Type": "Direct", "Nonlinear Solver/Strategy": "Sequential"},
            {"Nonlinear Solver/Strategy": "Nonlinear Schur"}))
        self.assertEqual((dense["spatial_solves"], sparse["sequential_steps"]), (0, 0))
        self.assertGreater(sparse["spatial_solves"], 0)
        self.assert_rows_close([sparse["final_state"]], [dense["final_state"]])

    def test_error_control_and_an_event(self):
        equations, state, rate = heat(601)
        deck = controlled_deck(equations, state, 1.0, 1e-8)
        deck["Problem"]["Events"] = {"half": {"When": "u300 - 0.5", "Stop": "true"}}
        self.assertAlmostEqual(self.solve(deck=deck).summary["final_time"], math.log(2) / rate,
                               delta=1e-7)

    def test_a_slope_that_is_not_finite_is_named(self):
        equations, state, _ = heat(600)
        equations["u17"] += " + sqrt(0.05 - t)"
        self.assert_fails(self.run_deck(deck=equations_deck(equations, state, 0.1, 10)), 1,
                          '"u17"', "sqrt")

    def test_keys_that_need_dense_matrices_are_refused(self):
        equations, state, _ = heat(501)
        self.assert_fails(self.run_deck("--set=Linear Solver/Type=Direct",
                                        deck=equations_deck(equations, state, 0.1, 10)), 2, "500")
