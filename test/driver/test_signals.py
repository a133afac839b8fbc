"""Long runs: their progress line, and what SIGINT and SIGTERM leave of them."""
import os
import pty
import select
import signal
import time

from harness import TIMEOUT_SECONDS, DriverTest, equations_deck, settings

STEPS = 2**40
KEYS = {"Nonlinear Solver/Strategy": "Nonlinear Schur", "Output/Output Index Interval": 1000,
        "Nonlinear Solver/Maximum Window Steps": 100000}


def endless_deck():
    """y equals t, which counts the steps."""
    return equations_deck({"y": "1"}, [0.0], float(STEPS), STEPS)


class Signals(DriverTest):
    def setUp(self):
        super().setUp()
        # Open MPI's default: the seconds from SIGTERM to SIGKILL.
        self.environment["OMPI_MCA_odls_base_sigkill_timeout"] = "1"

    def interrupt_when(self, is_ready, number):
        def interrupt(process):
            deadline = time.monotonic() + TIMEOUT_SECONDS
            while not is_ready() and process.poll() is None and time.monotonic() < deadline:
                time.sleep(0.01)
            process.send_signal(number)
        return interrupt

    def has_rows(self):
        try:
            return any(path.stat().st_size > 1000 for path in self.directory.glob("out.*.tmp"))
        except FileNotFoundError:  # the empty file with which the driver tries the folder
            return False

    def assert_counts_steps(self, rows):
        self.assertGreater(len(rows), 100)
        self.assert_rows_close(rows, [[1000.0 * k] * 2 for k in range(len(rows))])

    def test_the_finished_windows_are_kept_as_partial(self):
        (self.directory / "out.csv").write_text("old")
        for number, ranks in ((signal.SIGINT, 1), (signal.SIGTERM, 2)):
            with self.subTest(ranks):
                run = self.run_deck("--output=out.csv", *settings(KEYS), deck=endless_deck(),
                                    ranks=ranks, during=self.interrupt_when(self.has_rows, number))
                self.assertNotEqual(run.status, 0)
                self.assertEqual(run.summary["status"], "failed")
                self.assertRegex(run.summary["message"], f"(?s){number.name}.*out.partial.csv")
                rows = self.read_csv("out.partial.csv")[1]
                self.assert_counts_steps(rows)
                self.assertEqual(rows[-1], [run.summary["final_time"], *run.summary["final_state"]])
                self.assertEqual((self.directory / "out.csv").read_text(), "old")
                self.assertEqual(self.files(),
                                 {"deck.xml", "summary.json", "out.csv", "out.partial.csv"})

    def test_a_long_window_is_abandoned_before_the_launcher_kills_it(self):
        # Each step takes thousands of sines, so the only window would take many minutes.
        slow = " + ".join(f"sin({k}*t)" for k in range(1, 5000))
        deck = equations_deck({"y": slow}, [3.0], 1.0, 10**7)
        keys = {"Nonlinear Solver/Strategy": "Sequential",
                "Nonlinear Solver/Maximum Window Steps": 10**7}
        for ranks in (1, 2):
            with self.subTest(ranks):
                def interrupt(process):
                    process.stdout.readline()
                    process.send_signal(signal.SIGTERM)

                run = self.run_deck("--output=out.npy", *settings(keys), deck=deck, ranks=ranks,
                                    during=interrupt)
                self.assertNotEqual(run.status, 0)
                self.assertRegex(run.summary["message"], "SIGTERM.*within a window")
                self.assertEqual((run.summary["final_time"], run.summary["final_state"]), (0, [3]))
                self.assertEqual(self.read_npy("out.partial.npy"), [])
                self.assertEqual(self.files(), {"deck.xml", "summary.json", "out.partial.npy"})

    def test_a_terminal_shows_progress(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        shown = bytearray()

        def has_progress():
            if select.select([screen], [], [], 0)[0]:
                shown.extend(os.read(screen, 4096))
            return b" s" in shown

        run = self.run_deck(*settings(KEYS), deck=endless_deck(), stderr=terminal,
                            during=self.interrupt_when(has_progress, signal.SIGINT))
        self.assertEqual(run.status, 1)
        self.assertRegex(shown.decode(), r"\r  0%  t = [1-9]\S* of 1.09951e\+12 after \d+ s")
