"""Events and outputs in decks."""
import math
import random

from harness import ROOT, SCHUR, DriverTest, controlled_deck, settings, with_problem

BOUNCE = {"bounce": {"When": "h", "Direction": "Falling", "Set": {"v": "-0.8*v"}}}
BALL = with_problem(controlled_deck({"h": "v", "v": "-2"}, [1.0, 0.0], 5.0, 1e-9), Events=BOUNCE)
BOUNCES = [1, 2.6, 3.88, 4.904]
BALL_AT_THE_END = [0.096 * (0.8192 - 0.096), 0.8192 - 2 * 0.096]


class Events(DriverTest):
    def assert_times(self, summary, name, times, tolerance=1e-8):
        self.assertEqual(summary["event_counts"][name], len(times))
        self.assert_rows_close([summary["event_times"][name]], [times[:1000]], tolerance)

    def test_a_ball_bounces(self):
        for summary in self.assert_ends_at(BALL, BALL_AT_THE_END, 1e-8):
            self.assert_times(summary, "bounce", BOUNCES)

    def test_it_does_on_a_given_grid_too(self):
        keys = settings({"Time Step Control/Number of Time Steps": 37,
                         "Stepper/Stepper Type": "RK Explicit 4 Stage"})
        summary = self.solve(*keys, deck=BALL, ranks=2).summary
        self.assert_times(summary, "bounce", BOUNCES)
        self.assert_rows_close([summary["final_state"]], [BALL_AT_THE_END])

    def test_all_of_a_reset_sees_the_state_before_it(self):
        deck = with_problem(controlled_deck({"a": "0", "b": "0"}, [1.0, 2.0], 3.0),
                            Events={"swap": {"Times": [1.0, 3.0], "Set": {"a": "b", "b": "a"}}})
        for summary in self.assert_ends_at(deck, [2, 1], 0):
            self.assert_times(summary, "swap", [1])

    def test_a_time_listed_twice_fires_twice(self):
        deck = with_problem(controlled_deck({"a": "-a"}, [0.0], 2.0, 1e-10), Events={
            "dose": {"Times": [1.0, 0.0, 1.0], "Set": {"a": "a + 1"}}})
        for summary in self.assert_ends_at(deck, [math.exp(-2) + 2 / math.e], 1e-8):
            self.assert_times(summary, "dose", [0, 1, 1])

    def test_a_reset_fires_the_events_that_it_carries_across_zero(self):
        deck = with_problem(controlled_deck({"a": "0", "b": "0"}, [0.0, 0.0], 9.0), Events={
            "full": {"When": "b > 2.5", "Direction": "Rising", "Stop": "true"},
            "carry": {"When": "a > 1.5", "Direction": "Rising", "Set": {"a": "0", "b": "b + 1"}},
            "tick": {"Every": 1.0, "Set": {"a": "a + 1"}}})
        for summary in self.assert_ends_at(deck, [0, 3], 0):
            self.assert_times(summary, "carry", [2, 4, 6], 0)
            self.assert_times(summary, "full", [6], 0)

    def test_a_reset_onto_the_limit_of_a_condition_fires_it_if_it_comes_true(self):
        conditions = {"n > 0": [1], "n >= 3": [3], "n > 3": [4], "n*(4 - n) < 0": [5]}
        events = {f"c{k}": {"When": when} for k, when in enumerate(conditions)}
        deck = with_problem(controlled_deck({"n": "0"}, [0.0], 5.5),
                            Events=events | {"tick": {"Every": 1.0, "Set": {"n": "n + 1"}}})
        for summary in self.assert_ends_at(deck, [5], 0):
            for name, times in zip(events, conditions.values()):
                self.assert_times(summary, name, times, 0)

    def test_a_dae_off_its_constraint_fires_nothing(self):
        deck = with_problem(
            controlled_deck({"x": "-x", "z": "x + 1 - z"}, [0.0, 1.0], 3.0), Mass_Matrix="1 0; 0 0",
            Events={"dose": {"Times": [1.0], "Set": {"x": "x + 2"}},
                    "alarm": {"When": "x - z", "Direction": "Rising", "Stop": "true"}})
        self.assert_ends_at(deck, [2 * math.exp(-2), 1 + 2 * math.exp(-2)])

    def test_a_rest_on_the_limit_ends_at_the_next_switch(self):
        deck = with_problem(
            controlled_deck({"h": "p - 5*(t > 1.000001)", "p": "0"}, [0.0, 1.0], 3.0),
            Events={"full": {"When": "h - 1", "Direction": "Rising", "Set": {"h": "1", "p": "0"}}})
        self.assert_ends_at(deck, [-8.999995, 0], 1e-10)

    def test_resets_that_fire_each_other_without_end_are_named(self):
        deck = with_problem(controlled_deck({"x": "1"}, [0.0], 9.0), Events={
            "down": {"When": "x > 1", "Direction": "Rising", "Set": {"x": "-2"}},
            "up": {"When": "x < -1", "Direction": "Rising", "Set": {"x": "2"}}})
        self.assert_fails(self.run_deck(deck=deck, ranks=2), 1, '"down"', "pile up")

    def test_a_ball_never_falls_through_its_floor(self):
        for floor in 0, 1:
            for height, kept, rests_at in (1, 0, 1), (1, 1e-4, 1.0002), (1, 1e-9, 1), (0, 0.5, 0):
                with self.subTest(floor=floor, height=height, kept=kept):
                    run = self.run_deck(deck=with_problem(
                        controlled_deck({"h": "v", "v": "-2"}, [floor + float(height), 0.0], 5.0),
                        Events={"bounce": {"When": f"h - {floor}", "Direction": "Falling",
                                           "Set": {"v": f"-{kept}*v"}}}))
                    self.assert_fails(run, 1, '"bounce"', "pile up")
                    self.assertAlmostEqual(run.summary["final_time"], rests_at, delta=1e-6)

    def test_a_ball_that_starts_on_its_floor_bounces_but_a_counter_waits(self):
        deck = with_problem(
            controlled_deck({"h": "v", "v": "-2", "n": "0"}, [0.0, -1.0, 0.0], 1.0, 1e-9),
            Events=BOUNCE)
        for summary in self.assert_ends_at(deck, [0.2 * 0.44, 0.24, 0], 1e-8):
            self.assertEqual([round(t, 9) for t in summary["event_times"]["bounce"]], [0, 0.8])
        counter = {"count": {"When": "h", "Direction": "Falling", "Set": {"n": "n + 1"}}}
        self.assert_ends_at(with_problem(deck, Events=counter), [-2, -3, 0], 1e-8)

    def test_a_bounce_on_a_cut_fires_once(self):
        gravity, kept, height = 2.944993273660353, 0.7995025742125097, 6.563974058610558
        rests_at = math.sqrt(2 * height / gravity) * (1 + kept) / (1 - kept)
        deck = with_problem(
            controlled_deck({"h": "v", "v": f"-{gravity}"}, [height - 3.3, 0.0], 3 * rests_at),
            Events={"bounce": {"When": "h + 3.3", "Set": {"v": f"-{kept}*v"}}})
        summary = self.run_deck(*settings(SCHUR), deck=deck).summary
        self.assertAlmostEqual(summary["final_time"], rests_at, delta=1e-3)

    def test_a_reset_may_slow_what_passes_through(self):
        deck = with_problem(controlled_deck({"x": "v", "v": "0"}, [0.0, 1.0], 3.0), Events={
            "enter": {"When": "x - 1", "Set": {"v": "1e-6*v"}}})
        self.assert_ends_at(deck, [1 + 2e-6, 1e-6], 1e-12)

    def test_each_direction_fires_on_its_own_crossings(self):
        deck = with_problem(controlled_deck({"x": "cos(t)"}, [0.0], 10.0, 1e-10), Events={
            name: {"When": "x - 0.5", "Direction": name}
            for name in ("Rising", "Falling", "Either")})
        rising, falling = ([math.pi * (first + 2 * k) for k in (0, 1)] for first in (1 / 6, 5 / 6))
        for summary in self.assert_ends_at(deck, [math.sin(10)]):
            self.assert_times(summary, "Rising", rising)
            self.assert_times(summary, "Falling", falling)
            self.assert_times(summary, "Either", sorted(rising + falling))

    def test_two_crossings_within_one_step_are_found(self):
        deck = with_problem(controlled_deck({"x": "cos(t)"}, [0.0], 3.0, 1e-10),
                            Events={"graze": {"When": "x - cos(0.01)"}})
        for summary in self.assert_ends_at(deck, [math.sin(3)]):
            self.assert_times(summary, "graze", [math.pi / 2 - 0.01, math.pi / 2 + 0.01], 1e-7)

    def test_a_function_that_turns_faster_than_the_state_loses_no_crossing(self):
        wheel = with_problem(controlled_deck({"a": "w", "w": "-w/1e3"}, [0.1, 10.0], 1e3),
                             Events={"turn": {"When": "sin(a)", "Direction": "Rising"}})
        turns = [-1e3 * math.log(1 - (2 * math.pi * k - 0.1) / 1e4) for k in range(1, 1007)]
        for summary in self.assert_ends_at(wheel, [0.1 + 1e4 * (1 - 1 / math.e), 10 / math.e]):
            self.assert_times(summary, "turn", turns, 1e-5)

    def test_a_clock_loses_no_tick(self):
        deck = with_problem(controlled_deck({"x": "1"}, [0.0], 100.25),
                            Events={"tick": {"When": "sin(20*pi*t)", "Direction": "Rising"}})
        for summary in self.assert_ends_at(deck, [100.25]):
            self.assert_times(summary, "tick", [k / 10 for k in range(1, 1003)])

    def test_a_condition_that_holds_only_briefly_fires(self):
        for when, time in ("x > 500 && x < 501", 500), ("t > 41 && t < 41.1", 41):
            with self.subTest(when):
                self.assert_ends_at(with_problem(controlled_deck({"x": "1"}, [0.0], 1e4),
                                                 Events={"in": {"When": when, "Stop": True}}),
                                    [time], 1e-9)

    def test_no_narrow_condition_is_missed(self):
        rng = random.Random(5)
        for _ in range(3):
            start, width = rng.uniform(0.1, 0.8), 10**rng.uniform(-8, -2)
            speed = rng.choice([-1, 1]) * rng.uniform(5, 50)
            band = f"x - floor(x) > {start} && x - floor(x) < {start + width}"
            deck = with_problem(controlled_deck({"x": str(speed)}, [0.0], 40 / abs(speed)), Events={
                "band": {"When": band, "Direction": "Rising"},
                "near": {"When": f"abs(abs(x) - {7 + start}) < {width}", "Direction": "Falling"},
                "last": {"When": f"mod(x + 0.5, 1) - {1 - width}", "Direction": "Rising"}})
            entries = (start, 0.5 - width) if speed > 0 else (1 - start - width, 0.5)
            for summary in self.assert_ends_at(deck, [math.copysign(40, speed)]):
                self.assert_times(summary, "near", [(7 + start + width) / abs(speed)], 1e-11)
                for name, entry in zip(("band", "last"), entries):
                    self.assert_times(summary, name, [(k + entry) / abs(speed) for k in range(40)],
                                      1e-11)

    def test_an_event_makes_a_short_episode_of_the_state_count(self):
        deck = with_problem(controlled_deck({"x": "cos(t)", "q": "x > 0.999"}, [0.0, 0.0], 20.0,
                                            1e-9), Events={"peak": {"When": "x - 0.999"}})
        self.assert_ends_at(deck, [math.sin(20), 6 * math.acos(0.999)])

    def test_a_spike_is_reset_though_it_outruns_the_round_off_of_time(self):
        deck = with_problem(
            controlled_deck({"v": "(60*exp((v + 50.4)/2) - 30*(v + 70.6) - w + 1000)/281",
                             "w": "(4*(v + 70.6) - w)/144"}, [-70.6, 0.0], 500.0),
            Events={"spike": {"When": "v - 20", "Direction": "Rising",
                              "Set": {"v": "-70.6", "w": "w + 80.5"}}})
        # Brette and Gerstner's neuron, by SciPy's DOP853 with the reset at v = -5.
        for summary in self.assert_ends_at(deck, [-56.59913, 397.6766], 1e-3):
            self.assertEqual(summary["event_counts"]["spike"], 17)

    def test_a_stop_at_the_edge_of_the_domain(self):
        deck = with_problem(controlled_deck({"h": "-sqrt(h)", "c": "1"}, [1.0, 0.0], 5.0),
                            Events={"empty": {"When": "h", "Direction": "Falling", "Stop": True}})
        for span in 5.0, 4.9, 7.0:
            self.assert_ends_at(deck | {"Time Step Control": {"Final Time": span}}, [0, 2],
                                absolute=1e-9)

    def test_a_stop_ends_the_run_as_solved(self):
        deck = with_problem(controlled_deck({"x": "-x"}, [1.0], 1e3, 1e-10),
                            Events={"spent": {"When": "x - 0.01", "Stop": True}})
        for summary in self.assert_ends_at(deck, [0.01], 1e-9):
            self.assertAlmostEqual(summary["final_time"], math.log(100), delta=1e-7)

    def test_thresholds_of_robertsons_kinetics(self):
        keys = {"Problem/Events/begun/When": "C - 0.01", "Problem/Events/spent/When": "A - 1e-4",
                "Problem/Events/spent/Stop": "true"}
        run = self.run_driver(str(ROOT / "examples/decks/rober.yaml"), "--summary=summary.json",
                              *settings(keys), ranks=2)
        # By SciPy's Radau.
        self.assert_times(run.summary, "begun", [0.26401908], 1e-5)
        self.assert_times(run.summary, "spent", [20795496.9], 1e-5)

    def test_doses_run_in_parallel(self):
        deck = with_problem(
            controlled_deck({"gut": "-1.2*gut", "blood": "1.2*gut - 0.08*blood"}, [100.0, 0.0],
                            48000.0, 1e-9),
            Events={"dose": {"Every": 6.0, "Set": {"gut": "gut + 100"}}})
        summary = self.solve("--set=Problem/Events/dose/Every=24/2", deck=deck, ranks=2).summary
        gut, blood = (100 / math.expm1(12 * rate) for rate in (1.2, 0.08))
        self.assertAlmostEqual(summary["final_state"][1], 1.2 / 1.12 * (blood - gut), delta=1e-6)
        self.assert_times(summary, "dose", [12 * k for k in range(1, 4000)], 0)
        self.assertLess(summary["critical_path_steps"], 0.1 * summary["steps"])

    def test_resets_at_crossings_run_in_parallel(self):
        # The resets keep y within a sawtooth, whose phase the forcing sets.
        deck = with_problem(
            controlled_deck({"x": "cos(t) - (x - sin(t))*(1 + x^2)", "y": "1"}, [0.0, 0.0], 3e4,
                            1e-9),
            Events={"rise": {"When": "x - 0.5", "Direction": "Rising", "Set": {"y": "0"}}})
        times = [math.pi * (1 / 6 + 2 * k) for k in range(4775)]
        for summary in self.assert_ends_at(deck, [math.sin(3e4), 3e4 - times[-1]], 1e-7):
            self.assert_times(summary, "rise", times)
        self.assertLess(summary["critical_path_steps"], 0.2 * summary["steps"])

    def test_a_reset_of_a_dae_returns_to_its_constraint(self):
        deck = with_problem(controlled_deck({"x": "-y", "y": "2*x - y"}, [1.0, 2.0], 2.0, 1e-9),
                            Mass_Matrix="1 0; 0 0",
                            Events={"refill": {"When": "y - 1", "Direction": "Falling",
                                               "Set": {"x": "1"}}})
        level = 32 * math.exp(-4)
        for summary in self.assert_ends_at(deck, [level, 2 * level], 1e-7):
            self.assert_times(summary, "refill", [k * math.log(2) / 2 for k in range(1, 6)], 1e-7)

    def test_mistakes_are_refused_with_their_key(self):
        for event, word in (({"When": "hh"}, "Events/e/When"), ({"Set": {"h": "0"}}, "When"),
                            ({"When": "h", "Every": 1.0}, "exactly one"),
                            ({"Every": -1.0}, "Every"), ({"When": "h", "Set": {"w": "0"}}, '"w"')):
            with self.subTest(event):
                run = self.run_deck(deck=with_problem(BALL, Events={"e": event}), ranks=2)
                self.assert_fails(run, 2, word)


class Outputs(DriverTest):
    def test_they_follow_the_variables_in_every_row(self):
        deck = with_problem(BALL, Outputs={"energy": "2*h + v^2/2", "late": "t > 2"})
        deck["Output"] = {"Output Time List": [0.5, 3.0]}
        summary = self.solve("--output=rows.csv", deck=deck, ranks=2).summary
        header, rows = self.read_csv("rows.csv")
        self.assertEqual(header, "t,h,v,energy,late")
        self.assert_rows_close([row[3:] for row in rows] + [summary["final_outputs"]],
                               [[2, 0], [2 * 0.8**4, 1], [2 * 0.8**8, 1]])
