"""Tables as the inputs of a deck."""
import math
from datetime import datetime, timedelta

from harness import DriverTest, controlled_deck, settings, with_problem


def reading(deck, **keys):
    return with_problem(deck, Inputs={"u": {"File": "table.csv"} | keys})


class Inputs(DriverTest):
    def write_table(self, rows, header="t,u"):
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        (self.directory / "table.csv").write_text("\n".join(lines))

    def test_one_short_pulse_in_a_long_table(self):
        self.write_table([(0, 0), (612.5, 0), (612.51, 100), (612.52, 0), (1000, 0)])
        self.assert_ends_at(reading(controlled_deck({"y": "u - 0.001*y"}, [0.0], 1e3, 1e-8)),
                            [math.exp(-0.38749)], 1e-7)

    def test_a_year_of_dated_hours(self):
        values = [10 - 8 * math.cos(hour / 1394) + hour * 37 % 11 / 5 for hour in range(8760)]
        self.write_table([((datetime(2010, 1, 1) + timedelta(hours=hour)).isoformat(), 1, value)
                          for hour, value in enumerate(values)], "date,wind,temperature")
        air = 18.0
        for before, after in zip(values, values[1:]):
            lag = (after - before) / 0.2
            air = after - lag + (air - before + lag) * math.exp(-0.2)
        deck = reading(controlled_deck({"air": "0.2*(u - air)"}, [18.0], 8759.0, 1e-8),
                       **{"Column": "temperature", "Time Unit": "hours"})
        self.assert_ends_at(deck, [air], 1e-7)

    def test_each_interpolation_and_extrapolation(self):
        self.write_table([(t, t**3) for t in range(5)])
        deck = reading(controlled_deck({"area": "u"}, [0.0], 10.0))
        for interpolation, extrapolation, area in (
                ("Linear", "Hold", 68 + 6 * 64), ("Previous", "Periodic", 2 * 36 + 1),
                ("Cubic", "Periodic", 2 * 64 + 4)):
            keys = {"Problem/Inputs/u/Interpolation": interpolation,
                    "Problem/Inputs/u/Extrapolation": extrapolation}
            summary = self.solve(*settings(keys), deck=deck, ranks=2).summary
            self.assertAlmostEqual(summary["final_state"][0], area, delta=1e-9)

    def test_a_long_memory_of_many_samples_runs_in_parallel(self):
        values = [k * 37 % 101 / 50 for k in range(200001)]
        self.write_table(enumerate(values))
        level = 1.0
        for value in values[:-1]:  # Logistic growth, solved exactly within each row.
            level = 1 / (1 / (1 + value) + (1 / level - 1 / (1 + value)) *
                         math.exp(-0.001 * (1 + value)))
        deck = reading(controlled_deck({"x": "0.001*x*(1 + u - x)"}, [1.0], 2e5),
                       Interpolation="Previous")
        summary = self.solve(deck=deck, ranks=2).summary
        self.assertAlmostEqual(summary["final_state"][0], level, delta=1e-5)
        self.assertLess(summary["sequential_steps"], 0.05 * summary["steps"])

    def test_mistakes_are_refused_with_their_cause(self):
        self.write_table([(0, 1, 2), (5, 1, 2)], "t,wind,temperature")
        deck = controlled_deck({"x": "u"}, [0.0], 6.0)
        self.assert_fails(self.run_deck(deck=reading(deck, Column="temprature"), ranks=2), 2,
                          '"temperature"')
        self.assert_fails(self.run_deck(deck=reading(deck, Column="wind"), ranks=2), 2,
                          "Inputs/u", "Extrapolation")
        self.write_table([(0, 1), (7, 1), (3, 1)])
        self.assert_fails(self.run_deck(deck=reading(deck), ranks=2), 2, "table.csv", "line 4")
