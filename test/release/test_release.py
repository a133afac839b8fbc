"""Decks, command lines and files of earlier releases keep working and keep their meaning.

The results in data/ were written by the driver of 0.1.0, and those in data/0.2.0/ by that of 0.2.0,
so never regenerate them. Later releases may add keys and fields. They may also change the wording,
the counts of iterations and windows, what "Automatic" chooses, and how error control reaches its
tolerance; none of that is compared.
"""
import json
import os
import re
import shutil
import unittest
from pathlib import Path
from xml.etree import ElementTree

from harness import ROOT, SCHUR, DriverTest, settings

DATA = Path(__file__).resolve().parent / "data"
SUMMARY = "--summary=summary.json"
CAN_FIT = "TIMESCHUR_LACKS_ROL" not in os.environ

ALWAYS_FIXED = ["status", "final_time", "variables"]
FIXED_ON_A_GRID = ALWAYS_FIXED + ["steps", "stepper", "error_estimate"]
FIXED_BY_A_STRATEGY = FIXED_ON_A_GRID + ["strategy", "strategy_reason", "sequential_steps"]
# For each deck, the fields of the summary whose values it determines, besides the final state.
DECKS = {"predators.xml": FIXED_BY_A_STRATEGY + ["levels"],
         "sparse.yaml": FIXED_BY_A_STRATEGY + ["levels"],
         "equations.yaml": FIXED_BY_A_STRATEGY,
         "loose.yaml": FIXED_BY_A_STRATEGY,
         "printed.yaml": FIXED_ON_A_GRID,  # from --print-deck, so it sets every key
         "controlled.yaml": ALWAYS_FIXED}
ITEM_TYPES = {"final_state": float, "variables": str, "levels": int, "inner_iterations": int,
              "outputs": str, "final_outputs": float, "initial_state_gradient": float}

# Of 0.2.0: the fields that every deck determines exactly, and those that it does to a tolerance.
EXACT = ["status", "variables", "outputs", "event_counts", "stability"]
FOUND = ["event_times", "response", "gradient", "initial_state_gradient", "fitted", "period",
         "period_gradient", "floquet_multipliers"]
AT_THE_END = ["final_time", "final_state", "final_outputs"]
# Errors add up under error control, and gradients are exact across an event only to about 1e-8.
# A fit ends within a tenth of a standard error, which here is 3e-5 of a value.
TOLERANCES = {"inputs": 1e-8, "dae": 1e-8, "system": 1e-8, "gradient": 1e-8, "periodic": 1e-8,
              "tempus": 1e-8, "events": 1e-6, "orbit": 1e-6, "fit": 1e-4,
              "printed": 1e-6}  # from --print-deck, with its one file name made relative


def stored(name):
    return json.loads((DATA / name).read_bytes())


def numbers(value, path=""):
    """The numbers in a part of a summary, by their paths."""
    if not isinstance(value, (dict, list)):
        return {} if value is None else {path: value}
    if isinstance(value, list) and path.startswith("/floquet_multipliers/"):
        return {path: complex(*value)}
    return {inner: number
            for key, item in (value.items() if isinstance(value, dict) else enumerate(value))
            for inner, number in numbers(item, f"{path}/{key}").items()}


class ReleaseTest(DriverTest):
    """Runs beside a copy of the stored files, which are in old/."""

    def setUp(self):
        super().setUp()
        shutil.copytree(DATA, self.directory / "old")

    def succeed(self, *arguments, **how):
        run = self.run_driver(*arguments, **how)
        self.assertEqual(run.status, 0, run.stderr)
        return run

    def assert_same_csv(self, new, old, tolerance=1e-8):
        (header, rows), (old_header, old_rows) = self.read_csv(new), self.read_csv(old)
        self.assertEqual(header, old_header)
        self.assert_rows_close(rows, old_rows, tolerance)
        self.assert_rows_close([row[:1] for row in rows], [row[:1] for row in old_rows], 1e-14)

    def assert_has_the_fields(self, summary, old):
        for field, value in old.items():
            self.assertIs(type(summary[field]), type(value), field)
        for field, kind in ITEM_TYPES.items():
            self.assertLessEqual(set(map(type, summary[field])), {kind}, field)


