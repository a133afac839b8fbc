"""No unknown's size hides another's, at the default tolerances."""
import math
import random

from harness import SCHUR, DriverTest, controlled_deck, equations_deck, settings


def among(count, equations, state):
    """Beside `count` unknowns that stay 1."""
    return equations | {f"idle{k}": "0" for k in range(count)}, state + [1.0] * count


class Scales(DriverTest):
    def test_a_total_beside_a_density(self):
        deck = controlled_deck({"n": "2.5e25*(1 + sin(3*t)) - n", "q": "sin(3*t)^2/1e4"},
                               [0.0, 0.0], 2e4)
        self.assert_ends_at(deck, [2.5e25 * (1 + (math.sin(6e4) - 3 * math.cos(6e4)) / 10),
                                   1 - math.sin(1.2e5) / 1.2e5], 1e-4)

    def test_a_lag_beside_a_density_starts_at_once_or_later(self):
        lag = (math.sin(3000) - 30 * math.cos(3000)) / 901
        for gate, idle in ("1", 0), ("(n > 2e25)", 0), ("1", 60):
            equations, state = among(idle, {"n": "2.5e25 - n", "q": f"{gate}*sin(30*t) - q"},
                                     [1e25, 0.0])
            with self.subTest(gate=gate, idle=idle):
                self.assert_ends_at(controlled_deck(equations, state, 100.0),
                                    [2.5e25, lag] + state[2:], 1e-4)

    def test_a_regrowth_among_many(self):
        for stepper in "Automatic", "Radau IIA":
            equations, state = among(45, {"y": "(t - 15)*y"}, [1.0])
            deck = controlled_deck(equations, state, 30.0) | {"Stepper": {"Stepper Type": stepper}}
            with self.subTest(stepper):
                self.assert_ends_at(deck, state, 1e-3)

    def test_rescaling_each_unknown_changes_nothing(self):
        generator = random.Random(27)
        # A chain from rest, and a lag behind its end.
        slopes = ["cos(5*t) - {0}", "{0} - {1}", "{1}^2 - 2*{2}", "{2} - {3}",
                  "{3}*sin(40*t) - {4}"]

        def ends(factors):
            plain = [f"(u{i}/{factor})" for i, factor in enumerate(factors)]
            deck = controlled_deck({f"u{i}": f"{factor}*({slopes[i].format(*plain)})"
                                    for i, factor in enumerate(factors)}, [0.0] * 5, 30.0)
            state = self.solve(deck=deck).summary["final_state"]
            return [value / factor for value, factor in zip(state, factors)]

        expected = ends([1] * 5)
        for _ in range(12):
            factors = [10.0**generator.randint(-25, 25) for _ in slopes]
            with self.subTest(factors):
                self.assert_rows_close([ends(factors)], [expected], 1e-4)

    def test_a_small_mode_of_a_matrix(self):
        banner = "%%MatrixMarket matrix coordinate real general\n"
        (self.directory / "a.mtx").write_text(
            banner + "3 3 4\n1 1 -1e-3\n2 3 20\n3 2 -20\n1 2 1\n")
        for size in 1e-6, 1e-10, 1e-25:
            (self.directory / "u.mtx").write_text(banner + f"3 1 2\n1 1 1\n2 1 {size}\n")
            deck = {"Problem": {"Type": "Matrix Market", "System File": "a.mtx",
                                "Initial State File": "u.mtx"},
                    "Time Step Control": {"Final Time": 10.0}}
            self.assert_ends_at(deck, [math.exp(-0.01), size * math.cos(200),
                                       -size * math.sin(200)], 2e-3)

    def test_a_difference_that_cancels_has_the_size_of_its_terms(self):
        banner = "%%MatrixMarket matrix coordinate real general\n"
        for name, text in (("k", "4 4 8\n1 1 1\n2 1 -0.7\n2 2 7\n3 1 -0.3\n3 3 3\n4 2 -1e7\n"
                                 "4 3 1e7\n4 4 1\n"),
                           ("m", "4 4 1\n1 1 1\n"), ("b", "4 1 3\n1 1 1\n2 1 0.7\n3 1 0.3\n")):
            (self.directory / f"{name}.mtx").write_text(banner + text)
        deck = {"Problem": {"Type": "Matrix Market", "Stiffness File": "k.mtx",
                            "Mass File": "m.mtx", "Load File": "b.mtx"},
                "Time Step Control": {"Final Time": 1.0}}
        level = 1 - 1 / math.e
        summaries = self.assert_ends_at(deck, [level, (1 + level) / 10, (1 + level) / 10, 0], 1e-5,
                                        1e-8)
        self.assertLess(summaries[0]["steps"], 1000)

    def test_an_integral_is_measured_by_its_increments(self):
        deck = controlled_deck({"x": "0"}, [1.0], 2e4) | {"Response": {"Integrand": "sin(3*t)^2"}}
        for keys in {}, SCHUR:
            self.assertAlmostEqual(self.solve(*settings(keys), deck=deck).summary["response"],
                                   1e4 - math.sin(1.2e5) / 12, delta=1e-2)

    def test_ten_given_steps_a_period_keep_a_resonance(self):
        deck = equations_deck({"x": "v", "v": "cos(t) - x - 0.04*v"}, [0.0, 25.0], 40 * math.pi,
                              200)
        del deck["Stepper"]
        self.assert_ends_at(deck, [0, 25], 0, 0.025)
