"""Default tolerances, on components that are round-off, tiny or of higher index."""
import math

from harness import DriverTest, controlled_deck, with_problem
from reference import runge_kutta


class RoundOff(DriverTest):
    def test_a_component_of_round_off_alone_costs_few_steps(self):
        for slope in ("0.3*sin(t) - 0.1*sin(t) - 0.2*sin(t)",
                      "sin(t) + sin(t + 2*pi/3) + sin(t + 4*pi/3) - x"):
            with self.subTest(slope):
                by_default, _ = self.assert_ends_at(controlled_deck({"x": slope}, [0.0], 10.0), [0],
                                                    absolute=1e-13)
                self.assertLess(by_default["total_steps"], 1e4)

    def test_a_fast_lag_follows_a_difference_that_cancels(self):
        by_default, _ = self.assert_ends_at(
            controlled_deck({"x": "1e9*(1 - cos(t) - x)"}, [0.0], 1.0), [1 - math.cos(1)])
        self.assertLess(by_default["total_steps"], 1e4)

    def test_robertsons_reactions_take_few_steps_at_tight_tolerances(self):
        deck = controlled_deck({"a": "1e4*b*c - 0.04*a", "b": "0.04*a - 1e4*b*c - 3e7*b^2",
                                "c": "3e7*b^2"}, [1.0, 0.0, 0.0], 1e11, 1e-20)
        # From the Test Set for IVP Solvers.
        end = [2.083340149701255e-8, 8.333360770334713e-14, 0.999999979166505]
        for tolerance, stages in (1e-8, 3), (1e-12, 3), (1e-12, 5):
            deck["Time Step Control"]["Maximum Relative Error"] = tolerance
            for summary in self.assert_ends_at(deck | {"Stepper": {"Stages": stages}}, end,
                                               100 * tolerance):
                self.assertLess(summary["steps"], 1e4, (tolerance, stages))

    def test_a_chain_that_starts_at_rest(self):
        # Each link starts as a higher power of t than the one before.
        links = 8
        names = [f"a{k}" for k in range(links)]
        around = zip(["0", *names], names, [*names[1:], names[-1]])
        pulls = [f"2000*({left} - 2*{own} + {right})" for left, own, right in around]
        pulls[-1] += " + 30*sin(t)^2*cos(a0)"
        equations = {name: f"b{name}" for name in names}
        equations |= {f"b{name}": pull for name, pull in zip(names, pulls)}

        def slope(t, *state):
            a = [0, *state[:links], state[links - 1]]
            pull = [2000 * (a[k] - 2 * a[k + 1] + a[k + 2]) for k in range(links)]
            pull[-1] += 30 * math.sin(t)**2 * math.cos(a[1])
            return [*state[links:], *pull]

        start = [0.0] * (2 * links)
        deck, end = controlled_deck(equations, start, 1.0), runge_kutta(slope, start, 1, 4000)
        for stepper in "Automatic", "Radau IIA":
            self.assert_ends_at(deck | {"Stepper": {"Stepper Type": stepper}}, end, 1e-4, 1e-6)


class Smallness(DriverTest):
    TROUGH = controlled_deck({"y": "(t - 10)*y"}, [1.0], 20.0)

    def test_a_component_that_decays_and_grows_again_keeps_its_digits(self):
        for summary in self.assert_ends_at(self.TROUGH, [1], 1e-4):
            self.assertEqual(summary["warning"], "")

    def test_an_absolute_tolerance_that_hid_it_is_reported(self):
        run = self.solve("--set=Time Step Control/Maximum Absolute Error=1e-8", deck=self.TROUGH)
        self.assertRegex(run.summary["warning"], '"y" was below the absolute tolerance')
        self.assertIn(run.summary["warning"], run.stderr)

    def test_one_that_is_fed_from_zero_is_not(self):
        deck = controlled_deck({"x": "-x", "y": "x - y"}, [1.0, 0.0], 30.0, 1e-8)
        self.assertEqual(self.solve(deck=deck).summary["warning"], "")

    def test_a_rate_of_a_neuron_keeps_its_digits_at_its_singular_point(self):
        deck = with_problem(controlled_deck({"V": "-(V + 55)", "q": "rate"}, [-55.0 + 1e-9, 0.0],
                                            100.0),
                            Definitions={"rate": "(V + 55)/(1 - exp(-(V + 55)/10))"})
        self.assert_ends_at(deck, [-55, 1000], 1e-8)


class HigherIndex(DriverTest):
    def test_a_pendulum_in_cartesian_coordinates(self):
        deck = with_problem(
            controlled_deck({"x": "u", "y": "v", "u": "-pull*x", "v": "-pull*y - 9.81",
                             "pull": "x^2 + y^2 - 1"}, [1.0, 0.0, 0.0, 0.0, 0.0], 2.0),
            Mass_Matrix="1 0 0 0 0; 0 1 0 0 0; 0 0 1 0 0; 0 0 0 1 0; 0 0 0 0 0")
        angle, speed = runge_kutta(lambda t, a, w: [w, -9.81 * math.cos(a)], [0, 0], 2, 4000)
        x, y = math.cos(angle), math.sin(angle)
        self.assert_ends_at(deck, [x, y, -speed * y, speed * x, speed**2 - 9.81 * y], 1e-3, 1e-4)
