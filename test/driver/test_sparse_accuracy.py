"""Matrix Market problems on which an error hides easily: jumps, penalties and mixed units."""
import decimal
import math
from decimal import Decimal

from harness import DriverTest, settings

CONTROLLED = {"Time Step Control/Maximum Relative Error": 1e-6,
              "Time Step Control/Maximum Absolute Error": 1e-8}
ITERATIVE = {"Linear Solver/Stratimikos/Linear Solver Type": "Belos"}
STEPS = 16
# Twelve times a. Each of these ends on its last stage.
TABLEAUS = {"Backward Euler": [[12]], "Trapezoidal Method": [[0, 0], [6, 6]],
            "DG": [[5, -1], [9, 3]]}


def matrix_file(rows):
    entries = [f"{i + 1} {j + 1} {x!r}\n" for i, row in enumerate(rows) for j, x in enumerate(row)
               if x != 0]
    return "%%MatrixMarket matrix coordinate real general\n" \
        f"{len(rows)} {len(rows[0])} {len(entries)}\n" + "".join(entries)


def diagonal(entries):
    return [[x if i == j else 0 for j in range(len(entries))] for i, x in enumerate(entries)]


def laplacian(width, height):
    """On a grid with a spacing of 1/6."""
    cells = [(x, y) for y in range(height) for x in range(width)]
    return [[36 * {0: 4, 1: -1}.get(abs(x - p) + abs(y - q), 0) for p, q in cells]
            for x, y in cells]


def eliminate(rows):
    """The solution of a system whose last column is its right-hand side."""
    for k in range(len(rows)):
        rows[k:] = sorted(rows[k:], key=lambda row, k=k: -abs(row[k]))
        pivot = [x / rows[k][k] for x in rows[k]]
        rows = [pivot if i == k else [x - row[k] * p for x, p in zip(row, pivot)]
                for i, row in enumerate(rows)]
    return [row[-1] for row in rows]


def in_many_digits(stepper, stiffness, mass, start, load):
    """u(1) for M u' + K u = (1 + t / 3) b, in the stages U: M (U - u) = h a (s b - K U)."""
    with decimal.localcontext(decimal.Context(prec=80)):
        ha = [[Decimal(x) / (12 * STEPS) for x in row] for row in TABLEAUS[stepper]]
        u = [Decimal(x) for x in start]
        for step in range(STEPS):
            factors = [1 + (Decimal(step) / STEPS + sum(row)) / 3 for row in ha]
            u = eliminate([
                [a * Decimal(k) + (i == j) * Decimal(m) for j, a in enumerate(row)
                 for k, m in zip(stiffnesses, masses)]
                + [sum(Decimal(m) * x for m, x in zip(masses, u))
                   + Decimal(b) * sum(a * s for a, s in zip(row, factors))]
                for i, row in enumerate(ha)
                for stiffnesses, masses, b in zip(stiffness, mass, load)])[-len(u):]
        return [float(x) for x in u]


def plate(penalty):
    """Heat with a consistent mass. The penalty holds one edge, which starts at another value."""
    stiffness, load = laplacian(5, 5), [10.0] * 25
    mass = [[{144: 0.6, -36: 0.1, 0: 0}[x] for x in row] for row in stiffness]
    for i in range(5):
        stiffness[i][i] = load[i] = penalty
    return stiffness, mass, [math.sin(i) for i in range(25)], load


def bar():
    """Displacements and velocities of steel in SI units, with the time in milliseconds."""
    none = [0] * 8
    stiffness = [none + row for row in diagonal([-1e-3] * 8)] \
        + [[4e8 * x for x in row] + none for row in laplacian(8, 1)]
    return stiffness, diagonal([1] * 8 + [7800] * 8), [0] * 16, [0] * 15 + [1e6]


