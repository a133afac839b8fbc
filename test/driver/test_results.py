"""What a solve gives: the final state, the summary and the report at the terminal."""
from harness import DriverTest, lotka_volterra_deck, settings
from reference import backward_euler

SUMMARY_FIELDS = {
    "status", "message", "final_time", "final_state", "steps", "ranks", "device", "strategy",
    "strategy_reason", "levels", "nonlinear_iterations", "linear_iterations", "windows",
    "sequential_steps", "critical_path_steps", "simd_width", "solve_seconds", "variables",
    "stepper", "inner_iterations", "error_estimate", "spatial_solves", "critical_path_solves",
    "factorizations", "total_steps", "outputs", "final_outputs", "event_counts", "event_times",
    "warning", "response", "gradient", "initial_state_gradient", "fitted", "standard_errors",
    "sum_of_squares", "period", "period_gradient", "floquet_multipliers", "stability"}
TWO_LEVELS = {"Hierarchy/Levels": 2, "Hierarchy/Coarsening Ratio": 10,
              "Nonlinear Solver/Strategy": "Nonlinear Schur", "Nonlinear Solver/Windows": "None"}
MANY_WINDOWS = {"Nonlinear Solver/Strategy": "Newton-Schur",
                "Nonlinear Solver/Maximum Window Steps": 50}


class Results(DriverTest):
    def test_every_strategy_equals_backward_euler(self):
        expected = backward_euler(3.0, 1000)[-1][1:]
        for strategy in ("Sequential", "Newton-Schur", "Nonlinear Schur"):
            for ranks in (1, 2, 3):
                with self.subTest(strategy=strategy, ranks=ranks):
                    summary = self.solve(f"--set=Nonlinear Solver/Strategy={strategy}",
                                         deck=lotka_volterra_deck(3.0, 1000), ranks=ranks).summary
                    self.assert_rows_close([summary["final_state"]], [expected])
                    self.assertEqual((summary["strategy"], summary["ranks"]), (strategy, ranks))

    def test_the_deck_sets_parameters_state_and_time_span(self):
        parameters = {"alpha": 1.5, "beta": 0.5, "gamma": 0.75, "delta": 0.25}
        deck = lotka_volterra_deck(1.0, 300)
        deck["Problem"].update({"Parameters": parameters, "Initial State": [4.0, 2.0]})
        deck["Time Step Control"]["Initial Time"] = -1.0
        expected = backward_euler(1.0, 300, initial_time=-1.0, state=(4.0, 2.0), **parameters)
        self.assert_rows_close([self.solve(deck=deck).summary["final_state"]], [expected[-1][1:]])

    def test_set_overrides_and_adds_keys_and_the_last_one_wins(self):
        run = self.solve("--set", "Time Step Control/Number of Time Steps=7",
                         "--set", "Time Step Control/Number of Time Steps=120",
                         "--set=Problem/Parameters/gamma=1", "--set=Problem/Initial State={5, 20}")
        expected = backward_euler(1.0, 120, state=(5.0, 20.0), gamma=1.0)
        self.assert_rows_close([run.summary["final_state"]], [expected[-1][1:]])


class Summary(DriverTest):
    def test_describes_the_solve(self):
        summary = self.solve(*settings(TWO_LEVELS), ranks=2).summary
        self.assertEqual(set(summary), SUMMARY_FIELDS)
        known = {"final_time": 1.0, "steps": 200, "levels": [200, 20], "windows": 1,
                 "sequential_steps": 0, "linear_iterations": 0, "strategy_reason": "",
                 "variables": ["u", "v"], "stepper": "Backward Euler", "inner_iterations": [],
                 "error_estimate": None}
        self.assertEqual({field: summary[field] for field in known}, known)
        for field in ("nonlinear_iterations", "critical_path_steps", "simd_width", "solve_seconds"):
            self.assertGreater(summary[field], 0, field)

    def test_gives_the_error_estimate_and_the_inner_iterations(self):
        deck = lotka_volterra_deck()
        nested = {"Hierarchy/Levels": 3, "Nonlinear Solver/Schur Level": 2}
        run = self.solve(*settings(TWO_LEVELS | nested), deck=deck)
        self.assertIn(f"{run.summary['inner_iterations'][0]} iterations on level 1", run.stdout)
        deck["Time Step Control"] = {"Final Time": 1.0, "Maximum Relative Error": 1e-6}
        run = self.solve(deck=deck)
        self.assertTrue(0 < run.summary["error_estimate"] <= 1)
        self.assertIn(f"Local error {run.summary['error_estimate']:.2g}", run.stdout)

    def test_says_why_a_strategy_was_chosen(self):
        summary = self.solve().summary
        self.assertNotEqual(summary["strategy"], "Automatic")
        self.assertTrue(summary["strategy_reason"])

    def test_has_every_field_when_nothing_was_solved(self):
        summary = self.run_deck("--nonsense").summary
        self.assertEqual(set(summary), SUMMARY_FIELDS)
        self.assertEqual((summary["final_time"], summary["final_state"]), (None, []))

    def test_is_valid_json_when_the_message_is_not_utf8(self):
        self.assert_fails(self.run_deck("--caf\udce9"), 2, "--caf")


class Terminal(DriverTest):
    def test_shows_the_run_once(self):
        run = self.solve(*settings(TWO_LEVELS), ranks=3)
        for text in ("3 ranks", "Nonlinear Schur", "200 > 20", "SIMD width", "residual",
                     f"u = {run.summary['final_state'][0]:.12g}", "Converged in"):
            self.assertEqual(run.stdout.count(text), 1, f"{text} in {run.stdout}")
        self.assertNotIn("timeschur:", run.stderr)

    def test_verbosity_none_is_silent_and_low_has_no_table(self):
        self.assertEqual(self.solve("--set=Output/Verbosity=None").stdout, "")
        low = self.solve("--set=Output/Verbosity=Low", *settings(TWO_LEVELS)).stdout
        self.assertIn("Converged in", low)
        self.assertNotIn("residual", low)

    def test_many_windows_fit_a_screen_unless_verbosity_is_high(self):
        deck = lotka_volterra_deck(3.0, 2000)
        short = self.solve(*settings(MANY_WINDOWS), deck=deck)
        whole = self.solve(*settings(MANY_WINDOWS), "--set=Output/Verbosity=High", deck=deck)
        self.assertGreaterEqual(short.summary["windows"], 40)
        self.assertLess(len(short.stdout.splitlines()), 30)
        self.assertGreater(len(whole.stdout.splitlines()), whole.summary["nonlinear_iterations"])

    def test_timers_are_printed_once(self):
        stdout = self.solve("--timers", ranks=2).stdout
        self.assertEqual(stdout.count("TimeSchur::Driver::solve"), 1, stdout)