class Decks(ReleaseTest):
    def assert_gives_its_stored_results(self, deck, *options, ranks=1):
        name = Path(deck).stem
        # Error control bounds each step's error by 1e-8, and those add up.
        tolerance = 1e-6 if name == "controlled" else 1e-8
        old = stored(f"{name}.json")
        summary = self.succeed(f"old/{deck}", SUMMARY, "--output=new.csv", *options,
                               ranks=ranks).summary
        self.assert_has_the_fields(summary, old)
        self.assertEqual({field: summary[field] for field in DECKS[deck]},
                         {field: old[field] for field in DECKS[deck]})
        self.assertEqual(summary["ranks"], ranks)
        self.assert_rows_close([summary["final_state"]], [old["final_state"]], tolerance)
        self.assert_same_csv("new.csv", f"old/{name}.csv", tolerance)

    def test_give_their_stored_summaries_and_trajectories(self):
        for deck in DECKS:
            with self.subTest(deck):
                self.assert_gives_its_stored_results(deck)

    def test_give_the_same_on_several_ranks(self):
        self.assert_gives_its_stored_results("predators.xml", ranks=3)
        self.assert_gives_its_stored_results("sparse.yaml", "--set=Hierarchy/Ranks in Space=2",
                                             ranks=2)

    def test_give_their_stored_numpy_files(self):
        for deck in "predators.xml", "sparse.yaml":
            with self.subTest(deck):
                self.succeed(f"old/{deck}", "--output=new.npy")
                self.assert_rows_close(self.read_npy("new.npy"),
                                       self.read_npy(f"old/{Path(deck).stem}.npy"))

    def test_name_their_output_files_relative_to_themselves(self):
        deck = self.directory / "old/controlled.yaml"
        with deck.open("a", encoding="utf-8") as text:
            text.write("  File: new.csv\n  Plot File: new.svg\n")
        self.succeed("old/controlled.yaml")
        self.assert_same_csv("old/new.csv", "old/controlled.csv", 1e-6)
        self.assertRegex(ElementTree.parse(self.directory / "old/new.svg").getroot().tag, "svg$")


class DecksOfTheSecondRelease(ReleaseTest):
    def assert_fields_close(self, summary, old, fields, tolerance):
        got, want = (numbers({field: each[field] for field in fields}) for each in (summary, old))
        self.assertEqual(list(got), list(want))
        for path, number in want.items():
            self.assertAlmostEqual(got[path], number, delta=tolerance * abs(number), msg=path)

    def assert_gives_its_stored_results(self, name, *options, ranks=1):
        old, tolerance = stored(f"0.2.0/{name}.json"), TOLERANCES[name]
        summary = self.succeed(f"old/0.2.0/{name}.yaml", SUMMARY, "--output=new.csv", *options,
                               ranks=ranks).summary
        self.assert_has_the_fields(summary, old)
        exact = EXACT + ([] if name in ("events", "orbit") else ["stepper"])
        self.assertEqual({field: summary[field] for field in exact},
                         {field: old[field] for field in exact})
        self.assert_fields_close(summary, old, FOUND, tolerance)
        # Where a fit ends moves these in the third digit.
        self.assert_fields_close(summary, old, ["standard_errors", "sum_of_squares"], 1e-2)
        if name != "orbit":  # It may start anywhere.
            self.assert_fields_close(summary, old, AT_THE_END, tolerance)
            self.assert_same_csv("new.csv", f"old/0.2.0/{name}.csv", tolerance)

    def test_give_their_stored_summaries_and_trajectories(self):
        for name in (name for name in TOLERANCES if CAN_FIT or name != "fit"):
            with self.subTest(name):
                self.assert_gives_its_stored_results(name)

    def test_give_the_same_on_several_ranks(self):
        for name in "events", "gradient", "periodic":
            with self.subTest(name):
                self.assert_gives_its_stored_results(name, *settings(SCHUR), ranks=2)
        self.assert_gives_its_stored_results("system", "--set=Hierarchy/Ranks in Space=2", ranks=2)

    def test_give_the_same_gradient_by_each_method(self):
        for method in "Adjoint", "Forward":
            with self.subTest(method):
                self.assert_gives_its_stored_results("gradient",
                                                     f"--set=Sensitivity/Method={method}")

    @unittest.skipUnless(CAN_FIT, "needs ROL")
    def test_a_fit_ends_on_a_bound_that_excludes_its_minimum(self):
        for key, unknown, bound in ("Upper", "k", 0.6), ("Lower", "rest", 0.3):
            keys = {f"Fit/{key} Bounds/{unknown}": bound, "Problem/Parameters/rest": 0.4}
            summary = self.succeed("old/0.2.0/fit.yaml", SUMMARY, *settings(keys)).summary
            self.assertAlmostEqual(summary["fitted"][unknown], bound, delta=1e-8)


