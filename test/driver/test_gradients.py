"""Responses and their gradients in decks, against closed forms."""
import math

from harness import (SCHUR, DriverTest, controlled_deck, equations_deck, lotka_volterra_deck,
                     settings, with_problem)


def asking(deck, parameters, **response):
    """With these `parameters`, and the gradient by all that are numbers."""
    names = [name for name, value in parameters.items() if not isinstance(value, str)]
    return with_problem(deck, Parameters=parameters) | {
        "Response": {key.replace("_", " "): value for key, value in response.items()},
        "Sensitivity": {"Parameters": ", ".join(names)}}


DECAY = asking(controlled_deck({"x": "-k*x"}, [3.0], 2.0, 1e-11), {"k": 0.5}, Final="x")


class Gradients(DriverTest):
    def assert_response(self, deck, exact, tolerance=1e-7):
        """`exact` takes the parameters by name; its gradient comes from differences."""
        at = {name: deck["Problem"]["Parameters"][name]
              for name in deck["Sensitivity"]["Parameters"].split(", ")}
        slopes = [(exact(**at | {name: value + 1e-6}) - exact(**at | {name: value - 1e-6})) / 2e-6
                  for name, value in at.items()]
        for method, keys, ranks in (("Adjoint", {}, 1), ("Forward", SCHUR, 2)):
            summary = self.solve(*settings(keys | {"Sensitivity/Method": method}), deck=deck,
                                 ranks=ranks).summary
            self.assertEqual(list(summary["gradient"]), list(at))
            self.assert_rows_close([[summary["response"], *summary["gradient"].values()]],
                                   [[exact(**at), *slopes]], tolerance)
        return summary

    def test_all_three_terms_add_up(self):
        deck = DECAY | {"Response": {"Integrand": "k*x", "Final": "x^2", "At Times": "t*x",
                                     "Times": [1.5, 0.25]}}
        summary = self.assert_response(deck, lambda k: 3 - 3 * math.exp(-2 * k) + 9 * math.exp(
            -4 * k) + sum(3 * t * math.exp(-k * t) for t in (1.5, 0.25)))
        self.assert_rows_close([summary["final_state"]], [[3 / math.e]])
        self.assertEqual((summary["variables"], summary["warning"]), (["x"], ""))

    def test_it_is_that_of_the_discrete_solution(self):
        deck = asking(equations_deck({"x": "-k*x"}, [3.0], 2.0, 4), {"k": 0.5}, Final="x")
        summary = self.assert_response(deck, lambda k: 3 / (1 + k / 2)**4, 1e-9)
        self.assert_rows_close([summary["initial_state_gradient"]], [[1.25**-4]], 1e-12)

    def test_the_integral_is_under_error_control(self):
        deck = asking(controlled_deck({"x": "0"}, [1.0], 10.0, 1e-10), {"w": 20.0},
                      Integrand="x*cos(w*t)")
        self.assert_response(deck, lambda w: math.sin(10 * w) / w, 1e-6)

    def test_constant_expressions_follow_their_parameters(self):
        deck = asking(with_problem(controlled_deck({"x": "-rate*x"}, [0.0], 2.0, 1e-11),
                                   Initial_State="a^2", Mass_Matrix="m"),
                      {"a": 1.5, "m": 3.0, "rate": "2*a"}, Integrand="x")
        summary = self.assert_response(deck, lambda a, m: a * m / 2 * (1 - math.exp(-4 * a / m)))
        printed = self.run_driver("deck.xml", "--print-deck").stdout
        (self.directory / "printed.yaml").write_text(printed, encoding="utf-8")
        again = self.run_driver("printed.yaml", "--summary=summary.json").summary
        self.assertEqual(again["status"], "converged")
        self.assert_rows_close([again["gradient"].values()], [summary["gradient"].values()])

    def test_a_dae_has_one(self):
        deck = asking(with_problem(controlled_deck({"x": "-y", "y": "y - k*x"}, [0.0], 2.0, 1e-11),
                                   Initial_State="1, k", Mass_Matrix="1 0; 0 0"),
                      {"k": 0.7}, Integrand="y", Final="y")
        self.assert_response(deck, lambda k: 1 + (k - 1) * math.exp(-2 * k))

    def test_a_switch_in_time_moves(self):
        deck = asking(controlled_deck({"x": "(t < off ? a : 0) - x"}, [0.0], 3.0, 1e-11),
                      {"off": 1.3, "a": 2.0}, Final="x")
        self.assert_response(deck, lambda off, a: a * (math.exp(off) - 1) * math.exp(-3), 1e-6)
        given = self.solve("--set=Time Step Control/Number of Time Steps=50", deck=deck)
        self.assertIn("Given steps do not follow that", given.summary["warning"])

    def test_a_switch_that_meets_others_keeps_its_own_jump(self):
        deck = controlled_deck({"x": "(t > a) + 3*(t < b) + 5*(t > 2) - x"}, [0.0], 5.0, 1e-11)
        self.assert_response(
            asking(deck, {"a": 2.0, "b": 2.0}, Final="x"),
            lambda a, b: 6 - math.exp(-5) * (math.exp(a) - 3 * math.exp(b) + 3 + 5 * math.exp(2)),
            1e-5)

    def test_events_and_switches_at_one_time_move_each_by_itself(self):
        def exact(a, b, c):
            return 1 + math.exp(-3) * (math.exp(a) + 2 * math.exp(b) + 4 * math.e - math.exp(c))

        deck = with_problem(controlled_deck({"x": "(t > c) - x"}, [0.0], 3.0, 1e-11), Events={
            name: {"Times": time, "Set": {"x": f"x + {dose}"}}
            for name, time, dose in (("first", "a", 1), ("second", "b", 2), ("fixed", "1", 4))})
        self.assert_response(asking(deck, dict.fromkeys("abc", 1.0), Final="x"), exact, 1e-6)

    def test_a_firing_moves_with_the_reset_that_causes_it(self):
        deck = with_problem(controlled_deck({"x": "-x", "y": "x - y"}, [0.0, 0.0], 3.0, 1e-11),
                            Events={"dose": {"Times": "s, r", "Set": {"x": "x + d"}},
                                    "spill": {"When": "x > 3", "Direction": "Rising",
                                              "Set": {"x": "x/2"}}})
        self.assert_response(
            asking(deck, {"s": 1.0, "r": 1.5, "d": 2.0}, Final="x"),
            lambda s, r, d: d * (1 + math.exp(s - r)) / 2 * math.exp(r - 3), 1e-6)

    def test_each_firing_of_a_repeated_time_moves_by_itself(self):
        deck = with_problem(controlled_deck({"x": "-x"}, [0.0], 3.0, 1e-11),
                            Events={"dose": {"Times": "s, r", "Set": {"x": "x + 1"}}})
        self.assert_response(asking(deck, {"s": 1.0, "r": 1.0}, Final="x"),
                             lambda s, r: math.exp(s - 3) + math.exp(r - 3), 1e-6)

    def test_differences_find_the_scale_of_a_reset(self):
        deck = with_problem(controlled_deck({"c": "-k*c", "n": "0"}, [0.0], 2.0, 1e-11),
                            Initial_State="1 + a, 1e9",
                            Events={"bind": {"Times": "1", "Set": {"c": "c/(1 + c) + d"}}})
        self.assert_response(asking(deck, {"k": 0.5, "a": 1e-12, "d": 1e-13}, Final="c"),
                             lambda k, a, d: (1 / (1 + math.exp(k) / (1 + a)) + d) * math.exp(-k))

    def test_a_switch_moves_far_from_time_zero(self):
        deck = asking(controlled_deck({"x": "(t > 1e9 + a) - x"}, [0.0], 1e9 + 5), {"a": 2.0},
                      Final="x")
        deck["Time Step Control"]["Initial Time"] = 1e9
        self.assert_response(deck, lambda a: 1 - math.exp(a - 5), 1e-4)

    def test_a_stiff_solution_at_rest_has_one(self):
        deck = asking(controlled_deck({"x": "1e4*(b - x)"}, [1.0], 10.0), {"b": 1.0}, Final="x")
        self.assert_response(deck, lambda b: b)

    def test_a_bounce_moves(self):
        def height(g, e):
            since, speed = 2 - math.sqrt(2 / g), e * math.sqrt(2 * g)
            return since * (speed - g * since / 2)

        deck = with_problem(controlled_deck({"h": "v", "v": "-g"}, [1.0, 0.0], 2.0, 1e-11), Events={
            "bounce": {"When": "h", "Direction": "Falling", "Set": {"v": "-e*v"}}})
        self.assert_response(asking(deck, {"g": 2.0, "e": 0.8}, Final="h"), height, 1e-6)

    def test_a_jump_with_the_state_is_right_as_a_condition_and_as_an_event(self):
        deck = asking(controlled_deck({"x": "x < level ? a : 3"}, [0.0], 2.0, 1e-11),
                      {"level": 1.0, "a": 2.0}, Final="x")
        self.assert_response(deck, lambda level, a: level + 3 * (2 - level / a), 1e-6)
        deck = with_problem(deck, Variables="x, over", Initial_State=[0.0, 0.0], Events={
            "passes": {"When": "x - level", "Set": {"over": "1"}}})
        deck["Problem"]["Right-Hand Side"] = {"x": "over < 0.5 ? a : 3", "over": "0"}
        summary = self.assert_response(deck, lambda level, a: level + 3 * (2 - level / a), 1e-6)
        self.assertEqual(summary["warning"], "")

    def test_a_kink_is_not_warned_of(self):
        deck = asking(controlled_deck({"x": "max(x, a)"}, [0.0], 2.0, 1e-11), {"a": 2.0}, Final="x")
        self.assertEqual(self.assert_response(deck, lambda a: a * math.e, 1e-6)["warning"], "")

    def test_the_adjoint_keeps_its_digits_where_the_problem_is_very_stiff(self):
        deck = controlled_deck({"a": "-k*a + 1e4*b*c", "b": "k*a - 1e4*b*c - 3e7*b^2",
                                "c": "3e7*b^2"}, [1.0, 0.0, 0.0], 4e7, 1e-12)
        adjoint, forward = (self.solve(
            f"--set=Sensitivity/Method={method}", *settings(SCHUR), ranks=2,
            deck=asking(deck, {"k": 0.04}, Integrand="c")).summary["gradient"]["k"]
            for method in ("Adjoint", "Forward"))
        self.assertAlmostEqual(adjoint / forward, 1, delta=1e-9)
        self.assertAlmostEqual(adjoint / 7.6842e5, 1, delta=1e-3)  # as SUNDIALS's example prints

    def test_an_input_drives_it(self):
        (self.directory / "rain.csv").write_text("t,rain\n0,0\n1,2\n2,0\n", encoding="utf-8")
        deck = with_problem(controlled_deck({"x": "a^2*rain"}, [0.0], 2.0),
                            Inputs={"rain": {"File": "rain.csv"}})
        self.assert_response(asking(deck, {"a": 3.0}, Final="x"), lambda a: 2 * a * a)

    def test_a_large_system_has_one(self):
        deck = controlled_deck({f"x{i}": f"-k*x{i}/{i + 1}" for i in range(80)}, [1.0] * 80, 1.0,
                               1e-10)
        self.assert_response(asking(deck, {"k": 2.0}, Integrand="x1", Final="x79"),
                             lambda k: 2 / k * (1 - math.exp(-k / 2)) + math.exp(-k / 80))

    def test_a_compiled_model_has_one(self):
        deck = with_problem(lotka_volterra_deck(), Parameters={"Alpha": 2.5}) | {
            "Response": {"Final": "u"}, "Sensitivity": {"Parameters": "beta"}}
        summary = self.solve(deck=deck).summary
        up, down = (self.solve(f"--set=Problem/Parameters/beta={beta}", deck={
            key: deck[key] for key in ("Problem", "Time Step Control", "Stepper")}
        ).summary["final_state"][0]
            for beta in (0.20001, 0.19999))
        self.assert_rows_close([[summary["response"], summary["gradient"]["beta"]]],
                               [[(up + down) / 2, (up - down) / 2e-5]], 1e-6)

    def test_the_trajectory_has_no_column_for_the_integral(self):
        deck = DECAY | {"Response": {"Integrand": "x"}, "Sensitivity": {}}
        run = self.solve("--output=x.csv", deck=deck)
        self.assertEqual(self.read_csv("x.csv")[0], "t,x")
        self.assertAlmostEqual(run.summary["response"], 6 - 6 / math.e, delta=1e-9)
        self.assertEqual(run.summary["gradient"], {})
        self.assertIn("Response R = 3.79272", run.stdout)

    def test_a_derivative_that_is_not_finite_fails_the_run(self):
        deck = asking(controlled_deck({"x": "sqrt(a)"}, [1.0], 1.0), {"a": 0.0}, Final="x")
        run = self.run_deck(deck=deck, ranks=2)
        self.assert_fails(run, 1, "not finite")
        self.assertIsNone(run.summary["response"])

    def test_mistakes_are_named(self):
        for keys, words in (
                ({"Sensitivity/Parameters": "kk"}, ['did you mean "k"']),
                ({"Sensitivity/Parameters": "k, k"}, ["twice"]),
                ({"Sensitivity/Parameters": "x"}, ["is a variable"]),
                ({"Response/Final": ""}, ["nothing to differentiate"]),
                ({"Response/Integrand": "y"}, ["Response/Integrand", '"y"']),
                ({"Response/At Times": "x"}, ['"Times"']),
                ({"Time Step Control/Final Time": "1/k"}, ["Time Step Control"]),
                ({"Problem/Parameters/j": "2*k", "Sensitivity/Parameters": "j, k"}, ['"j"'])):
            with self.subTest(keys):
                self.assert_fails(self.run_deck(*settings(keys), deck=DECAY), 2, *words)
