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


def copies(equations, state, count):
    """A small system, repeated with the names' # numbered."""
    return {name.replace("#", str(k)): text.replace("#", str(k))
            for k in range(count) for name, text in equations.items()}, state * count


class RepeatedSystemTest(DriverTest):
    def assert_like_one_copy(self, equations, state, final_time, steps, count=40):
        one, many = (self.solve(deck=equations_deck(*copies(equations, state, n), final_time,
                                                    steps)).summary for n in (1, count))
        self.assertEqual(one["spatial_solves"], 0)
        self.assertGreater(many["spatial_solves"], 0)
        self.assert_rows_close([many["final_state"]], [one["final_state"] * count])

    def test_a_jump_in_the_state_is_not_linear(self):
        self.assert_like_one_copy({"x#": "1", "y#": "heaviside(x# - 0.55)"}, [0.0, 0.0], 1.0, 10)

    def test_a_trace_keeps_its_digits_beside_a_large_unknown_in_long_steps(self):
        self.assert_like_one_copy({"p#": "0", "c#": "-1e3*c#^2"}, [1e10, 1.0], 1.0, 10)

    def test_a_steep_decay_keeps_its_digits(self):
        self.assert_like_one_copy({"u#": "-90*u# - 1e3*u#^2"}, [1.0], 3.0, 30)

    def test_an_infinite_slope_ends_no_step(self):
        self.assert_like_one_copy({"u#": "1 - sqrt(u#)"}, [0.0], 1.0, 10, count=501)
        tank = {"u#": "(t > 5 ? 1 : 0) - sqrt(u#)", "w#": "-1e4*(w# - cos(t))"}
        one, many = (self.solve(deck=controlled_deck(*copies(tank, [0.0, 1.0], n), 10.0, 1e-7))
                     .summary["final_state"] for n in (1, 20))
        for got, wanted in zip(many, one * 20, strict=True):
            self.assertAlmostEqual(got, wanted, delta=1e-5)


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
