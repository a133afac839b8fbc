"""Orbits of unknown period, against published values and closed forms."""
import math

from harness import DriverTest, controlled_deck, equations_deck, with_problem
from test_periodic import multipliers

LORENZ = {"x": "10*(y - x)", "y": "x*(28 - z) - y", "z": "x*y - 8/3*z"}
# Its orbit is the circle of radius sqrt(a), with the period 2 pi / (1 + a).
HOPF = {"x": "(a - r2)*x - (1 + r2)*y", "y": "(a - r2)*y + (1 + r2)*x"}


def orbit(deck, **keys):
    return with_problem(deck, **keys) | {"Periodic": {"Period": "Unknown"}}


def van_der_pol(mu, start, span, tolerance=1e-10):
    return orbit(controlled_deck({"x": "v", "v": f"{mu}*(1 - x^2)*v - x"}, start, span, tolerance))


def hopf(deck, a):
    return orbit(deck, Parameters={"a": a}, Definitions={"r2": "x^2 + y^2"})


class Orbits(DriverTest):
    def assert_period(self, deck, period, tolerance=1e-8, ranks=1):
        summary = self.solve(deck=deck, ranks=ranks).summary
        self.assertAlmostEqual(summary["period"] / period, 1, delta=tolerance)
        self.assertEqual(summary["warning"], "")
        return summary

    def test_van_der_pol_from_poor_guesses_and_with_the_least_period(self):
        for start, span in (([2.0, 0.0], 6.0), ([0.01, 0.0], 6.0), ([8.0, -9.0], 1.0),
                            ([2.0, 0.0], 13.3), ([2.0, 0.0], 40.0), ([0.5, 0.5], 0.1)):
            summary = self.assert_period(van_der_pol(1, start, span), 6.66328685932313)
            self.assertEqual(summary["stability"], "stable")
            self.assertAlmostEqual(multipliers(summary)[1], 8.5969506e-4, delta=1e-9)

    def test_relaxation_oscillations(self):
        self.assert_period(van_der_pol(10, [2.0, 0.0], 15.0), 19.0783695669, ranks=2)
        summary = self.assert_period(van_der_pol(1000, [2.0, 0.0], 2000.0, None), 1614.40112, 1e-5)
        self.assertEqual(summary["stability"], "stable")
        oregonator = controlled_deck(
            {"x": "77.27*(y + x*(1 - 8.375e-6*x - y))", "y": "(z - (1 + x)*y)/77.27",
             "z": "0.161*(x - z)"}, [1.0, 2.0, 3.0], 360.0)
        self.assert_period(orbit(oregonator), 302.858, 1e-5)

    def test_unstable_orbits_of_the_lorenz_system(self):
        """The periods are from D. Viswanath, Nonlinearity 16 (2003)."""
        for start, span, period in (([-13.8, -19.6, 27.0], 1.6, 1.5586522107162),
                                    ([-12.6, -17.0, 27.0], 2.3, 2.3059072639399)):
            summary = self.assert_period(orbit(controlled_deck(LORENZ, start, span, 1e-11)), period)
            self.assertEqual(summary["stability"], "unstable")
            # Liouville's formula needs the smallest multiplier too.
            self.assertAlmostEqual(math.prod(multipliers(summary)) / math.exp(-41 / 3 * period), 1,
                                   delta=1e-6)

    def test_a_doubled_period_is_the_least(self):
        roessler = {"x": "-y - z", "y": "x + 0.2*y", "z": "0.2 + z*(x - 3.5)"}
        start = self.solve(deck=controlled_deck(roessler, [1.0, 1.0, 0.0], 300.0)).summary
        for span in 11.5, 23.0:
            summary = self.solve(deck=orbit(controlled_deck(roessler, start["final_state"], span)))
            self.assertAlmostEqual(summary.summary["period"], 11.55, delta=0.05)
            self.assertEqual(summary.summary["stability"], "stable")

    def test_a_weakly_attracting_orbit(self):
        summary = self.assert_period(hopf(controlled_deck(HOPF, [0.012, 0.0], 6.0), 1e-4),
                                     2 * math.pi / 1.0001, 1e-6)
        self.assertAlmostEqual(math.hypot(*summary["final_state"]), 0.01, delta=1e-5)

    def test_an_oscillator_of_high_quality_from_a_small_start(self):
        for mu, start in (1e-4, 0.1), (1e-5, 1e-3), (1e-3, 30.0):
            summary = self.assert_period(van_der_pol(mu, [start, 0.0], 6.0, None), 2 * math.pi,
                                         1e-6)
            self.assertAlmostEqual(math.hypot(*summary["final_state"]), 2, delta=2e-3)

    def test_a_given_grid_has_its_steps_in_one_period(self):
        steps = equations_deck(HOPF, [1.3, 0.0], 7.0, 400)
        points = [3 * (k / 400)**1.2 for k in range(401)]
        uneven = steps | {"Time Step Control": {"Time Points": points}}
        for deck in steps, uneven:
            deck = hopf(deck, 1.0) | {"Stepper": {"Stepper Type": "RK Explicit 4 Stage"}}
            self.assertEqual(self.assert_period(deck, math.pi, 1e-7, ranks=2)["steps"], 400)

    def test_a_neuron_that_starts_at_its_reset(self):
        deck = orbit(controlled_deck({"v": "2 - v"}, [0.0], 1.0, 1e-10), Events={
            "spike": {"When": "v - 1", "Direction": "Rising", "Set": {"v": "0"}}})
        self.assertEqual(self.assert_period(deck, math.log(2))["event_counts"], {"spike": 1})

    def test_relay_oscillators(self):
        deck = orbit(controlled_deck({"x": "v", "v": "0.5*sign(v) - x - 0.2*v"}, [1.0, 0.0], 6.0))
        period = 2 * math.pi / math.sqrt(0.99)
        self.assert_rows_close([multipliers(self.assert_period(deck, period, 1e-6))],
                               [[1, math.exp(-0.1 * period)]], 1e-4)
        lags = {"x": "-x - sign(z)", "y": "x - y", "z": "y - z"}
        self.assert_period(orbit(controlled_deck(lags, [0.5, 0.1, 0.1], 4.0)), 3.680, 2e-4)

    def test_an_equilibrium_is_no_orbit(self):
        for equations, start in (({"x": "v", "v": "-x - 0.1*v"}, [1.0, 0.0]),
                                 ({"x": "v", "v": "3 - x - 1e-4*v"}, [1.0, 0.0]),
                                 ({"x": "v", "v": "(1 - x^2)*v - x"}, [0.0, 0.0]),
                                 ({"x": "1 - x", "y": "x - y"}, [0.0, 0.0])):
            for deck in (controlled_deck(equations, start, 6.0),
                         equations_deck(equations, start, 6.0, 90)):
                self.assert_fails(self.run_deck(deck=orbit(deck)), 1, "periodic", "equilibrium")

    def test_the_guess_picks_the_orbit_of_a_conservative_system(self):
        # A pendulum's period is 2 pi over the arithmetic-geometric mean of 1 and cos(x / 2).
        a, b = 1, math.cos(0.75)
        for _ in range(6):
            a, b = (a + b) / 2, math.sqrt(a * b)
        for equations, period in (({"x": "y", "y": "-x"}, 2 * math.pi),
                                  ({"x": "y", "y": "-sin(x)"}, 2 * math.pi / a),
                                  ({"x": "1 - exp(y)", "y": "exp(x) - 1"}, None)):
            summary = self.solve(deck=orbit(controlled_deck(equations, [1.5, 0.0], 6.0)),
                                 ranks=2).summary
            self.assertEqual(summary["stability"], "neutral")
            self.assertAlmostEqual(summary["period"], period or summary["period"], delta=1e-4)
            self.assert_ends_at(controlled_deck(equations, [1.5, 0.0], summary["period"], 1e-10),
                                [1.5, 0], 0, 1e-4)

    def test_a_forced_system_has_no_unknown_period(self):
        for forcing in "0.01*cos(t)", "(t > 5)":
            deck = orbit(controlled_deck({"x": "v", "v": f"(1 - x^2)*v - x + {forcing}"},
                                         [2.0, 0.0], 6.0))
            self.assert_fails(self.run_deck(deck=deck, ranks=2), 2, "depends on the time")

    def test_the_trajectory_closes(self):
        period = self.solve("--output=out.csv", deck=van_der_pol(1, [0.1, 0.0], 15.0),
                            ranks=2).summary["period"]
        rows = self.read_csv("out.csv")[1]
        self.assertEqual((rows[0][0], rows[-1][0]), (0, period))
        self.assertLess(math.dist(rows[0][1:], rows[-1][1:]), 1e-8)

    def test_output_times_follow_the_period_and_not_its_guess(self):
        run = self.solve("--output=out.csv", "--set=Output/Output Time List={0, 6.5, 7}",
                         deck=van_der_pol(1, [2.0, 0.0], 6.0))
        self.assertEqual([row[0] for row in self.read_csv("out.csv")[1]], [0, 6.5])
        self.assertIn("has no rows", run.summary["warning"])

    def test_the_gradients_of_the_period_and_of_an_integral(self):
        deck = hopf(controlled_deck(HOPF, [1.0, 0.0], 4.0, 1e-11), 0.5) | {
            "Sensitivity": {"Parameters": "a"}}
        alone = self.solve(deck=deck)
        self.assertIn("dT/d a = -2.7925268", alone.stdout)
        self.assertEqual((alone.summary["response"], alone.summary["gradient"]), (None, {}))
        summary = self.solve("--set=Response/Integrand=x^2", deck=deck, ranks=2).summary
        self.assert_rows_close(
            [[summary["response"], summary["gradient"]["a"], summary["period_gradient"]["a"]]],
            [[math.pi / 3, math.pi / 1.5**2, -2 * math.pi / 1.5**2]])
        for term in "Final=x", "Final=1/t", "Integrand=t*x^2":
            self.assert_fails(self.run_deck(f"--set=Response/{term}", deck=deck), 2,
                              "starts anywhere")
        large = self.solve("--set=Response/Integrand=1e14*a*x^2", deck=deck).summary
        self.assert_rows_close([[large["period_gradient"]["a"]]], [[-2 * math.pi / 1.5**2]])

    def test_a_large_model(self):
        """The Brusselator in a tube, as in the continuation codes' examples, with 60 unknowns."""
        cells, equations = 30, {}
        for name, outside, diffusion, reaction in (("x", 2, 0.008, "2 - (b + 1)*X + X^2*Y"),
                                                   ("y", 2.725, 0.004, "b*X - X^2*Y")):
            line = [str(outside)] + [f"{name}{i}" for i in range(cells)] + [str(outside)]
            for i in range(cells):
                equations[line[i + 1]] = (
                    f"{diffusion * (cells + 1)**2 / 0.8**2}*({line[i]} - 2*{line[i + 1]} + "
                    f"{line[i + 2]}) + " + reaction.replace("X", f"x{i}").replace("Y", f"y{i}"))
        plain = with_problem(equations_deck(equations, [2.3] * cells + [2.7] * cells, 3.0, 40),
                             Parameters={"b": 5.45}) | {"Stepper": {"Stepper Type": "Radau IIA"}}
        found = self.solve("--set=Sensitivity/Parameters=b", deck=orbit(plain), ranks=2).summary
        self.assertAlmostEqual(multipliers(found)[0], 1, delta=1e-5)
        self.assertEqual(found["stability"], "stable")
        again = self.solve(f"--set=Time Step Control/Final Time={found['period']}",
                           deck=with_problem(plain, Initial_State=found["final_state"]))
        self.assert_rows_close([again.summary["final_state"]], [found["final_state"]])
        up, down = (self.solve(f"--set=Problem/Parameters/b={b}", "--set=Periodic/Multipliers=0",
                               deck=orbit(plain)).summary["period"] for b in (5.451, 5.449))
        self.assert_rows_close([[found["period_gradient"]["b"]]], [[(up - down) / 2e-3]], 1e-4)
