"""Decks with Tempus's own list."""
import math

from harness import DriverTest, equations_deck


def tempus_deck(**control):
    keys = {"Final Time": 1.0, "Initial Time Step": 0.125, "Minimum Time Step": 0.0}
    return {"Problem": equations_deck({"u": "-u"}, [1.0], 1.0, 1)["Problem"],
            "Tempus": {"Integrator Name": "Run",
                       "Run": {"Integrator Type": "Integrator Basic", "Stepper Name": "Method",
                               "Time Step Control": keys | {key.replace("_", " "): value
                                                            for key, value in control.items()}},
                       "Method": {"Stepper Type": "Backward Euler", "Use FSAL": False}}}


class Tempus(DriverTest):
    def test_keys_without_effect_are_named_once(self):
        run = self.solve(deck=tempus_deck(), ranks=2)
        self.assertAlmostEqual(run.summary["final_state"][0], 1.125 ** -8, delta=1e-14)
        for key in "Minimum Time Step", "Use FSAL":
            self.assertEqual(run.stderr.count(key), 1, run.stderr)
            self.assertIn(key, run.summary["warning"])

    def test_set_reaches_into_the_list(self):
        run = self.solve("--set", "Tempus/Run/Time Step Control/Final Time=2", deck=tempus_deck())
        self.assertEqual(run.summary["steps"], 16)

    def test_output_keys_choose_the_rows(self):
        for keys, times in (({"Output_Index_Interval": 4}, [0, 0.5, 1]),
                            ({"Output_Time_List": "0.25,0.5, 7"}, [0.25, 0.5]),
                            ({"Output_Time_Interval": 0.5, "Output_Time_List": "0.25"},
                             [0, 0.25, 0.5, 1]),
                            ({"Output_Time_Interval": 10.0, "Output_Time_List": ""},
                             [k / 8 for k in range(9)])):
            with self.subTest(keys):
                self.solve("--output", "u.csv", deck=tempus_deck(**keys))
                self.assert_rows_close(self.read_csv("u.csv")[1],
                                       [[t, math.pow(1.125, -8 * t)] for t in times])

    def test_the_printed_deck_is_in_our_layout_and_solves_alike(self):
        printed = self.run_driver(self.write_deck(tempus_deck()), "--print-deck")
        (self.directory / "again.yaml").write_text(printed.stdout)
        again = self.run_driver("again.yaml", "--summary", "summary.json")
        self.assertAlmostEqual(again.summary["final_state"][0], 1.125 ** -8, delta=1e-14)
        self.assertEqual(again.summary["warning"], "")