class SparseAccuracyTest(DriverTest):
    def pose(self, stiffness, mass, start, load):
        for name, rows in [("k", stiffness), ("m", mass), ("u", [[x] for x in start]),
                           ("b", [[x] for x in load])]:
            (self.directory / f"{name}.mtx").write_text(matrix_file(rows), encoding="utf-8")
        self.deck = {
            "Problem": {"Type": "Matrix Market", "Stiffness File": "k.mtx", "Mass File": "m.mtx",
                        "Load File": "b.mtx", "Initial State File": "u.mtx"},
            "Time Step Control": {"Final Time": 1.0}}

    def final_state(self, keys, ranks=1):
        return self.solve(*settings(keys), deck=self.deck, ranks=ranks).summary["final_state"]

    def assert_near(self, got, want, tolerance):
        """Relative to the largest entry, which is the promise for a sparse field."""
        self.assertEqual(len(got), len(want))
        self.assertLess(max(abs(a - b) for a, b in zip(got, want)), tolerance * max(map(abs, want)))

    def test_error_control_finds_a_load_that_is_switched_on(self):
        for last_mass, ranks, keys in [
                (1, 1, {}),
                (0, 1, {}),
                (1, 1, {"Stepper/Stepper Type": "RK Explicit Ralston"}),
                (1, 2, {"Hierarchy/Ranks in Space": 2}),
                (1, 2, {"Nonlinear Solver/Strategy": "Nonlinear Schur"})]:
            self.pose(diagonal([1, 2, 3]), diagonal([1, 1, last_mass]), [0, 0, 0], [0, 2, 3])
            for start in [0.02 + 0.08 * k for k in range(12 if ranks == 1 else 4)]:
                with self.subTest(keys, last_mass=last_mass, start=start):
                    self.deck["Problem"]["Load Factor"] = f"t < {start} ? 0 : 1"
                    got = self.final_state(keys | CONTROLLED, ranks)
                    self.assert_near(got, [0, 1 - math.exp(2 * (start - 1)),
                                           1 - last_mass * math.exp(3 * (start - 1))], 5e-5)

    def pose_steps(self, stepper, problem):
        self.pose(*problem)
        self.deck["Problem"]["Load Factor"] = "1 + t/3"
        self.deck["Time Step Control"]["Number of Time Steps"] = STEPS
        self.deck["Stepper"] = {"Stepper Type": stepper}

    def assert_steps_exactly(self, stepper, problem, variants):
        self.pose_steps(stepper, problem)
        want = in_many_digits(stepper, *problem)
        for keys in variants:
            with self.subTest(stepper, keys=keys):
                self.assert_near(self.final_state(keys, keys.get("Hierarchy/Ranks in Space", 1)),
                                 want, 1e-8)

    def test_a_penalty_hides_no_rows_from_an_iterative_solver(self):
        for penalty in 1e10, 1e30:
            self.assert_steps_exactly("Backward Euler", plate(penalty),
                                      [ITERATIVE, ITERATIVE | {"Hierarchy/Ranks in Space": 2},
                                       ITERATIVE | {"Linear Solver/Type": "Belos"}])

    def test_a_large_coefficient_of_a_tiny_unknown_does_not_excuse_its_row(self):
        for scale in 1e12, 1e16:
            stiffness = [[1, 0, 0], [-scale, 1, 0], [0, 0, 1]]
            self.assert_steps_exactly("Backward Euler", (stiffness, diagonal([1] * 3),
                                                         [1 / scale, 1, 1], [0] * 3), [ITERATIVE])

    def test_a_tie_that_round_off_cannot_hold_gives_no_wrong_answer(self):
        stiffness = [[1e16 + 72, -1e16 - 36, 0], [-1e16 - 36, 1e16 + 72, -36], [0, -36, 72]]
        problem = (stiffness, diagonal([1.1] * 3), [1] * 3, [10] * 3)
        self.pose_steps("Backward Euler", problem)
        run = self.run_deck(deck=self.deck)
        if run.status == 0:
            self.assert_near(run.summary["final_state"], in_many_digits("Backward Euler", *problem),
                             1e-8)
        else:
            self.assert_fails(run, 1, "step from t")

    def test_the_trapezoidal_rule_keeps_its_digits_beside_a_penalty(self):
        for penalty in 1e12, 1e30:
            self.assert_steps_exactly("Trapezoidal Method", plate(penalty),
                                      [{}, {"Linear Solver/Type": "Direct"},
                                       {"Linear Solver/Type": "Belos"}])

    def test_coupled_stages_converge_in_mixed_units_and_with_an_iterative_solver(self):
        self.assert_steps_exactly("DG", bar(), [{}, {"Linear Solver/Type": "Belos"}])
        self.assert_steps_exactly("DG", plate(1e10), [ITERATIVE])

    def test_a_mass_that_is_singular_but_for_round_off_needs_a_stepper_for_constraints(self):
        mass = [[0.3, -0.1, -0.2], [-0.1, 0.8, -0.7], [-0.2, -0.7, 0.9]]
        self.pose_steps("RK Implicit Midpoint", (diagonal([1, 2, 3]), mass, [0] * 3, [1, 0, -1]))
        self.assert_fails(self.run_deck(deck=self.deck), 2, "singular")

    def test_a_mass_in_mixed_units_is_regular(self):
        units = [1, 1, 1, 1e-15, 1e-15, 1e-15]
        mass = [[a * abs(x) * b for x, b in zip(row, units)]
                for row, a in zip(laplacian(6, 1), units)]
        self.assert_steps_exactly("Trapezoidal Method",
                                  (diagonal([x * x for x in units]), mass, [1] * 6, units), [{}])

    def test_a_mass_that_defeats_an_iterative_solver_is_regular(self):
        mass = [[{144: 2, -36: -1, 0: 0}[x] for x in row] for row in laplacian(400, 1)]
        self.pose_steps("RK Implicit Midpoint",
                        (diagonal([100] * 400), mass, [math.sin(i) for i in range(400)], [1] * 400))
        keys = ITERATIVE | {"Linear Solver/Stratimikos/Preconditioner Type": "None"}
        self.assert_near(self.final_state(keys), self.final_state({}), 1e-7)

    def test_belos_follows_a_growth_by_many_orders(self):
        stiffness = laplacian(12, 1)
        for i, row in enumerate(stiffness):
            row[i] -= 130
        self.pose_steps("SDIRK 2 Stage 2nd order", (stiffness, diagonal([1] * 12),
                                                    [math.sin(i) for i in range(12)], [1] * 12))
        self.deck["Time Step Control"]["Number of Time Steps"] = 2000
        stepped = self.final_state({})
        iterated = self.solve("--set=Linear Solver/Type=Belos", deck=self.deck).summary
        self.assertGreater(max(stepped), 1e20)
        self.assert_near(iterated["final_state"], stepped, 1e-8)
        self.assertEqual(iterated["sequential_steps"], 0)
        self.assertLess(iterated["linear_iterations"], 100)
