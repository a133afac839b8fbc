"""Conditions on the state, against closed forms, at default tolerances unless a test gives any."""
import math
import random

from harness import DriverTest, by, controlled_deck, with_problem

RADAU = {"Stepper": {"Stepper Type": "Radau IIA"}}


def rod(cells, source, final_time):
    """Heat from a left end at 1, with source(i) in each cell."""
    def name(i):
        return "1" if i < 0 else f"u{min(i, cells - 1)}"
    return controlled_deck(
        {name(i): f"{cells**2}*({name(i - 1)} - 2*{name(i)} + {name(i + 1)}) + {source(i)}"
         for i in range(cells)}, [0.0] * cells, final_time)


class Crossings(DriverTest):
    def test_the_time_above_random_levels_of_a_wave(self):
        generator = random.Random(26)
        for _ in range(6):
            level, turns = 1 - 10**generator.uniform(-5, 0), generator.randint(1, 40)
            deck = controlled_deck({"x": "v", "v": "-x", "y": f"x > {level!r}"}, [0.0, 1.0, 0.0],
                                   2 * math.pi * turns, 1e-12)
            for stepper in {}, RADAU:
                with self.subTest(level=level, turns=turns, stepper=stepper):
                    self.assert_ends_at(deck | stepper, [0, 1, 2 * turns * math.acos(level)], 1e-4,
                                        1e-8)

    def test_no_window_is_too_narrow(self):
        generator = random.Random(27)
        for shape, widths in (("abs({z}) < 1", 2), ("{z} > -1 && {z} < 1", 2), ("{z}^2 < 1", 2),
                              ("exp(-{z}^2) > 0.5", 2 * math.sqrt(math.log(2))),
                              ("1/(1 + {z}^2) > 0.5", 2), ("max(0, 1 - abs({z}))", 1),
                              ("tanh({z} + 9) - tanh({z} - 9) > 1", 18)):
            place, width = generator.uniform(1, 900), 10**generator.uniform(-6, -2)
            text = shape.format(z=f"((x - {place!r})/{width!r})")
            with self.subTest(text):
                self.assert_ends_at(controlled_deck({"x": "1", "y": text}, [0.0, 0.0], 1e3),
                                    [1e3, widths * width], 1e-4)

    def test_each_kind_of_jump(self):
        for rate, text, final_time, total in (
                (100, "sin(x) > 0.9999", 2 * math.pi, 2 * math.acos(0.9999)),
                (360, "mod(x, 360) > 359.9", 100.5, 100 * 0.1 / 360),
                (-1, "floor(x)", 10.5, -60.5), (-1, "1/(x + 1) > 2", 3.0, 0.5),
                (1, "(x - 1)/abs(x - 1)", 3.0, 1),
                (1, "atan2(sin(x), cos(x))", 20 * math.pi + 1, 0.5),
                (1, "(x - 1)*(x - 2)*(x - 3)*(x - 4) < -0.999", 1e3,
                 2 * (math.sqrt(1.25 + 1e-3**0.5) - math.sqrt(1.25 - 1e-3**0.5)))):
            with self.subTest(text):
                self.assert_ends_at(
                    controlled_deck({"x": str(rate), "y": text}, [0.0, 0.0], final_time),
                    [rate * final_time, total], 1e-4)

    def test_ten_thousand_periods_do_not_drift(self):
        deck = controlled_deck({"x": "cos(t)"}, [0.0], 2e4 * math.pi)
        summary = self.solve(deck=deck | {"Response": {"Integrand": "x > 0.9"}}).summary
        self.assertAlmostEqual(summary["response"] / (2e4 * math.acos(0.9)), 1, delta=1e-4)

    def test_a_state_leaves_the_surface_that_it_rests_on(self):
        for start, slope in (0, "t"), (1, "t"), (0, "t^5"):
            deck = controlled_deck({"x": slope, "y": f"x > {start}"}, [float(start), 0.0], 3.0)
            self.assertAlmostEqual(self.solve(deck=deck).summary["final_state"][1], 3, delta=1e-6)

    def test_a_branch_may_be_undefined_beyond_its_surface(self):
        for slope in "-sqrt(max(h, 0))", "h > 0 ? -sqrt(h) : 0":
            self.assert_ends_at(controlled_deck({"h": slope}, [1.0], 10.0), [0], 0, 1e-12)

    def test_rest_on_a_kink_keeps_long_steps(self):
        deck = controlled_deck({"x": "1000*(1 - x) + 0.1*abs(x - 1)"}, [0.0], 1e3)
        self.assertLess(self.solve(deck=deck).summary["steps"], 1000)

    def test_backward_in_time(self):
        deck = controlled_deck({"x": "x > 4 ? -0.5*x : -0.1*x"}, [4 / math.e], -12.0)
        self.assert_ends_at(deck, [4 * math.e])

    def test_output_times_lie_on_the_right_side(self):
        deck = controlled_deck({"x": "x < 1 ? 1 : -2"}, [0.0], 3.0)
        self.solve("--output", "x.csv", "--set=Output/Output Time List={0.999, 1.001}",
                   deck=deck)
        rows = [row for row in self.read_csv("x.csv")[1] if 0 < row[0] < 3]
        self.assert_rows_close(rows, [[0.999, 0.999], [1.001, 1]])


