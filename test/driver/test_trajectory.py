"""The rows of the trajectory file."""
import math
import os

from harness import DriverTest, equations_deck, lotka_volterra_deck, settings
from reference import backward_euler

OUTPUT = ("--output", "out.csv")
PARALLEL = {"Nonlinear Solver/Strategy": "Nonlinear Schur"}
WINDOWED = PARALLEL | {"Nonlinear Solver/Maximum Window Steps": 70}


class Trajectory(DriverTest):
    def assert_file_has(self, expected, name="out.csv"):
        header, rows = self.read_csv(name)
        self.assertEqual(header, "t,u,v")
        self.assert_rows_close(rows, expected)

    def test_has_every_step_once_on_any_number_of_ranks(self):
        for keys in (PARALLEL, WINDOWED, {"Nonlinear Solver/Strategy": "Sequential"}):
            for ranks in (1, 2, 3):
                with self.subTest(keys=keys, ranks=ranks):
                    self.solve(*OUTPUT, *settings(keys), ranks=ranks)
                    self.assert_file_has(backward_euler(1.0, 200))

    def test_ranks_may_outnumber_steps(self):
        self.solve(*OUTPUT, *settings(PARALLEL), deck=lotka_volterra_deck(0.02, 2), ranks=3)
        self.assert_file_has(backward_euler(0.02, 2))

    def test_megabytes_from_each_rank_arrive_in_order(self):
        self.solve(*OUTPUT, *settings(PARALLEL), deck=lotka_volterra_deck(3.0, 150000), ranks=3)
        self.assert_file_has(backward_euler(3.0, 150000))

    def test_an_interval_counts_across_windows_and_keeps_the_last_point(self):
        every = backward_euler(1.0, 200)
        for interval in (9, 50, 2**62):
            with self.subTest(interval):
                keys = WINDOWED | {"Output/Output Index Interval": interval}
                self.solve(*OUTPUT, *settings(keys), ranks=3)
                self.assert_file_has(every[:-1:interval] + every[-1:])

    def test_numbers_have_17_digits_and_equal_the_summary(self):
        summary = self.solve(*OUTPUT, *settings(PARALLEL), ranks=2).summary
        last = (self.directory / "out.csv").read_text().splitlines()[-1]
        values = [summary["final_time"], *summary["final_state"]]
        self.assertEqual(last, ",".join(f"{value:.17g}" for value in values))


class NumPy(DriverTest):
    def test_holds_the_numbers_of_the_csv_file(self):
        for name in ("out.csv", "out.NPY"):
            self.solve(f"--output={name}", *settings(WINDOWED), ranks=3)
        self.assertEqual(self.read_npy("out.NPY"), self.read_csv("out.csv")[1])
        self.assert_rows_close(self.read_npy("out.NPY"), backward_euler(1.0, 200))

    def test_cannot_go_to_a_device(self):
        (self.directory / "out.npy").symlink_to(os.devnull)
        self.assert_fails(self.run_deck("--output=out.npy"), 1, "number of rows")


class ListedTimes(DriverTest):
    def test_come_once_and_in_order_with_the_order_of_the_stepper(self):
        deck = equations_deck({"y": "cos(t)*y"}, [1.0], 2.0, 200)
        deck["Stepper"] = {"Stepper Type": "RK Explicit 4 Stage"}
        # 0.7 ends a window and 0.7051 lies in the first step of the next.
        ordered = [0.0, 0.7, 0.7051, 1.234, 2.0]
        for times, ranks in (("2, 0.7051, 0.7, 0, 0.7, 1.234", 3), (ordered, 1)):
            with self.subTest(times):
                deck["Output"] = {"Output Time List": times}
                self.solve(*OUTPUT, *settings(WINDOWED), deck=deck, ranks=ranks)
                self.assert_rows_close(self.read_csv("out.csv")[1],
                                       [[t, math.exp(math.sin(t))] for t in ordered])

    def test_leave_out_the_ends_and_work_under_error_control(self):
        deck = equations_deck({"y": "-y"}, [1.0], 1.0, 1) | {"Stepper": {}}
        deck["Time Step Control"] = {"Final Time": 5.0, "Maximum Relative Error": 1e-10,
                                     "Maximum Absolute Error": 1e-14}
        self.solve(*OUTPUT, "--set=Output/Output Time List=1.5", deck=deck, ranks=2)
        self.assert_rows_close(self.read_csv("out.csv")[1], [[1.5, math.exp(-1.5)]])

    def test_outside_the_span_are_refused(self):
        for time in ("-0.1", "1.5"):
            run = self.run_deck(*OUTPUT, f"--set=Output/Output Time List=0.5, {time}")
            self.assert_fails(run, 2, f"List: {time} is outside", "from 0 to 1")


class FailedSolve(DriverTest):
    def test_no_convergence_leaves_the_old_file_alone(self):
        (self.directory / "out.csv").write_text("old")
        keys = {"Nonlinear Solver/Strategy": "Newton-Schur", "Nonlinear Solver/Windows": "None",
                "Nonlinear Solver/Initial Guess": "Constant",
                "Nonlinear Solver/Maximum Iterations": 2}
        run = self.run_deck(*OUTPUT, *settings(keys), deck=lotka_volterra_deck(3.0, 500), ranks=3)
        self.assert_fails(run, 1, "no convergence in 2 iterations", "out.partial.csv")
        self.assertEqual((self.directory / "out.csv").read_text(), "old")
        converged = round(run.summary["final_time"] / 3.0 * 500)
        self.assertLess(converged, 500)
        self.assert_rows_close(self.read_csv("out.partial.csv")[1],
                               backward_euler(3.0, 500)[:converged + 1])

    def test_overflow_keeps_the_converged_part(self):
        # With no predators each step doubles the prey, which overflows after about 1020 steps.
        deck = lotka_volterra_deck(2000.0, 2000)
        deck["Problem"].update({"Parameters": {"alpha": 0.5, "beta": 0.0, "delta": 0.0},
                                "Initial State": [1.0, 0.0]})
        for strategy, ranks in (("Sequential", 1), ("Nonlinear Schur", 2)):
            with self.subTest(strategy):
                keys = {"Nonlinear Solver/Strategy": strategy, "Output/Output Index Interval": 300,
                        "Nonlinear Solver/Maximum Window Steps": 100}
                run = self.run_deck(*OUTPUT, *settings(keys), deck=deck, ranks=ranks)
                self.assert_fails(run, 1, "not finite", "out.partial.csv")
                self.assertEqual(self.files(), {"deck.xml", "summary.json", "out.partial.csv"})
                end = round(run.summary["final_time"])
                self.assertGreaterEqual(end, 400)
                self.assert_rows_close(self.read_csv("out.partial.csv")[1],
                                       [[t, 2.0**t, 0] for t in [*range(0, end, 300), end]])
