"""Where output goes, and what happens when it cannot go there."""
import json
import os
import stat
import unittest

from harness import DriverTest, lotka_volterra_deck, parse_csv

PARALLEL = "--set=Nonlinear Solver/Strategy=Nonlinear Schur"


class Paths(DriverTest):
    def test_a_name_in_the_deck_is_relative_to_the_deck_and_others_to_the_caller(self):
        deck = self.write_deck(lotka_volterra_deck() | {"Output": {"File": "a.csv"}}, "in/deck.xml")
        for options, name in (([], "in/a.csv"), (["--set=Output/File=a.csv"], "a.csv"),
                              (["--output=b.csv"], "b.csv")):
            with self.subTest(options):
                self.assertEqual(self.run_driver(deck, *options).status, 0)
                self.assertEqual(list(self.directory.rglob("*.csv")), [self.directory / name])
                (self.directory / name).unlink()

    def test_a_replaced_file_keeps_its_permissions(self):
        path = self.directory / "out.csv"
        path.write_text("old")
        path.chmod(0o640)
        self.solve("--output=out.csv")
        self.assertEqual(len(self.read_csv("out.csv")[1]), 201)
        self.assertEqual(stat.S_IMODE(path.stat().st_mode), 0o640)
        self.assertEqual(self.files(), {"deck.xml", "summary.json", "out.csv"})

    def test_a_link_is_followed_even_to_a_new_file(self):
        (self.directory / "data").mkdir()
        (self.directory / "data/link.csv").symlink_to("real.csv")
        self.solve("--output=data/link.csv")
        self.assertTrue((self.directory / "data/link.csv").is_symlink())
        self.assertEqual(len(self.read_csv("data/real.csv")[1]), 201)

    def test_a_named_pipe_is_written_in_place(self):
        os.mkfifo(self.directory / "pipe")
        with open(os.open(self.directory / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
            self.solve("--output=pipe", deck=lotka_volterra_deck(0.1, 10))
            self.assertEqual(len(parse_csv(pipe.read())[1]), 11)

    def test_standard_output_carries_only_the_data(self):
        run = self.solve("--output=/dev/stdout", PARALLEL, ranks=2)
        self.assertEqual(len(parse_csv(run.stdout)[1]), 201)
        self.assertIn("Converged", run.stderr)
        run = self.run_driver("deck.xml", "--summary=/dev/stdout")
        self.assertEqual(json.loads(run.stdout)["status"], "converged")

    def test_redirected_standard_output_is_appended_to(self):
        log = self.directory / "log"
        log.write_text("earlier\n")
        with log.open("a") as stdout:
            self.solve("--output=/dev/stdout", stdout=stdout)
        self.assertTrue(log.read_text().startswith("earlier\nt,u,v\n"))


class Unwritable(DriverTest):
    def test_a_trajectory_is_reported_before_the_solve(self):
        (self.directory / "folder").mkdir()
        (self.directory / "loop").symlink_to("loop")
        for path, ranks in (("absent/out.csv", 3), ("folder", 1), ("loop", 1), ("x" * 300, 1)):
            with self.subTest(path):
                run = self.run_deck("--output", path, ranks=ranks)
                self.assert_fails(run, 1, path)
                self.assertEqual(run.summary["windows"], 0)

    def test_a_summary_is_reported_before_the_solve(self):
        run = self.run_deck("--summary=absent/summary.json", "--output=out.csv", ranks=2)
        self.assert_fails(run, 1, "absent/summary.json", summary=False)
        self.assertEqual((run.stdout, self.files()), ("", {"deck.xml"}))

    @unittest.skipIf(os.geteuid() == 0, "root may write any file")
    def test_a_read_only_file_is_not_replaced(self):
        (self.directory / "out.csv").touch(mode=0o444)
        self.assert_fails(self.run_deck("--output=out.csv"), 1, "Permission denied")


@unittest.skipUnless(os.path.exists("/dev/full"), "needs /dev/full")
class FullDisk(DriverTest):
    def test_fails_the_trajectory_on_every_rank(self):
        record_status = ["sh", "-c", '"$@"; echo $? >> statuses', "sh"]
        run = self.run_deck("--output=/dev/full", PARALLEL, deck=lotka_volterra_deck(3.0, 200000),
                            ranks=3, wrapper=record_status)
        self.assertEqual((self.directory / "statuses").read_text().split(), ["1"] * 3)
        self.assertEqual(run.stderr.count("No space left"), 1, run.stderr)
        self.assertEqual(run.summary["status"], "failed")

    def test_fails_the_summary(self):
        run = self.run_deck("--summary=/dev/full", ranks=2)
        self.assert_fails(run, 1, "No space left", summary=False)

    def test_leaves_the_old_file_and_no_other(self):
        # The limit, 16 MB, is below the trajectory's size and above that of MPI's own files.
        (self.directory / "out.csv").write_text("old")
        run = self.run_deck("--output=out.csv", deck=lotka_volterra_deck(3.0, 500000),
                            wrapper=["sh", "-c", 'ulimit -f 32768; exec "$@"', "sh"])
        self.assert_fails(run, 1, "out.csv", "too large")
        self.assertEqual((self.directory / "out.csv").read_text(), "old")
        self.assertEqual(self.files(), {"deck.xml", "summary.json", "out.csv"})