class Sliding(DriverTest):
    def test_two_blocks_stick_each_by_itself(self):
        deck = controlled_deck({"x": "v", "v": "-x - 0.7*sign(v)", "y": "w",
                                "w": "-y - (w > 0 ? 0.7 : -0.7)"},
                               [10.0, 0.0, 5.0, 0.0], 40.0, 1e-9)
        for stepper in {}, RADAU:
            summaries = self.assert_ends_at(deck | stepper, [-0.2, 0, -0.6, 0], 0, 1e-6)
            self.assertLess(summaries[0]["steps"], 2000)

    def test_a_block_breaks_loose_when_the_force_passes_the_friction(self):
        self.assert_ends_at(controlled_deck({"v": "t - 2*sign(v)"}, [0.0], 5.0), [4.5])

    def test_surfaces_that_move_or_curve(self):
        self.assert_ends_at(controlled_deck({"x": "-2*sign(x - sin(t))"}, [1.0], 20.0),
                            [math.sin(20)])
        self.assert_ends_at(controlled_deck({"x": "0.5 - floor(x)"}, [5.5], 20.0), [1])
        growth = "(x^2 + y^2 < 1 ? 1 : -1)"
        self.assert_ends_at(controlled_deck({"x": f"{growth}*x - y", "y": f"{growth}*y + x"},
                                            [0.5, 0.0], 20.0), [math.cos(20), math.sin(20)])

    def test_a_relay_follows_a_table(self):
        (self.directory / "set.csv").write_text("t,level\n0,20\n4,22\n8,19\n")
        for interpolation, end in ("Linear", 20.5), ("Cubic", 21.125):
            table = {"File": "set.csv", "Interpolation": interpolation}
            deck = with_problem(controlled_deck({"x": "30*(x < level) - x/2"}, [15.0], 6.0),
                                Inputs={"level": table})
            self.assertLess(self.assert_ends_at(deck, [end])[0]["steps"], 200)

    def test_surfaces_that_hold_each_other_are_named(self):
        deck = controlled_deck({"v": "sin(t) - 2*sign(v) + sign(w - v)", "w": "-sign(w - v)"},
                               [1.0, 2.0], 40.0)
        self.assert_fails(self.run_deck(deck=deck, ranks=2), 1, "t = 2.35",
                          'the condition on "v" and the condition on "v", "w"')


