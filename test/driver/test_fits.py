"""Fits to measurements in decks."""
import math
import shutil
import signal
import subprocess
import sys
from xml.etree import ElementTree

from harness import ROOT, DriverTest, controlled_deck, settings, with_problem
from reference import runge_kutta

# x = x0 + a t, so that the fit is a linear regression.
LINE = with_problem(controlled_deck({"x": "a"}, [0.0], 4.0), Parameters={"a": 1.0}) | {
    "Fit": {"File": "data.csv", "Observed": {"y": "x"}, "Unknowns": "a, x"}}
POINTS = [(0, 1.0), (1, 3.5), (2, 4.5), (3, 7.5), (4, 8.5)]


def regression(points, weights):
    """The slope, the intercept, their standard errors, and the sum of squares."""
    def total(term):
        return sum(weight * term(*point) for point, weight in zip(points, weights))

    count, first, second = (total(lambda t, y, k=k: t**k) for k in range(3))
    determinant = count * second - first**2
    slope = (count * total(lambda t, y: t * y) - first * total(lambda t, y: y)) / determinant
    intercept = total(lambda t, y: y - slope * t) / count
    squares = total(lambda t, y: (y - intercept - slope * t)**2)
    variance = squares / (len(points) - 2) / determinant
    return [slope, intercept, math.sqrt(variance * count), math.sqrt(variance * second), squares]


