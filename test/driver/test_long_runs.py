"""Long runs from a tolerance: subdomains on their own clocks, with and without forgetting."""
import math

from harness import SCHUR, SEQUENTIAL, DriverTest, controlled_deck, settings


def tracking(rate="1"):
    """Nonlinear, and solved by sin t."""
    return f"cos(t) - ({rate})*(x - sin(t))*(1 + x^2)"


class LongRuns(DriverTest):
    def follow(self, deck, exact, error, keys=None, ranks=2):
        """Checks the states at 200 times against exact(t), and returns the summary."""
        span = deck["Time Step Control"]["Final Time"]
        deck["Output"] = {"Output Time List": [span * k / 200 for k in range(1, 201)]}
        run = self.solve("--output=rows.csv", *settings(keys or {}), deck=deck, ranks=ranks)
        rows = self.read_csv("rows.csv")[1]
        self.assertEqual(len(rows), 200)
        for t, *state in rows:
            for got, want in zip(state, exact(t)):
                self.assertAlmostEqual(got, want, delta=error * max(1, abs(want)), msg=t)
        return run.summary

    def assert_parallel(self, summary, work):
        self.assertEqual(summary["strategy"], "Nonlinear Schur", summary["strategy_reason"])
        self.assertLess(summary["critical_path_steps"], 0.1 * summary["steps"])
        self.assertLess(summary["total_steps"], work * summary["steps"])

    def test_a_problem_that_forgets_takes_little_more_than_one_sweep(self):
        for ranks in 1, 2, 3:
            deck = controlled_deck({"x": tracking()}, [0.0], 1e5, 1e-9)
            summary = self.follow(deck, lambda t: [math.sin(t)], 1e-8, ranks=ranks)
            self.assert_parallel(summary, 1.4)
            self.assertEqual(summary["stepper"], "Dormand-Prince 8")

    def test_a_stiff_one_does_too(self):
        deck = controlled_deck({"x": tracking("1e5")}, [0.0], 2e4, 1e-8)
        summary = self.follow(deck, lambda t: [math.sin(t)], 1e-5)
        self.assert_parallel(summary, 1.7)
        self.assertIn("Radau IIA", summary["stepper"])

    def test_the_method_follows_the_stiffness_both_ways(self):
        deck = controlled_deck({"x": tracking("1 + 1e6*max(sin(t/50), 0)^4")}, [0.0], 3e3, 1e-8)
        for keys in SEQUENTIAL, SCHUR:
            summary = self.follow(deck, lambda t: [math.sin(t)], 1e-5, keys)
            self.assertRegex(summary["stepper"], "Dormand-Prince 8 and Radau IIA")
            self.assertLess(summary["steps"], 1e5)  # Explicit steps alone would be 1e8.

    def test_a_meter_keeps_its_offset(self):
        deck = controlled_deck({"x": tracking(), "meter": "x^2"}, [0.0, 7.0], 1e5, 1e-9)
        self.assert_parallel(self.follow(
            deck, lambda t: [math.sin(t), 7 + t / 2 - math.sin(2 * t) / 4], 1e-8), 4)

    def test_a_rare_push_into_the_other_well_is_remembered(self):
        deck = controlled_deck(
            {"x": tracking(), "w": "w - w^3 + 2*exp(-((t - 12345)/20)^2)"}, [0.0, -1.0], 2e4, 1e-9)
        for keys in {}, SCHUR:
            self.follow(deck, lambda t: [math.sin(t), *([math.copysign(1, t - 12345)]
                                                        if abs(t - 12345) > 150 else [])],
                        1e-8, keys)

    def test_a_memory_that_begins_late_is_kept(self):
        # y follows 2 + sin t at first, and then holds what it had plus the integral of cos t.
        deck = controlled_deck({"y": "cos(t) - (t < 3000)*(y - 2 - sin(t)) + 1e-4*(t > 4000)"},
                               [2.0], 3e4, 1e-9)
        for keys in {}, SCHUR:
            self.follow(deck, lambda t: [2 + math.sin(t) + 1e-4 * max(t - 4000, 0)], 1e-6, keys)

    def test_a_slow_drift_is_not_lost_at_the_cuts(self):
        deck = controlled_deck({"x": tracking(), "w": "2e-10"}, [0.0, 1.0], 1e5, 1e-6)
        for keys in {}, SCHUR:
            final = self.solve(*settings(keys), deck=deck, ranks=2).summary["final_state"]
            self.assertAlmostEqual(final[1], 1 + 2e-5, delta=2e-6)

    def test_a_limit_cycle_keeps_its_phase(self):
        deck = controlled_deck({"x": "x*(1 - x^2 - y^2) - y", "y": "y*(1 - x^2 - y^2) + x"},
                               [1.0, 0.0], 5e3, 1e-10)
        summaries = [self.follow(deck, lambda t: [math.cos(t), math.sin(t)], 1e-6, keys)
                     for keys in ({}, SCHUR)]
        self.assertEqual([found["strategy"] for found in summaries],
                         ["Sequential", "Nonlinear Schur"])

    def test_chaos_is_found_out_cheaply(self):
        deck = controlled_deck({"x": "10*(y - x)", "y": "x*(28 - z) - y", "z": "x*y - 8/3*z"},
                               [1.0, 1.0, 1.0], 5e3, 1e-9)
        automatic, plain = (self.solve(*settings(keys), deck=deck, ranks=2).summary
                            for keys in ({}, SEQUENTIAL))
        self.assertEqual(automatic["sequential_steps"], automatic["steps"])
        self.assertLess(automatic["total_steps"], 1.15 * plain["total_steps"])

    def test_a_dae_runs_in_subdomains(self):
        deck = controlled_deck({"x": "cos(t) - (y - 2*sin(t))*(1 + x^2)", "y": "x + sin(t) - y"},
                               [0.0, 0.0], 2e4, 1e-8)
        deck["Problem"]["Mass Matrix"] = "1 0; 0 0"
        self.assert_parallel(
            self.follow(deck, lambda t: [math.sin(t), 2 * math.sin(t)], 1e-6, SCHUR), 2.5)

    def test_uneven_work_is_shared_evenly(self):
        # The frequency rises twentyfold.
        phase = "(t + t^2/1e3)"
        deck = controlled_deck({"x": f"(1 + t/500)*cos({phase}) - (x - sin({phase}))*(1 + x^2)"},
                               [0.0], 1e4, 1e-9)
        summary = self.follow(deck, lambda t: [math.sin(t + t * t / 1e3)], 1e-7)
        self.assertLess(summary["critical_path_steps"],
                        2 * summary["total_steps"] / summary["levels"][1] + 2000)

    def test_rows_stream_in_time_order_and_repeat_exactly(self):
        deck = controlled_deck({"x": tracking()}, [0.0], 2e4, 1e-9)
        keys = settings({"Nonlinear Solver/Maximum Window Steps": 20000})
        for name in "first.npy", "second.npy":
            summary = self.solve(*keys, f"--output={name}", deck=deck, ranks=3).summary
        rows = self.read_npy("first.npy")
        self.assertEqual(rows, self.read_npy("second.npy"))
        self.assertGreater(summary["windows"], 3)
        self.assertLess(summary["sequential_steps"], summary["steps"] / 2)
        self.assertEqual(len(rows), summary["steps"] + 1)
        self.assertTrue(all(a[0] < b[0] for a, b in zip(rows, rows[1:])))
        self.assertLess(max(abs(x - math.sin(t)) for t, x in rows), 1e-8)

    def test_a_given_grid_profits_from_forgetting(self):
        deck = controlled_deck({"x": tracking()}, [0.0], 2e4)
        keys = {"Time Step Control/Number of Time Steps": 400000,
                "Stepper/Stepper Type": "Dormand-Prince 5"}
        summary = self.follow(deck, lambda t: [math.sin(t)], 1e-7, keys)
        self.assert_parallel(summary, 1.5)
        self.assertEqual(summary["windows"], 1)
