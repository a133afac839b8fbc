"""Solutions of a given period, against closed forms and against the transient that leads there."""
import cmath
import math

from harness import SCHUR, DriverTest, by, controlled_deck, equations_deck, settings, with_problem
from test_systems import coordinates


def periodic(deck, **keys):
    return with_problem(deck, **keys) | {"Periodic": {"Period": "Time Span"}}


def multipliers(summary):
    return [complex(*pair) for pair in summary["floquet_multipliers"]]


def rectifier(capacitance):
    """A diode, a choke and a capacitor with a load, on 50 Hz."""
    return controlled_deck({"a": "(1e-12*expm1(min((10*sin(100*pi*t) - a)/0.026, 50)) - i)/1e-4",
                            "i": "(a - v - 0.5*i)/0.1", "v": f"(i - v/1000)/{capacitance}"},
                           [0.0, 0.0, 0.0], 0.02)


class Periodic(DriverTest):
    def assert_ends_transient(self, deck, periods, tolerance, stability="stable"):
        """The periodic solution from the deck's start is where its transient ends."""
        found = self.solve(deck=periodic(deck)).summary
        span = deck["Time Step Control"]["Final Time"]
        keys = {"Time Step Control/Final Time": periods * span,
                "Time Step Control/Maximum Time Step": span / 50,
                "Time Step Control/Maximum Relative Error": 1e-9,
                "Time Step Control/Maximum Absolute Error": 1e-10}
        for got, wanted in zip(found["final_state"],
                               self.solve(*settings(keys), deck=deck).summary["final_state"]):
            self.assertAlmostEqual(got, wanted, delta=tolerance * (1e-2 + abs(wanted)))
        self.assertEqual(found["stability"], stability)
        return found

    def test_a_resonator_of_high_quality(self):
        deck = periodic(controlled_deck({"x": "v", "v": "-2e-5*v - x + cos(t)"}, [0.0, 0.0],
                                        2 * math.pi))
        for summary in self.assert_ends_at(deck, [0, 5e4], 1e-3, 50):
            self.assertEqual(summary["period"], 2 * math.pi)
            for value in multipliers(summary):
                self.assertAlmostEqual(abs(value), math.exp(-2e-5 * math.pi), delta=1e-8)

    def test_it_is_the_periodic_solution_of_the_given_steps(self):
        deck = periodic(equations_deck({"x": "-x/1000 + (t <= 0.5 ? 1 : 0)"}, [0.0], 1.0, 8))
        r = 1 / (1 + 1 / 8000)
        exact = sum(r**k for k in range(5, 9)) / 8 / (1 - r**8)
        for summary in self.assert_ends_at(deck, [exact], 1e-9):
            self.assertAlmostEqual(multipliers(summary)[0], r**8, delta=1e-13)

    def test_many_linear_equations_that_are_solved_densely(self):
        """u(k)' = -u(k) / k + u(k - 1) / 100 + cos t has the solution Re(c(k) exp(i t))."""
        equations, amplitudes = {}, [0]
        for k in range(1, 45):
            equations[f"u{k}"] = f"-u{k}/{k} + cos(t)" + (f" + u{k - 1}/100" if k > 1 else "")
            amplitudes.append((1 + amplitudes[-1] / 100) / (1j + 1 / k))
        deck = periodic(equations_deck(equations, [0.0] * 44, 2 * math.pi, 200))
        deck["Stepper"] = {"Stepper Type": "RK Explicit 4 Stage"}
        summary = self.solve(deck=deck).summary
        for got, wanted in zip(summary["final_state"], amplitudes[1:]):
            self.assertAlmostEqual(got, wanted.real, delta=1e-6)
        self.assertEqual(summary["stability"], "stable")

    def test_the_units_do_not_matter(self):
        for a, b in (1e-20, 1e-20), (1e9, 1), (1e15, 1e20):
            deck = controlled_deck({"x": f"{a}*cos(t) - x",
                                    "y": f"{b}*((x/{a})^2 - 0.25) - 1e-3*y"},
                                   [0.0, 0.0], 2 * math.pi)
            self.assert_ends_at(periodic(deck), [a / 2, b * (-0.25j / (2j + 1e-3)).real], 1e-3)

    def test_a_rectifier_starts_from_rest(self):
        self.assert_ends_transient(rectifier(1e-3), 600, 1e-4)
        peak = controlled_deck({"v": "(max(5*sin(2*pi*t) - v, 0)/0.1 - v/1e3)/0.3"}, [0.0], 1.0)
        self.assert_ends_transient(peak, 1500, 1e-4)

    def test_a_converter_with_a_switch_and_a_diode(self):
        deck = controlled_deck({"i": "(12*on - v - (max(on - 0.5, i) > 0 ? 0.05 : 1e4)*i)/1e-4",
                                "v": "(i - v/100)/1e-5"}, [0.0, 0.0], 1e-5)
        self.assert_ends_transient(with_problem(deck, Definitions={"on": "mod(t, 1e-5) < 4e-6"}),
                                   1500, 1e-4)

    def test_a_modulator_that_events_turn_on_and_off(self):
        deck = with_problem(
            controlled_deck({"i": "(12*on - v)/1e-3", "v": "(i - v/5)/1e-4", "on": "0"},
                            [0.0, 0.0, 0.0], 1e-4),
            Events={"clock": {"Every": 1e-4, "Set": {"on": "1"}},
                    "peak": {"When": "i - 1", "Direction": "Rising", "Set": {"on": "0"}}})
        found = self.assert_ends_transient(deck, 300, 1e-4)
        self.assertEqual((found["final_state"][2], found["event_counts"]),
                         (0, {"clock": 1, "peak": 1}))

    def test_a_comparator_in_the_equations_counts_in_the_multipliers(self):
        """The voltage-mode buck converter, which doubles its period above 24.5 V."""
        deck = periodic(controlled_deck({"i": "(28*on - v)/0.02", "v": "(i - v/22)/47e-6"},
                                        [0.6, 12.0], 4e-4),
                        Definitions={"on": "8.4*(v - 11.3) < 3.8 + 4.4*t/4e-4"})
        summary = self.solve(deck=deck, ranks=2).summary
        self.assert_rows_close([multipliers(summary)], [[-1.4844, -0.4576]], 2e-4)
        self.assertEqual(summary["stability"], "unstable")
        given = self.solve("--set=Time Step Control/Number of Time Steps=50", deck=with_problem(
            deck, Definitions={"on": "v < 100"})).summary
        self.assertEqual((given["stability"], "condition" in given["warning"]), (None, True))

    def test_a_thermostat_locks_to_the_day(self):
        deck = with_problem(
            controlled_deck({"u": "(5 + 5*sin(pi*t/12) - u)/100 + 0.35*on", "on": "0"},
                            [15.0, 1.0], 24.0),
            Events={"hot": {"When": "u - 21", "Direction": "Rising", "Set": {"on": "0"}},
                    "cold": {"When": "u - 19", "Direction": "Falling", "Set": {"on": "1"}}})
        self.assert_ends_transient(deck, 400, 1e-5)

    def test_a_population_is_not_taken_to_extinction(self):
        logistic = {"n": "n*(1 + sin(2*pi*t)/2)*(1 - n/(100 + 20*cos(2*pi*t)))"}
        for start in 1.0, 30.0:
            self.assert_ends_transient(controlled_deck(logistic, [start], 1.0), 60, 1e-5)
        summary = self.solve(deck=periodic(controlled_deck(logistic, [0.0], 1.0))).summary
        self.assertEqual((summary["final_state"], summary["stability"]), ([0], "unstable"))

    def test_a_dose_at_the_end_of_the_period_is_one_at_its_start(self):
        left = math.exp(-0.12)
        for span, when in (12.0, {"Every": 12}), (24.0, {"Every": 12}), (12.0, {"Times": [12.0]}):
            deck = periodic(controlled_deck({"c": "-c/100"}, [0.0], span),
                            Events={"dose": when | {"Set": {"c": "c + 5"}}})
            self.assert_ends_at(deck, [5 * left / (1 - left)], 1e-6)
        self.assert_fails(self.run_deck("--set=Time Step Control/Final Time=20", deck=periodic(
            deck, Events={"dose": {"Every": 12, "Set": {"c": "c + 5"}}})), 2, "does not divide")

    def test_the_guess_of_a_dae_need_not_be_consistent(self):
        deck = periodic(controlled_deck({"x": "y - 2*x", "y": "x + cos(t) - y"}, [0.0, 0.0],
                                        2 * math.pi, 1e-9), Mass_Matrix="1 0; 0 0")
        for summary in self.assert_ends_at(deck, [0.5, 1.5], 1e-7):
            first, second = multipliers(summary)
            self.assertAlmostEqual(first, math.exp(-2 * math.pi), delta=1e-8)
            self.assertLess(abs(second), 1e-100)

    def test_the_stability_of_a_solution_at_rest(self):
        """Mathieu's equation with q = 1 is unstable for a from -0.11025 to 1.85911."""
        for a, verdict in (1.8, "unstable"), (1.9, "neutral"), (1.9e4, "neutral"):
            run = self.solve(deck=periodic(controlled_deck(
                {"x": "v", "v": f"-({a} - 2*cos(2*t))*x"}, [0.0, 0.0], math.pi)))
            self.assertEqual(run.summary["stability"], verdict)
            self.assertIn("The periodic solution is " + verdict, run.stdout)
        self.assertAlmostEqual(multipliers(run.summary)[0].real,
                               math.cos(math.pi * math.sqrt(1.9e4)), delta=1e-3)
        stiff = periodic(controlled_deck({"x": "-1e7*x", "y": "-y"}, [0.0, 0.0], 1.0))
        self.assertAlmostEqual(multipliers(self.solve(deck=stiff).summary)[0], 1 / math.e,
                               delta=1e-6)

    def test_small_multipliers_keep_their_digits(self):
        """The rates 1, 40 and 200 in axes that are turned against the unknowns."""
        modes = {"p": "(x + 2*y + 2*z)/3", "q": "(2*x + y - 2*z)/3", "r": "(2*x - 2*y + z)/3"}
        deck = periodic(equations_deck(
            {"x": "cos(2*pi*t) - (p + 80*q + 400*r)/3", "y": "-(2*p + 40*q - 400*r)/3",
             "z": "-(2*p - 80*q + 200*r)/3"}, [0.0] * 3, 1.0, 1000), Definitions=modes)
        found = multipliers(self.solve(deck=deck, ranks=2).summary)
        self.assert_rows_close([found], [[(1 + rate / 1000)**-1000 for rate in (1, 40, 200)]], 1e-9)

    def test_it_says_where_there_is_no_solution_or_no_single_one(self):
        for equations, words in (
                ({"x": "1 + sin(t)"}, "no periodic solution"),
                ({"x": "v", "v": "cos(t) - x"}, "no periodic solution"),
                ({"x": "1 + x^2/100"}, "No periodic solution"),
                ({"x": "v", "v": "sin(t)"}, "not isolated")):
            deck = periodic(controlled_deck(equations, [0.5] * len(equations), 2 * math.pi))
            run = self.run_deck("--output=out.csv", deck=deck, ranks=len(equations))
            self.assert_fails(run, 1, words)
            self.assertEqual((run.summary["period"], multipliers(run.summary)), (None, []))
            self.assertEqual(self.files(), {"deck.xml", "summary.json"})

    def test_the_guess_fixes_what_is_conserved(self):
        # The difference d of the first pair has d' = 2 cos(t) - 2 d. The second keeps a b = 6.
        for equations, guess, state in (
                ({"x": "sin(t)"}, [0.5], [0.5]),
                ({"a": "b - a + cos(t)", "b": "a - b - cos(t)"}, [3.0, 0.0], [1.9, 1.1]),
                ({"a": "(b - a + cos(t))/1e3", "b": "(a - b - cos(t))/3e3"}, [4.0, 0.0],
                 [1 + 1e-6 / (1 + 16e-6 / 9), 1 - 1e-6 / 3]),
                ({"a": "a*(2 - a)", "b": "b*(a - 2)"}, [6.0, 1.0], [2, 3])):
            deck = periodic(controlled_deck(equations, guess, 2 * math.pi))
            with self.subTest(equations):
                self.assertEqual(self.assert_ends_at(deck, state)[0]["stability"], "neutral")
        deck = by(periodic(controlled_deck({"x": "p*sin(t)"}, [0.5], 2 * math.pi)), {"p": 1.0},
                  Integrand="x")
        self.assert_fails(self.run_deck(deck=deck), 1, "conserved")

    def test_a_sparse_model_keeps_its_total(self):
        size = 50
        flows = ["0"] + [f"40*(u{i}^2 - u{i + 1}^2) + cos(2*pi*t)" for i in range(size - 1)] + ["0"]
        self.assert_ends_transient(controlled_deck(
            {f"u{i}": f"({flows[i]}) - ({flows[i + 1]})" for i in range(size)},
            [1 + i / size for i in range(size)], 1.0), 60, 1e-4, "neutral")

    def test_the_state_that_stepping_settles_on_wins_over_an_unstable_one(self):
        for slope, guess in (("x*(1 + 0.5*cos(t) - x)", 0.01), ("x*(1 + 0.5*cos(t) - x)", 1e-6),
                             ("x - x^3 + 0.2*cos(t)", -0.08),
                             ("x*(x - 0.3)*(1 - x)*(2 + sin(t))/(4*pi)", 0.6)):
            deck = controlled_deck({"x": slope}, [guess], 2 * math.pi)
            self.assert_ends_transient(deck, 40, 1e-5)

    def test_a_tank_that_starts_empty(self):
        deck = controlled_deck({"h": "(mod(t, 6) > 1 && mod(t, 6) < 3) - 0.2*sqrt(h)"}, [0.0], 6.0)
        self.assert_ends_transient(deck, 100, 1e-5)

    def test_a_span_may_not_cut_a_sinusoid_short(self):
        def run(forcing, span):
            deck = controlled_deck({"x": f"{forcing} - x"}, [0.0], span)
            return self.run_deck(deck=periodic(deck))

        for forcing, span, period in (("cos(t)", 6.28, "6.283"), ("sin(t)^2", 3.14, "6.283"),
                                      ("x*sin(2*pi*t)/9 + cos(pi*(t - 1)/2)", 2.0, "period 4"),
                                      ("(sin(t) > 0)", 6.0, "6.283")):
            self.assert_fails(run(forcing, span), 2, "cuts short", period)
        for forcing, span in (("cos(mod(t, 6.28))", 6.28), ("sin(t)*cos(t)", math.pi),
                              ("abs(sin(t))", math.pi), ("(t < 1)*sin(pi*t)", 2.5)):
            self.assertEqual(run(forcing, span).status, 0, forcing)

    def test_the_trajectory_and_the_plot_have_one_period(self):
        deck = periodic(controlled_deck({"x": "cos(t) - x"}, [7.0], 2 * math.pi, 1e-9))
        self.solve("--output=out.csv", "--set=Output/Plot File=plot.svg", deck=deck, ranks=2)
        rows = self.read_csv("out.csv")[1]
        self.assertEqual((rows[0][0], rows[-1][0]), (0, 2 * math.pi))
        for t, x in rows:
            self.assertAlmostEqual(x, (math.cos(t) + math.sin(t)) / 2, delta=1e-8)
        self.assertIn("plot.svg", self.files())

    def test_the_gradient_includes_the_change_of_the_start(self):
        deck = periodic(controlled_deck({"x": "(mod(t, 1) < duty) - k*x"}, [0.0], 1.0, 1e-11),
                        Parameters={"k": 0.02, "duty": 0.3}) | {
            "Response": {"Integrand": "x", "Final": "x"}, "Sensitivity": {"Parameters": "k, duty"}}

        def exact(k, duty):
            return duty / k + (cmath.exp(k * duty) - 1) / (cmath.exp(k) - 1) / k
        for options in [], settings(SCHUR | {"Sensitivity/Method": "Forward"}):
            summary = self.solve(*options, deck=deck, ranks=2).summary
            self.assert_rows_close(
                [[summary["response"], *summary["gradient"].values()]],
                [[exact(0.02, 0.3).real, exact(0.02 + 1e-9j, 0.3).imag * 1e9,
                  exact(0.02, 0.3 + 1e-9j).imag * 1e9]], 1e-6)