class Derivatives(DriverTest):
    def test_random_rates_on_both_sides_of_a_level(self):
        generator = random.Random(28)
        rate = "(x > level ? fast : slow)*x"
        for equations, state, keys in (
                ({"x": f"-{rate}"}, [10.0], {}),
                ({"x": f"-2*{rate}"}, [10.0], {"Mass_Matrix": "2"}),
                ({"x": "-z", "z": f"z - {rate}"}, [10.0, 0.0], {"Mass_Matrix": "1 0; 0 0"}),
                ({"x": f"-{rate}"}, [10.0], {"Events": {"same": {"When": "x - level"}}})):
            level, fast, slow = (generator.uniform(*ends) for ends in ((2, 8), (0.5, 1), (0, 0.2)))
            crossing = math.log(10 / level) / fast
            end = level * math.exp(-slow * (8 - crossing))
            deck = with_problem(controlled_deck(equations, state, 8.0, 1e-10), **keys) | {
                "Stepper": {"Initial Condition Consistency": "Consistent"}}
            with self.subTest(keys=keys):
                self.assert_gradient(
                    by(deck, {"level": level, "fast": fast, "slow": slow}, Final="x"),
                    [end * (1 - slow / fast) / level, -end * slow * crossing / fast,
                     -end * (8 - crossing)])

    def test_the_time_above_a_level_between_doses(self):
        deck = with_problem(controlled_deck({"x": "-k*x"}, [0.0], 48.0, 1e-10),
                            Events={"dose": {"Every": 12.0, "Set": {"x": "10"}}})
        self.assert_gradient(by(deck, {"k": 0.2, "level": 3.0}, Integrand="x > level"),
                             [-3 * math.log(10 / 3) / 0.04, -5])

    def test_a_condition_on_an_algebraic_variable_that_jumps(self):
        deck = with_problem(controlled_deck({"x": "-z", "z": "z - (x > level ? 0.5 : 0.1)*x"},
                                            [10.0, 5.0], 8.0), Mass_Matrix="1 0; 0 0")
        self.assert_gradient(by(deck, {"level": 4.0}, Integrand="z > 1"), [-0.5])

    def test_the_duty_of_a_relay_that_slides(self):
        deck = by(controlled_deck({"x": "k*(x < 1) - x/2"}, [0.0], 10.0, 1e-10), {"k": 2.0},
                  Integrand="x < 1")
        self.assert_gradient(deck, [-0.25 - (10 + 2 * math.log(0.75)) / 8])

    def test_where_a_block_sticks_does_not_depend_on_its_mass(self):
        deck = with_problem(controlled_deck({"x": "v", "v": "-x - mu*sign(v)"}, [10.0, 0.0], 60.0,
                                            1e-10), Mass_Matrix="1 0; 0 m")
        self.assert_gradient(by(deck, {"mu": 0.7, "m": 2.0}, Final="x"), [14, 0])

    def test_a_sparse_model_slides(self):
        deck = rod(60, lambda i: "(u59 > level ? -q : 0)" if i == 59 else 0, 4.0)
        self.assert_gradient(by(deck, {"level": 0.6, "q": 100.0}, Final="u30"), [31 / 60, 0])

    def test_a_sparse_model_crosses(self):
        deck = rod(60, lambda i: "(u30 > level ? -100 : 0)" if i == 59 else 0, 1.0)
        deck["Time Step Control"]["Maximum Relative Error"] = 1e-9
        up, down = (self.solve(deck=by(deck, {"level": level}, Final="u30")).summary["response"]
                    for level in (0.60001, 0.59999))
        summary = self.solve(deck=by(deck, {"level": 0.6}, Final="u30")).summary
        self.assertAlmostEqual(summary["gradient"]["level"], (up - down) / 2e-5, delta=1e-3)

    def test_a_switch_in_time_moves_on_any_span(self):
        deck = controlled_deck({"x": "(t > 10 && t < 10 + p)*cos(t)"}, [0.0], 1e9)
        self.assert_gradient(by(deck, {"p": 1e-3}, Final="x"), [math.cos(10.001)], 1e-10)

    def test_the_multiplier_of_a_forced_orbit_across_jumps(self):
        # With x = sin(t), y relaxes at the rate 1 for a third of each period.
        deck = controlled_deck({"x": "cos(t) + sin(t) - x", "y": "(x > 0.5)*(1 - y)"}, [0.3, 0.0],
                               2 * math.pi) | {"Periodic": {"Period": "Time Span"}}
        self.assert_rows_close(self.solve(deck=deck).summary["floquet_multipliers"],
                               [[math.exp(-2 * math.pi / 3), 0], [math.exp(-2 * math.pi), 0]], 1e-6)

    def test_an_orbit_that_sticks_forgets_everything_but_its_phase(self):
        friction = "sign(v - 0.2)*(1 - 0.5*abs(v - 0.2) + 0.2*abs(v - 0.2)^3)"
        deck = controlled_deck({"x": "v", "v": f"-x - {friction}"}, [0.0, 0.0], 8.0)
        summary = self.solve(deck=deck | {"Periodic": {"Period": "Unknown"}}).summary
        self.assert_rows_close(summary["floquet_multipliers"], [[1, 0], [0, 0]], 1e-5, 1e-10)

    def test_a_boost_converter_with_an_ideal_diode(self):
        # The current stops in each period, so v = 6 (1 + sqrt(1 + 200 D^2)) but for the ripple.
        deck = with_problem(
            controlled_deck({"i": "(on ? 12 : d*(12 - v))/1e-5",
                             "v": "((on ? 0 : d*i) - v/100)/1e-4"}, [0.0, 0.0], 1e-5),
            Definitions={"on": "t < D*1e-5", "d": "i > 0 || v < 12"})
        deck = by(deck, {"D": 0.4}, Integrand="v/1e-5") | {"Periodic": {"Period": "Time Span"}}
        self.assertAlmostEqual(self.solve(deck=deck).summary["gradient"]["D"], 480 / math.sqrt(33),
                               delta=0.01)

    def test_a_converter_with_a_hard_switch_in_a_dae(self):
        deck = with_problem(
            controlled_deck({"i": "x - v", "v": "i - v/2",
                             "x": "g*(12 - x) + 1e-12*(exp(-x/0.025865) - 1) - i"},
                            [0.0, 0.0, 12.0], 1e-5, 1e-9),
            Definitions={"g": "t < D*1e-5 ? 20 : 1e-6"}, Mass_Matrix="22e-6 0 0; 0 1e-4 0; 0 0 0")
        up, here, down = (
            self.solve(deck=by(deck, {"D": duty}, Integrand="v/1e-5") | {
                "Periodic": {"Period": "Time Span"}}).summary for duty in (0.401, 0.4, 0.399))
        self.assertAlmostEqual(here["gradient"]["D"], (up["response"] - down["response"]) / 2e-3,
                               delta=1e-3)

    def test_each_of_many_doses_has_its_own_parameter(self):
        count = 300
        deck = with_problem(controlled_deck({"x": "-x/100"}, [0.0], float(count), 1e-10), Events={
            f"e{k}": {"Times": [k + 0.5], "Set": {"x": f"x + p{k}"}} for k in range(count)})
        self.assert_gradient(by(deck, {f"p{k}": 1.0 for k in range(count)}, Final="x"),
                             [math.exp((k + 0.5 - count) / 100) for k in range(count)])


class Planning(DriverTest):
    def test_resets_that_keep_their_phase_are_not_tried_in_parallel(self):
        deck = with_problem(controlled_deck({"x": "2 - x"}, [0.0], 7000.0),
                            Events={"fire": {"When": "x - 1", "Set": {"x": "0"}}})
        default = self.solve(deck=deck).summary
        sequential = self.solve("--set=Nonlinear Solver/Strategy=Sequential", deck=deck).summary
        self.assertLess(default["total_steps"], 1.25 * sequential["total_steps"])
