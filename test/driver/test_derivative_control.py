"""Derivatives that the state does not show, at the default tolerances."""
import math

from harness import DriverTest, by, controlled_deck, with_problem


class Resolution(DriverTest):
    def test_a_ripple_that_is_small_or_zero(self):
        exact = (20 * math.sin(2000) + 0.1 * (math.cos(2000) - math.exp(-10))) / 400.01
        for amplitude in 1e-4, 1e-12, 0.0:
            deck = controlled_deck({"x": "(300 - x)/10 + p*cos(20*t)"}, [300.0], 100.0)
            with self.subTest(amplitude):
                self.assert_gradient(by(deck, {"p": amplitude}, Final="x"), [exact], 1e-4)

    def test_a_ripple_far_below_the_state(self):
        exact = (math.sin(400) - 40 * math.cos(400) + 40 * math.exp(-10)) / 1601
        for level, factor, value in (101325.0, 1e-4, 1.0), (1e25, 1, 0.0):
            deck = controlled_deck({"x": f"{level} - x + a*{factor}*sin(40*t)"}, [level], 10.0)
            self.assert_gradient(by(deck, {"a": value}, Final="x"), [factor * exact], 1e-3)

    def test_a_ripple_in_a_sparse_model_with_many_parameters(self):
        equations = {f"u{i}": f"k{i % 5} - u{i}" for i in range(50)}
        equations["u0"] += " + p*cos(20*t)"
        deck = by(controlled_deck(equations, [1.0] * 50, 30.1),
                  {f"k{j}": 1.0 for j in range(5)} | {"p": 0.0}, Final="u0 + u1 + u2 + u3 + u4")
        self.assert_gradient(deck, [1] * 5 + [(20 * math.sin(602) + math.cos(602)) / 401], 1e-4)

    def test_a_pulse_whose_height_is_zero(self):
        for pulse, area in (("(t > 3.3 && t < 3.4)", 0.1),
                            ("exp(-((t - 40)/0.01)^2)", 0.01 * math.sqrt(math.pi))):
            for factor, value in ("p", 0.0), ("(p - 1)", 1.0):
                deck = controlled_deck({"x": f"{factor}*{pulse}"}, [0.0], 100.0)
                with self.subTest(pulse=pulse, factor=factor):
                    self.assert_gradient(by(deck, {"p": value}, Final="x"), [area], 1e-5)

    def test_an_oscillator_at_rest(self):
        deck = by(controlled_deck({"x": "v", "v": "p - 100*x"}, [0.0, 0.0], 100.0), {"p": 0.0},
                  Final="x")
        summary = self.solve(deck=deck).summary
        self.assert_rows_close([[summary["gradient"]["p"], *summary["initial_state_gradient"]]],
                               [[(1 - math.cos(1000)) / 100, math.cos(1000), math.sin(1000) / 10]],
                               5e-3)


class Limits(DriverTest):
    def test_a_tank_that_is_empty_until_it_is_filled(self):
        # With w = sqrt(h), the time since the inlet opened is -2 (w + q ln(1 - c w/q)/c)/c.
        def since(w, q, c):
            return -2 * (w + q * math.log(1 - c * w / q) / c) / c

        def slope(index):
            up, down = ([x + side * (k == index) for k, x in enumerate((1, 1, 0.6))]
                        for side in (1e-6, -1e-6))
            return (since(*up) - since(*down)) / 2e-6

        for opening in 0, 1:
            deck = by(controlled_deck({"h": f"q*(t > {opening}) - c*sqrt(h)"}, [0.0],
                                      opening + since(1, 1, 0.6)), {"q": 1.0, "c": 0.6}, Final="h")
            self.assert_gradient(deck, [-2 * slope(k) / slope(0) for k in (1, 2)], 1e-4)
            self.assertEqual(self.solve(deck=deck).summary["initial_state_gradient"], [None])

    def test_a_hill_term_before_the_dose(self):
        deck = with_problem(controlled_deck({"c": "0", "r": "c^n/(ec^n + c^n)"}, [0.0, 0.0], 5.0),
                            Events={"dose": {"Times": [2.0], "Set": {"c": "1"}}})
        self.assert_gradient(by(deck, {"n": 0.5, "ec": 4.0}, Final="r"),
                             [-2 * math.log(4) / 3, -1 / 12])

    def test_a_slope_that_is_infinite_is_no_answer(self):
        deck = by(controlled_deck({"x": "sqrt(p)"}, [1.0], 1.0), {"p": 0.0}, Final="x")
        self.assert_fails(self.run_deck(deck=deck), 1, "not finite")

    def test_constant_expressions_are_differentiated_exactly(self):
        deck = with_problem(controlled_deck({"x": "0", "y": "1"}, [0.0, 0.0], 1.0),
                            Initial_State="1e9 + sin(1000*p), 0", Mass_Matrix="1 0; 0 1/(3 + m^3)")
        self.assert_gradient(by(deck, {"p": 1.0, "m": 2.0}, Final="x + y"),
                             [1000 * math.cos(1000), 12], 1e-12)

    def test_an_algebraic_variable_follows_from_the_first_instant(self):
        deck = with_problem(controlled_deck({"q": "-0.1", "v": "3 + 1.2*q - 2*r - v"}, [1.0, 4.0],
                                            2.0), Mass_Matrix="1 0; 0 0")
        self.assert_gradient(by(deck, {"r": 0.1}, At_Times="v", Times=[0.0, 1.0, 2.0]), [-6])