class Parameters(ReleaseTest):
    def test_keep_their_defaults_and_are_listed_with_their_choices(self):
        listed = {}
        for section in self.succeed("--list-parameters").stdout.split("\n## "):
            name, *lines = section.splitlines()
            header, _, *rows = [line[2:-2].split(" | ") for line in lines if line.startswith("|")]
            for row in rows:
                listed[f"{name}/{row[0]}".removeprefix("# Parameters/")] = dict(zip(header, row))
        for key, old in (stored("parameters.json") | stored("0.2.0/parameters.json")).items():
            with self.subTest(key):
                self.assertEqual(listed[key]["Default"].strip('"'), old["default"])
                for choice in old.get("choices", []):
                    self.assertIn(f'"{choice}"', listed[key]["Accepts"])

    def test_keep_their_choices_and_none_changes_the_answer(self):
        choices = {key: entry["choices"] for key, entry in stored("parameters.json").items()
                   if "choices" in entry}
        linear = {key: choices.pop(key) for key in list(choices) if key.startswith("Linear")}
        for deck, group in ("printed", choices), ("sparse", linear):
            # Each run takes the next choice of every key that has one left.
            for turn in range(max(map(len, group.values()))):
                keys = {key: names[turn] for key, names in group.items() if turn < len(names)}
                with self.subTest(keys):
                    run = self.succeed(f"old/{deck}.yaml", SUMMARY, *settings(keys))
                    self.assert_rows_close([run.summary["final_state"]],
                                           [stored(f"{deck}.json")["final_state"]])

    def test_each_stepper_name_means_the_same_method(self):
        for old in stored("steppers.json") + stored("0.2.0/steppers.json"):
            with self.subTest(old["keys"]):
                keys = {f"Stepper/{key}": value for key, value in old["keys"].items()}
                summary = self.succeed("old/stepper.yaml", SUMMARY, *settings(keys)).summary
                self.assertEqual(summary["stepper"], old["stepper"])
                self.assert_rows_close([summary["final_state"]], [[old["y"]]])

    def test_a_deck_needs_no_stepper(self):
        self.succeed("old/stepper.yaml")
        self.succeed("old/stepper.yaml", "--set=Stepper/Stepper Type=Automatic")


class CommandLine(ReleaseTest):
    def test_options_take_a_value_in_both_spellings(self):
        options = [("--input", "old/predators.xml"), ("--summary", "summary.json"),
                   ("--output", "new.csv"), ("--set", "Output/File=loses.csv"),
                   ("--set", "Output/Output Index Interval=7"),
                   ("--set", "Output/Output Index Interval=60")]
        for arguments in ([word for option in options for word in option],
                          ["=".join(option) for option in options]):
            with self.subTest(arguments):
                self.assertEqual(self.succeed(*arguments).summary["status"], "converged")
                self.assert_rows_close(self.read_csv("new.csv")[1],
                                       self.read_csv("old/predators.csv")[1][::2])
                self.assertEqual(self.files(), {"old", "summary.json", "new.csv"})
                (self.directory / "new.csv").unlink()

    def test_information_needs_no_deck(self):
        for option in "--help", "-h":
            self.assertTrue(self.succeed(option).stdout, option)
        self.assertRegex(self.succeed("--version").stdout, r"^timeschur \d+\.\d+\.\d+")

    def test_timers_are_printed_on_request(self):
        quiet = ("old/printed.yaml", "--set=Output/Verbosity=None")
        self.assertEqual(self.succeed(*quiet).stdout, "")
        self.assertTrue(self.succeed(*quiet, "--timers").stdout)

    def test_a_printed_deck_is_a_deck(self):
        text = self.succeed("old/sparse.yaml", "--print-deck", "--output=new.csv").stdout
        self.assertEqual(self.files(), {"old"})
        (self.directory / "again.yaml").write_text(text, encoding="utf-8")
        self.succeed("again.yaml")
        self.assert_same_csv("new.csv", "old/sparse.csv")


