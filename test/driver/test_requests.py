"""Backward and empty spans, constant expressions, and consistent starts."""
import math

from harness import DriverTest, controlled_deck, equations_deck, settings, with_problem

OSCILLATOR = {"x": "v", "v": "-x + 3*sin(2*t)"}


def oscillator(t):
    return [2 * math.cos(t) + 3 * math.sin(t) - math.sin(2 * t),
            3 * math.cos(t) - 2 * math.sin(t) - 2 * math.cos(2 * t)]


class Spans(DriverTest):
    def test_backward_from_a_tolerance_and_on_a_grid(self):
        self.assert_ends_at(controlled_deck(OSCILLATOR, [2.0, 1.0], -5.0), oscillator(-5))
        self.assert_ends_at(equations_deck(OSCILLATOR, [2.0, 1.0], -5.0, 500) |
                            {"Stepper": {"Stepper Type": "Radau IIA"}}, oscillator(-5), 1e-9)

    def test_backward_rows_come_in_the_order_of_the_solve(self):
        deck = controlled_deck(OSCILLATOR, [2.0, 1.0], -5.0, 1e-10)
        deck["Output"] = {"Output Time List": [-4.0, -1.0, -2.5], "Plot File": "plot.svg"}
        self.solve("--output=rows.csv", deck=deck, ranks=2)
        self.assert_rows_close(self.read_csv("rows.csv")[1],
                               [[t, *oscillator(t)] for t in (-1, -2.5, -4)])
        self.assertNotIn("nan", (self.directory / "plot.svg").read_text())

    def test_backward_over_a_pulse_and_an_event(self):
        deck = with_problem(controlled_deck({"x": "t > -3 && t < -2.99 ? 100 : 0"}, [0.0], -9.0),
                            Events={"kick": {"Times": [-5.0], "Set": {"x": "x*t"}}})
        for summary in self.assert_ends_at(deck, [5]):
            self.assertEqual(summary["event_times"], {"kick": [-5]})

    def test_a_span_of_zero_gives_the_start(self):
        for deck in (controlled_deck({"x": "-x"}, [3.0], 0.0),
                     equations_deck({"x": "-x"}, [3.0], 0.0, 10)):
            self.assert_ends_at(deck, [3], 0)
            self.solve("--output=rows.csv", deck=deck, ranks=2)
            self.assertEqual(self.read_csv("rows.csv")[1], [[0, 3]])


class Constants(DriverTest):
    def test_values_may_be_expressions_in_the_parameters(self):
        deck = with_problem(controlled_deck({"v": "-v/R"}, [], 1.0),
                            Parameters={"C": "1/2", "R": "8*C/3"}, Initial_State="pi/2",
                            Mass_Matrix="C")
        deck["Time Step Control"]["Final Time"] = "R*C"
        self.assert_ends_at(deck, [math.pi / 2 / math.e])
        summary = self.solve("--set=Problem/Parameters/C=3", deck=deck).summary
        self.assertEqual(summary["final_time"], 24)
        self.assertAlmostEqual(summary["final_state"][0], math.pi / 2 / math.e, delta=1e-6)


class ConsistentStart(DriverTest):
    DECK = with_problem(controlled_deck({"x": "-y", "y": "x^3 - y^3"}, [2.0, 1.0], 1.0),
                        Mass_Matrix="1 0; 0 0")

    def test_the_refusal_names_the_variable_and_the_way_out(self):
        self.assert_fails(self.run_deck(deck=self.DECK, ranks=2), 2, '"y"',
                          "Initial Condition Consistency")

    def test_on_request_only_the_algebraic_variable_moves(self):
        keys = settings({"Stepper/Initial Condition Consistency": "Consistent"})
        self.solve(*keys, "--output=rows.csv", deck=self.DECK, ranks=2)
        rows = self.read_csv("rows.csv")[1]
        self.assert_rows_close([rows[0], rows[-1]], [[0, 2, 2], [1, 2 / math.e, 2 / math.e]], 1e-6)
