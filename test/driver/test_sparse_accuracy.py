"""Matrix Market problems on which an error hides easily: jumps, penalties and mixed units."""
import math

from harness import DriverTest, settings

CONTROLLED = {"Time Step Control/Maximum Relative Error": 1e-6,
              "Time Step Control/Maximum Absolute Error": 1e-8}


def matrix_file(rows):
    entries = [f"{i + 1} {j + 1} {x!r}\n" for i, row in enumerate(rows) for j, x in enumerate(row)
               if x != 0]
    return "%%MatrixMarket matrix coordinate real general\n" \
        f"{len(rows)} {len(rows[0])} {len(entries)}\n" + "".join(entries)


def diagonal(entries):
    return [[x if i == j else 0 for j in range(len(entries))] for i, x in enumerate(entries)]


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
        """Relative to the largest entry."""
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
