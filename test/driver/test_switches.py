"""Jumps and kinks in time, at default tolerances unless a test gives others."""
import math

from harness import DriverTest, controlled_deck, with_problem


def filled(boxes, rate, time):
    """The solution of x' = (the height of each (start, end, height) in it) - rate x from zero."""
    return sum(height / rate * (math.exp(-rate * (time - end)) - math.exp(-rate * (time - start)))
               for start, end, height in boxes)


def box_sum(boxes):
    return " + ".join(f"{height}*(t >= {start} && t < {end})" for start, end, height in boxes)


DOSES = [(8 * k, 8 * k + 0.5, 32) for k in range(12)]


class Switches(DriverTest):
    def test_a_short_pulse_is_not_missed(self):
        for pulse in ("t > 1 && t < 1.05 ? 20 : 0", "20*(heaviside(t - 1) - heaviside(t - 1.05))",
                      "100*max(0, 1 - abs(t - 7)/0.01)", "1e3*(sin(t/6) > cos(0.001/12))"):
            with self.subTest(pulse):
                self.assert_ends_at(controlled_deck({"x": pulse}, [0.0], 20.0), [1])

    def test_smooth_pulses_are_not_missed(self):
        self.assert_ends_at(controlled_deck({"x": "exp(-((mod(t, 10) - 5)/0.2)^2)"}, [0.0], 1e3),
                            [20 * math.sqrt(math.pi)], 1e-4)
        self.assert_ends_at(controlled_deck({"x": "tanh(50*(t - 70)) - tanh(50*(t - 70.5))"},
                                            [1.0], 1e3), [2], 1e-4)

    def test_a_smooth_pulse_of_any_form_is_found(self):
        z = "((t - 37.3)/0.01)"
        for pulse, area in ((f"1/(1 + {z}^8)", math.pi / 4 / math.sin(math.pi / 8)),
                            (f"(1 + {z}^2)^-20", math.pi * math.comb(38, 19) / 4**19),
                            (f"2^(-{z}^2)", math.sqrt(math.pi / math.log(2))),
                            (f"exp(20)*exp(-20 - {z}^2)", math.sqrt(math.pi)),
                            (f"1/cosh({z})", math.pi)):
            with self.subTest(pulse):
                self.assert_ends_at(controlled_deck({"x": f"100*({pulse})"}, [1.0], 100.0),
                                    [1 + area], 1e-4)
        self.assert_ends_at(controlled_deck({"x": f"-100*x/(1 + {z}^4)"}, [1.0], 100.0),
                            [math.exp(-math.pi / math.sqrt(2))], 1e-4)
        self.assert_ends_at(controlled_deck({"x": "sin(t)^2000"}, [1.0], 300 * math.pi),
                            [1 + 300 * math.pi * (math.comb(2000, 1000) / 4**1000)], 1e-4)

    def test_broad_peaks_end_no_steps(self):
        deck = controlled_deck({"x": "1/(1.5 + sin(t))"}, [0.0], 20 * math.pi, 1e-6)
        path = self.directory / "points.csv"
        self.solve("--output", str(path), deck=deck)
        times = [float(line.split(",")[0]) for line in path.read_text().splitlines()[1:-1]]
        self.assertGreater(min(1 + math.sin(t) for t in times), 1e-20)

    def test_a_removable_singularity_at_the_start(self):
        self.assert_ends_at(controlled_deck({"x": "sin(t)/t"}, [0.0], 1.0), [0.946083070367])

    def test_a_jump_of_a_source_reaches_a_diode_through_a_capacitor(self):
        deck = with_problem(
            controlled_deck({"a": "(5*(t > 1e-3) - a)/100",
                             "b": "-1e-14*(exp(b/0.026) - 1) - b/1e4"}, [0.0, 0.0], 2e-3),
            Mass_Matrix="1e-6 -1e-6; -1e-6 1e-6")
        # By SciPy's Radau on the capacitor's voltage.
        self.assert_ends_at(deck, [4.990175, 0.575312])

    def test_every_dose_counts(self):
        level = filled(DOSES, 0.125, 120)
        self.assert_ends_at(controlled_deck({"c": f"{box_sum(DOSES)} - c/8", "area": "c"},
                                            [0.0, 0.0], 120.0), [level, 8 * (12 * 16 - level)])
        self.assert_ends_at(controlled_deck({"c": "32*(mod(t, 8) < 0.5) - c/8"}, [0.0], 96.0),
                            [filled(DOSES, 0.125, 96)])

    def test_a_year_of_showers_adds_up(self):
        showers = [(day, day + 1, day * 7 % 17 + 0.1) for day in range(365) if day**2 % 31 < 3]
        deck = with_problem(controlled_deck({"store": "rain - store/20", "total": "rain"},
                                            [0.0, 0.0], 365.0),
                            Definitions={"rain": box_sum(showers)})
        self.assert_ends_at(deck, [filled(showers, 0.05, 365), sum(box[2] for box in showers)])

    def test_a_switch_at_a_late_time(self):
        deck = controlled_deck({"x": "t > 1677761117"}, [0.0], 1677761157.0)
        deck["Time Step Control"]["Initial Time"] = 1677761097.0
        self.assert_ends_at(deck, [40])

    def test_a_switch_starts_a_solution_from_zero(self):
        self.assert_ends_at(controlled_deck({"c": "t > 2", "e": "c^1.7"}, [0.0, 0.0], 24.0),
                            [22, 22**2.7 / 2.7])
        self.assert_ends_at(controlled_deck({"x": "(t > 187200) - 1e9*x", "y": "1e9*x - y"},
                                            [0.0, 0.0], 417600.0), [1e-9, 1])
        # With s = sqrt(h), the time since the switch is -2 (s + ln(1 - s)).
        root = 0.0
        for _ in range(20):
            root = 1 - math.exp(-5 - root)
        self.assert_ends_at(controlled_deck({"h": "(t > 2) - sqrt(h)"}, [0.0], 12.0), [root**2])

    def test_a_train_of_pulses_takes_a_few_steps_each_in_parallel(self):
        # The memory is a tenth of the run, and so too long for subdomains that forget.
        deck = controlled_deck({"x": "(mod(t, 1) < 0.37) - x/100"}, [0.0], 20000.0, 1e-8)
        summary = self.solve(deck=deck, ranks=2).summary
        self.assertAlmostEqual(summary["final_state"][0],
                               filled([(k, k + 0.37, 1) for k in range(20000)], 0.01, 20000),
                               delta=1e-6)
        self.assertLess(summary["steps"], 45000)
        self.assertLess(summary["critical_path_steps"], 0.1 * summary["steps"])

    def test_a_switch_in_a_sparse_load(self):
        header = "%%MatrixMarket matrix array real general\n"
        (self.directory / "k.mtx").write_text(header + "2 2\n1\n0\n0\n0.5\n")
        (self.directory / "b.mtx").write_text(header + "2 1\n1\n1\n")
        deck = {"Problem": {"Type": "Matrix Market", "Stiffness File": "k.mtx",
                            "Load File": "b.mtx", "Load Factor": "t > 7 && t < 7.01 ? 100 : 0"},
                "Time Step Control": {"Final Time": 10.0}}
        self.assert_ends_at(deck, [filled([(7, 7.01, 100)], rate, 10) for rate in (1, 0.5)])