class Sparse(DriverTest):
    def rod(self, size, diffusivity, steps, ends=2, load="1 + cos(2*pi*t)"):
        """Heated in its slowest mode, if its `ends` are 2; they are insulated if that is 1."""
        scale = diffusivity * (size + 1)**2
        entries = {(i, i): scale * (ends if i in (0, size - 1) else 2) for i in range(size)}
        entries |= {pair: -scale for i in range(size - 1) for pair in ((i, i + 1), (i + 1, i))}
        self.shape = [math.sin(math.pi * (i + 1) / (size + 1)) for i in range(size)]
        self.rates = [4 * scale * math.sin(k * math.pi / 2 / (size + 1))**2 for k in range(1, 5)]
        (self.directory / "k.mtx").write_text(coordinates(size, size, entries))
        (self.directory / "b.mtx").write_text(
            coordinates(size, 1, {(i, 0): value for i, value in enumerate(self.shape)}))
        return {"Problem": {"Type": "Matrix Market", "Stiffness File": "k.mtx",
                            "Load File": "b.mtx", "Load Factor": load},
                "Time Step Control": {"Final Time": 1.0} | (
                    {"Number of Time Steps": steps} if steps else {}),
                "Stepper": {"Stepper Type": "Backward Euler"} if steps else {},
                "Periodic": {"Period": "Time Span"}}

    def test_a_slow_rod_on_any_ranks(self):
        for size, ranks, in_space in (100, 1, 1), (100, 2, 1), (100, 4, 2), (9, 2, 2):
            deck = self.rod(size, 1e-4, 50)
            summary = self.solve(f"--set=Hierarchy/Ranks in Space={in_space}", deck=deck,
                                 ranks=ranks).summary
            rate = self.rates[0]
            peak = 1 / rate + (1 / (rate + 50 * (1 - cmath.exp(-2j * math.pi / 50)))).real
            self.assert_rows_close([summary["final_state"], multipliers(summary)[:4]],
                                   [[peak * value for value in self.shape],
                                    [(1 + own / 50)**-50 for own in self.rates]])

    def test_a_slow_rod_from_a_tolerance(self):
        summary = self.solve(deck=self.rod(100, 1e-3, None)).summary
        peak = 1 / self.rates[0] + (1 / (self.rates[0] + 2j * math.pi)).real
        self.assert_rows_close([summary["final_state"], multipliers(summary)],
                               [[peak * value for value in self.shape],
                                [math.exp(-rate) for rate in self.rates]], 1e-5)

    def test_the_iterations_do_not_grow_with_the_mesh_or_the_steps(self):
        for size, steps in (50, 32), (800, 32), (50, 1024), (800, 256):
            deck = self.rod(size, 1e-3, steps)
            (self.directory / "b.mtx").write_text(coordinates(size, 1, {(size // 3, 0): 1.0}))
            summary = self.solve("--set=Nonlinear Solver/Strategy=Sequential", deck=deck).summary
            self.assertLessEqual(summary["linear_iterations"], 4)

    def test_an_insulated_rod_drifts_or_keeps_its_heat(self):
        deck = self.rod(60, 1e-2, 40, 1, "1 + cos(2*pi*t)")
        self.assert_fails(self.run_deck(deck=deck, ranks=2), 1, "no periodic solution")
        for steps in 40, None:
            deck = self.rod(60, 1e-2, steps, 1, "cos(2*pi*t)")
            state = self.solve(deck=deck, ranks=2).summary["final_state"]
            self.assertAlmostEqual(sum(state), 0, delta=1e-6)
            self.assertGreater(max(state), 1e-4)

    def test_a_fast_unstable_mode_among_slow_ones(self):
        deck = self.rod(60, 1, 200)
        entries = {(i, i): 0.01 * (i + 1) for i in range(59)} | {(59, 59): -2.0}
        (self.directory / "k.mtx").write_text(coordinates(60, 60, entries))
        summary = self.solve(deck=deck).summary
        self.assertEqual(summary["stability"], "unstable")
        self.assertAlmostEqual(multipliers(summary)[0], 0.99**-200, delta=1e-6)

    def test_the_leading_multiplier_need_not_be_of_a_slow_mode(self):
        """Oscillators of rising frequency, which all decay alike or all but the fastest."""
        for last, verdict in (0.1, "stable"), (-0.05, "unstable"):
            deck = self.rod(48, 1, 60) | {"Stepper": {"Stepper Type": "Radau IIA", "Stages": 5}}
            entries = {}
            for k in range(0, 48, 2):
                rate = last if k == 46 else 0.1
                entries |= {(k, k): rate, (k + 1, k + 1): rate,
                            (k, k + 1): k + 1, (k + 1, k): -k - 1}
            (self.directory / "k.mtx").write_text(coordinates(48, 48, entries))
            summary = self.solve(deck=deck).summary
            self.assertEqual(summary["stability"], verdict)
            self.assertAlmostEqual(abs(multipliers(summary)[0]), math.exp(-last), delta=1e-6)

    def test_a_nonlinear_rod_closes_and_has_the_gradient_of_its_differences(self):
        names = ["0"] + [f"u{i}" for i in range(50)] + ["0"]
        equations = {u: f"4*({left} - 2*{u} + {right}) - c*{u}^3 + 1 + 5*cos(2*pi*t + {i}/10)"
                     for i, (left, u, right) in enumerate(zip(names, names[1:], names[2:]))}
        plain = with_problem(equations_deck(equations, [0.0] * 50, 1.0, 40), Parameters={"c": 1e-3})
        deck = periodic(plain) | {"Response": {"Integrand": "u20^2"}}
        found = self.solve("--set=Sensitivity/Parameters=c", deck=deck, ranks=2).summary
        self.assert_ends_at(with_problem(plain, Initial_State=found["final_state"]),
                            found["final_state"], 1e-9)
        up, down = (self.solve(f"--set=Problem/Parameters/c={c}", "--set=Periodic/Multipliers=0",
                               deck=deck).summary["response"] for c in (1.0001e-3, 0.9999e-3))
        self.assert_rows_close([[found["gradient"]["c"]]], [[(up - down) / 2e-7]], 1e-5)
        self.assertEqual((found["stability"], len(multipliers(found))), ("stable", 4))
