"""Where output goes, and what happens when it cannot go there."""
import json
import os
import stat
import unittest

from harness import DriverTest, equations_deck, lotka_volterra_deck, parse_csv, with_problem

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


class Inputs(DriverTest):
    """No run changes a file that its deck reads."""

    TABLE = "t,y\n0,1\n1,0.5\n2,0.25\n"
    MATRIX = "%%MatrixMarket matrix array real general\n1 1\n2\n"

    def deck_reading(self, data, kind="input"):
        """Writes the file `data` and a deck that reads it."""
        decay = equations_deck({"x": "-x"}, [1.0], 2.0, 8)
        decks = {"input": with_problem(decay, Inputs={"y": {"File": data}}),
                 "matrix": decay | {"Problem": {"Type": "Matrix Market", "Stiffness File": data}}}
        (self.directory / data).write_text(self.MATRIX if kind == "matrix" else self.TABLE)
        return self.write_deck(decks[kind])

    def assert_changes_nothing(self, arguments, *words, ranks=1):
        def contents():
            return {name: (self.directory / name).read_bytes() for name in self.files()}

        with self.subTest(arguments):
            before = contents()
            self.assert_fails(self.run_driver(*arguments, ranks=ranks), 2, *words, summary=False)
            self.assertEqual(contents(), before)

    def test_no_output_takes_the_name_of_one(self):
        for data, option in (("in", "--summary=in"), ("in", "--output=./in"),
                             ("in.svg", "--set=Output/Plot File=in.svg"),
                             ("o.partial.csv", "--output=o.csv"),
                             ("o.partial.svg", "--set=Output/Plot File=o.svg")):
            for kind in "input", "matrix":
                self.assert_changes_nothing([self.deck_reading(data, kind), option], data,
                                            "that the deck reads")

    def test_nor_that_of_the_deck(self):
        deck = self.write_deck(lotka_volterra_deck(), "o.partial.txt")
        self.assert_changes_nothing([deck, "--output=o.txt"], "also the deck", ranks=2)
        self.assert_changes_nothing([deck, "--summary", deck], "not of a deck")

    def test_nor_reaches_one_through_a_link(self):
        deck = self.deck_reading("o.partial.csv")
        (self.directory / "o.csv").touch()
        (self.directory / "to-output").symlink_to("o.csv")
        (self.directory / "to-input").symlink_to("o.partial.csv")
        os.link(self.directory / "o.partial.csv", self.directory / "hard")
        for options in (["--output=to-output"], ["--output=to-input"], ["--summary=to-input"],
                        ["--output=hard"],
                        ["--output=o.csv", "--set=Problem/Inputs/y/File=to-input"]):
            self.assert_changes_nothing([deck, *options], "that the deck reads")
        self.assert_changes_nothing([deck, "--summary=to-input", "--nope"], "not written")

    def test_the_summary_of_invalid_input_replaces_none(self):
        deck = self.deck_reading("in")
        self.assert_changes_nothing([deck, "--summary=in", "--nope"], "--nope", "not written")
        (self.directory / "broken").write_text((self.directory / deck).read_text()[:-5])
        for arguments in ([], ["absent.xml"], ["broken"], [deck, "--print-deck"],
                          [deck, "--set=Nonsense"], [deck, "--set=Problem/Right-Hand Side/x=("],
                          [deck, "--set=Problem/Inputs/y/File=absent.csv"]):
            self.assert_changes_nothing([*arguments, "--summary=in"], '"in"', "not written")
        self.assert_changes_nothing(["--summary=broken"], "No deck", "not written", ranks=2)


class Summary(DriverTest):
    def status_after(self, *options):
        self.run_driver(self.write_deck(lotka_volterra_deck()), "--summary=s.json", *options)
        return json.loads((self.directory / "s.json").read_bytes())["status"]

    def test_of_invalid_input_replaces_an_empty_file_or_an_earlier_summary(self):
        (self.directory / "s.json").touch()
        self.assertEqual(self.status_after("--nope"), "invalid input")
        self.assertEqual(self.status_after(), "converged")
        self.assertEqual(self.status_after("--set=Nonsense"), "invalid input")

    def test_of_valid_input_replaces_any_file_that_is_not_read(self):
        (self.directory / "s.json").write_text("old")
        self.assertEqual(self.status_after(), "converged")

    def test_cannot_share_the_name_of_a_partial_file(self):
        run = self.run_deck("--output=o.csv", "--summary=o.partial.csv")
        self.assert_fails(run, 2, "partial trajectory", "also the summary", summary=False)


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