class Fits(DriverTest):
    def write_rows(self, header, rows):
        lines = [header] + [",".join(map(str, row)) for row in rows]
        (self.directory / "data.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")

    def assert_regression(self, summary, points, weights):
        self.assert_rows_close([[*summary["fitted"].values(), *summary["standard_errors"].values(),
                                 summary["sum_of_squares"]]], [regression(points, weights)], 1e-5)

    def fit(self, deck, parameters, observed, unknowns):
        return self.solve(deck=with_problem(deck, Parameters=parameters) | {
            "Fit": {"File": "data.csv", "Observed": {"y": observed}, "Unknowns": unknowns}}).summary

    def test_a_ripple_that_the_guess_does_not_have(self):
        self.write_rows("t,y", [(t, 2e-6 * math.sin(300 * t) + 1) for t in range(11)])
        deck = controlled_deck({"x": "a*cos(300*t)"}, [1.0], 10.0)
        summary = self.fit(deck, {"a": 0.0}, "x", "a")
        self.assertAlmostEqual(summary["fitted"]["a"], 6e-4, delta=1e-6)

    def test_data_of_any_size_from_any_guess(self):
        for size in 2e-12, 2e12:
            self.write_rows("t,y", [(t, size * math.exp(-t / 4)) for t in range(11)])
            for guess in 0.0, 1.0:
                with self.subTest(size=size, guess=guess):
                    summary = self.fit(controlled_deck({"x": "-k*x"}, [guess], 10.0), {"k": 0.1},
                                       "x", "k, x")
                    self.assert_rows_close([summary["fitted"].values()], [[0.25, size]], 1e-5)

    def test_a_guess_that_stops_before_the_last_measurement(self):
        self.write_rows("t,y", [(k / 5, 20 - 4.9 * (k / 5)**2) for k in range(11)])
        deck = with_problem(controlled_deck({"h": "v", "v": "-g"}, [20.0, 0.0], 2.0),
                            Events={"land": {"When": "h", "Stop": True}})
        for guess in 14.0, 100.0, 1e4:
            summary = self.fit(deck, {"g": guess}, "h", "g")
            self.assertAlmostEqual(summary["fitted"]["g"], 9.8, delta=1e-6)
            self.assertEqual(summary["warning"], "")

    def test_a_power_below_one_of_a_state_at_zero(self):
        self.write_rows("t,y", [(t, t**0.7 / (2 + t**0.7)) for t in range(9)])
        summary = self.fit(controlled_deck({"c": "k"}, [0.0], 8.0), {"n": 1.0, "k": 1.0},
                           "c^n/(1 + c^n)", "n, k")
        self.assert_rows_close([summary["fitted"].values()], [[0.7, 2**(-1 / 0.7)]], 1e-6)

    def test_an_algebraic_variable_follows_the_unknowns(self):
        self.write_rows("t,y", [(t, 4.1 - 0.12 * t) for t in range(4)])
        deck = with_problem(controlled_deck({"q": "-i", "v": "3 + 1.2*q - 2*r - v"}, [1.0, 4.0],
                                            3.0), Mass_Matrix="1 0; 0 0")
        summary = self.fit(deck, {"r": 0.1, "i": 0.3}, "v", "r, i")
        self.assert_rows_close([summary["fitted"].values()], [[0.05, 0.1]], 1e-6)

    def test_replicates_in_any_order(self):
        points = POINTS + [(0, 1.5), (2, 5.0), (2, 4.0), (4, 9.0)]
        self.write_rows("t,y", points)
        self.assert_regression(self.solve(deck=LINE, ranks=2).summary, points, [1] * len(points))

    def test_dated_measurements_share_the_clock_of_the_inputs(self):
        (self.directory / "in.csv").write_text("t,s\n2024-03-01 00:00,0\n2024-03-01 10:00,10\n")
        self.write_rows("t,y", [(f"2024-03-01 0{hour}:00", 1.5 * hour**2) for hour in (2, 5, 7)])
        deck = with_problem(LINE, Inputs={"s": {"File": "in.csv", "Time Unit": "hours"}})
        keys = {"Problem/Right-Hand Side/x": "a*s", "Fit/Time Unit": "hours", "Fit/Unknowns": "a",
                "Time Step Control/Final Time": 10}
        summary = self.solve(*settings(keys), deck=deck).summary
        self.assertAlmostEqual(summary["fitted"]["a"], 3, delta=1e-7)

    def test_a_signal_leaves_the_best_values_so_far(self):
        self.write_rows("t,y", [(t, math.sin(2 * t)) for t in range(3000)])
        deck = with_problem(controlled_deck({"x": "v", "v": "-k*x"}, [0.0, 2.0], 3000.0, 1e-12),
                            Parameters={"k": 3.9}) | {
            "Fit": {"File": "data.csv", "Observed": {"y": "x"}, "Unknowns": "k"}}

        def interrupt(process):
            for _ in range(8):
                process.stdout.readline()
            process.send_signal(signal.SIGINT)

        run = self.run_deck(deck=deck, during=interrupt)
        self.assert_fails(run, 1, "interrupted")
        self.assertAlmostEqual(run.summary["fitted"]["k"], 4, delta=0.01)

    def test_no_output_replaces_the_measurements(self):
        text = "t,y\n0,1\n1,0.5\n2,0.25\n"
        (self.directory / "data.csv").write_text(text)
        name = self.write_deck(with_problem(controlled_deck({"x": "-k*x"}, [1.0], 2.0),
                                            Parameters={"k": 1.0}) |
                               {"Fit": {"File": "data.csv", "Observed": {"y": "x"},
                                        "Unknowns": "k"}})
        for option in "--summary", "--output":
            self.assert_fails(self.run_driver(name, option, "data.csv", ranks=2), 2, "measurements",
                              summary=False)
            self.assertEqual((self.directory / "data.csv").read_text(), text)
        run = self.run_driver(name, "--summary=data.csv", "--set=Fit/File=absent.csv")
        self.assert_fails(run, 2, "absent.csv", "not written", summary=False)
        self.assertEqual((self.directory / "data.csv").read_text(), text)

    def test_a_line_is_its_regression(self):
        self.write_rows("t,y", POINTS)
        for ranks in (1, 3):
            run = self.solve(deck=LINE | {"Response": {"Final": "x"}}, ranks=ranks)
            self.assert_regression(run.summary, POINTS, [1] * 5)
            self.assert_rows_close([[*run.summary["final_state"], run.summary["response"]]],
                                   [[8.8, 8.8]], 1e-5)
            self.assertIn("Fit trial 1", run.stdout)

    def test_an_empty_cell_is_no_measurement(self):
        self.write_rows("t,y", [(-1, ""), (0, ""), *POINTS[1:3], (2.5, "NA"), *POINTS[3:]])
        self.assert_regression(self.solve(deck=LINE).summary, POINTS[1:], [1] * 4)

    def test_weights_are_a_number_or_a_column(self):
        weights = [1, 4, 0.5, 2, 9]
        self.write_rows("t,y,w", [(*point, weight) for point, weight in zip(POINTS, weights)])
        for text, used in (("w", weights), ("2.5", [2.5] * 5)):
            summary = self.solve(f"--set=Fit/Weights/y={text}", deck=LINE).summary
            self.assert_regression(summary, POINTS, used)

    def test_a_bound_holds(self):
        self.write_rows("t,y", POINTS)
        summary = self.solve("--set=Fit/Upper Bounds/a=1.5", deck=LINE).summary
        self.assert_rows_close([summary["fitted"].values()], [[1.5, 2]], 1e-6)
        self.assertIn('bound of "a"', summary["warning"])
        # With the slope held, the intercept is the mean of five residuals.
        self.assertIsNone(summary["standard_errors"]["a"])
        self.assertAlmostEqual(summary["standard_errors"]["x"],
                               math.sqrt(summary["sum_of_squares"] / 4 / 5))

    def test_parameters_that_the_data_cannot_tell_apart_are_named(self):
        self.write_rows("t,y", POINTS)
        summary = self.solve(*settings({"Problem/Parameters/b": 2, "Fit/Unknowns": "a, b, x",
                                        "Problem/Right-Hand Side/x": "a*b"}), deck=LINE).summary
        self.assertIn('cannot tell "a", "b" apart', summary["warning"])
        self.assertAlmostEqual(summary["fitted"]["a"] * summary["fitted"]["b"], 1.9, delta=1e-5)
        self.assertEqual([error is None for error in summary["standard_errors"].values()],
                         [True, True, False])

    def test_an_oscillation_arrives_from_a_guess_off_by_two(self):
        def slope(t, u, v):
            return [u - 0.1 * u * v, 0.075 * u * v - 1.5 * v]

        rows = [(0, 10, 5)]
        for k in range(1, 121):
            rows.append((k / 4, *runge_kutta(slope, rows[-1][1:], 0.25, 100)))
        self.write_rows("t,u,v", rows)
        truth = {"a": 1, "b": 0.1, "c": 1.5, "d": 0.075}
        for factors, observed in (((2, 2, 2, 2), "uv"), ((0.5, 2, 0.5, 2), "uv"),
                                  ((0.5, 0.5, 0.5, 0.5), "u")):
            deck = with_problem(
                controlled_deck({"u": "a*u - b*u*v", "v": "d*u*v - c*v"}, [10.0, 5.0], 30.0, 1e-9),
                Parameters={name: float(truth[name] * k) for name, k in zip(truth, factors)})
            deck["Fit"] = {"File": "data.csv", "Observed": {name: name for name in observed},
                           "Unknowns": "a, b, c, d"}
            with self.subTest(factors):
                fitted = self.solve(deck=deck, ranks=2).summary["fitted"]
                self.assert_rows_close([fitted.values()], [truth.values()], 1e-5)

    def test_the_guess_of_a_switch_may_lie_on_another_or_at_the_start(self):
        self.write_rows("t,y", [(t, max(t - 1.3, 0) + 2 * max(t - 2, 0)) for t in range(5)])
        for guess in (0, 2):
            summary = self.solve(*settings({
                "Problem/Parameters/a": guess, "Fit/Unknowns": "a",
                "Problem/Right-Hand Side/x": "(t > a) + 2*(t > 2)"}), deck=LINE).summary
            self.assertAlmostEqual(summary["fitted"]["a"], 1.3, delta=1e-5)

    def test_a_trial_that_blows_up_shortens_the_step(self):
        self.write_rows("t,y", [(4, 100)])
        summary = self.solve(*settings({
            "Problem/Parameters/a": 0.2, "Problem/Initial State": 1, "Fit/Unknowns": "a",
            "Problem/Right-Hand Side/x": "a*x^2"}), deck=LINE).summary
        self.assertAlmostEqual(summary["fitted"]["a"], 0.99 / 4, delta=1e-6)

    def test_a_fit_that_is_cut_short_fails_with_its_best(self):
        self.write_rows("t,y", [(4, 1e6)])
        run = self.run_deck("--set=Fit/ROL/Status Test/Iteration Limit=1", deck=LINE)
        self.assert_fails(run, 1, "has not converged")
        self.assertGreater(run.summary["fitted"]["a"], 1)

    def test_the_example_finds_its_spring_and_plots_it(self):
        example = ROOT / "examples/fit"
        shutil.copy(example / "spring.yaml", self.directory)
        data = subprocess.check_output([sys.executable, example / "measure.py"], text=True)
        (self.directory / "spring.csv").write_text(data, encoding="utf-8")
        run = self.run_driver("spring.yaml", "--summary=summary.json", ranks=2)
        self.assertEqual(run.status, 0, run.stderr)
        for name, truth in {"damping": 0.15, "stiffness": 9, "x": 1}.items():
            error = run.summary["standard_errors"][name]
            self.assertLess(error, truth / 100)
            self.assertAlmostEqual(run.summary["fitted"][name], truth, delta=3 * error)
        dots = [dot for dot in ElementTree.parse(self.directory / "spring.svg").iter()
                if dot.tag.endswith("circle") and dot.get("fill") == "#d55e00"]
        self.assertGreaterEqual(len(dots), 301 - data.count(",\n"))

    def test_mistakes_are_named(self):
        self.write_rows("t,y", POINTS)
        for keys, words in (
                ({"Fit/Unknowns": "aa"}, ['did you mean "a"']),
                ({"Fit/ROL/Status Test/Iteration Limt": 1}, ['did you mean "Iteration Limit"']),
                ({"Fit/ROL/Status Test/Iteration Limit": "many"}, ["Iteration Limit", "many"]),
                ({"Fit/File": ""}, ["Fit/File"]),
                ({"Fit/Observed/z": "x"}, ['"z"', "data.csv"]),
                ({"Fit/Observed/y": "x +"}, ["Fit/Observed/y"]),
                ({"Fit/Weights/z": 1}, ["not observed"]),
                ({"Fit/Weights/y": -1}, ["negative"]),
                ({"Fit/Lower Bounds/a": 2}, ["outside its bounds"]),
                ({"Fit/Upper Bounds/b": 2}, ["not an unknown"]),
                ({"Output/File": "data.csv"}, ["measurements"]),
                ({"Time Step Control/Final Time": 3}, ["widen the span"])):
            with self.subTest(keys):
                self.assert_fails(self.run_deck(*settings(keys), deck=LINE, ranks=2), 2, *words)