class ExitStatus(ReleaseTest):
    def test_is_two_for_invalid_input(self):
        for arguments, culprit in ((["absent.xml"], "absent.xml"),
                                   (["old/loose.yaml", "--nonsense"], "--nonsense"),
                                   (["old/loose.yaml", "--set=Stepper/Nonsense=1"], "Nonsense")):
            with self.subTest(culprit):
                run = self.run_driver(*arguments, SUMMARY)
                self.assert_ends(run, 2, "invalid input")
                self.assertIn(culprit, run.stderr)
                self.assertEqual((run.summary["final_time"], run.summary["final_state"]),
                                 (None, []))

    def test_is_one_for_output_that_cannot_be_written(self):
        run = self.run_driver("old/loose.yaml", SUMMARY, "--output=absent/new.csv")
        self.assert_ends(run, 1, "failed")
        self.assertIn("absent/new.csv", run.stderr)

    def test_is_one_for_a_failed_solve_whose_converged_part_is_kept(self):
        keys = {"Problem/Right-Hand Side/y": "sqrt(1.2 - t)",
                "Stepper/Stepper Type": "Backward Euler"}
        run = self.run_driver("old/stepper.yaml", SUMMARY, "--output=new.csv", *settings(keys))
        self.assert_ends(run, 1, "failed")
        self.assertEqual(self.files(), {"old", "summary.json", "new.partial.csv"})
        rows = [[0, 1], [0.5, 1 + 0.7**0.5 / 2], [1, 1 + (0.7**0.5 + 0.2**0.5) / 2]]
        self.assert_rows_close(self.read_csv("new.partial.csv")[1], rows)
        self.assert_rows_close([[run.summary["final_time"], *run.summary["final_state"]]], rows[2:])

    def assert_ends(self, run, status, name):
        self.assertEqual((run.status, run.summary["status"]), (status, name), run.stderr)
        self.assertTrue(run.summary["message"])
        self.assertLessEqual(set(stored("printed.json") | stored("0.2.0/printed.json")),
                             set(run.summary))


@unittest.skipUnless("TIMESCHUR_CACHE" in os.environ, "needs CTest in a stand-alone build")
class Build(unittest.TestCase):
    def test_has_the_targets(self):
        self.assertEqual(os.environ["TIMESCHUR_TARGETS"].split("|"),
                         ["TimeSchur::solvers", "TimeSchur::spacetime", "TimeSchur::analysis",
                          "TimeSchur::all_libs"])

    def test_has_the_options(self):
        cache = Path(os.environ["TIMESCHUR_CACHE"]).read_text(encoding="utf-8")
        options = dict(re.findall(r"^TimeSchur_ENABLE_(\w+):BOOL=(.*)$", cache, re.M))
        old = {"DRIVER", "TESTS", "EXAMPLES", "BENCHMARKS", "NATIVE", "WERROR", "SANITIZERS"}
        # The sanitizers leave out the packaging tests, and their option.
        if options.get("SANITIZERS") == "OFF":
            old.add("LONG_TESTS")
        self.assertLessEqual(old, set(options))

    def test_has_the_presets(self):
        presets = json.loads((ROOT / "CMakePresets.json").read_bytes())
        for kind in "configurePresets", "buildPresets", "testPresets":
            self.assertLessEqual({"default", "portable", "sanitize"},
                                 {preset["name"] for preset in presets[kind]}, kind)
