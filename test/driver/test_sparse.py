"""Matrix Market problems: M u' + K u = s(t) b."""
import math

from harness import DriverTest, settings

STIFFNESS = [[4, -1, 0], [-1, 4, -2], [0, -2, 5]]
MASS = [2.0, 1.0, 0.5]
LOAD = [1.0, 0.0, -3.0]
START = [1.0, 2.0, 3.0]
STEPS = 20

SYMMETRIC = "%%MatrixMarket matrix coordinate integer symmetric\r\n% made by hand\r\n\r\n" \
    "3 3 5\r\n1 1 4\r\n2 1 -1\r\n2 2 4\r\n3 2 -2\r\n3 3 5\r\n"


def array(columns):
    lines = [f"{len(columns[0])} {len(columns)}", *(str(x) for column in columns for x in column)]
    return "%%MatrixMarket matrix array real general\n" + "\n".join(lines) + "\n"


def backward_euler():
    """Each step by Gauss-Seidel, which the dominant diagonal makes exact."""
    rows, h = [[0.0, *START]], 1 / STEPS
    for n in range(1, STEPS + 1):
        old = rows[-1][1:]
        u = list(old)
        for i in list(range(3)) * 60:
            others = sum(STIFFNESS[i][j] * u[j] for j in range(3) if j != i)
            source = math.cos(2 * n * h) * LOAD[i] - others
            u[i] = (MASS[i] * old[i] + h * source) / (MASS[i] + h * STIFFNESS[i][i])
        rows.append([n * h, *u])
    return rows


class SparseTest(DriverTest):
    def setUp(self):
        super().setUp()
        self.write("k.mtx", SYMMETRIC)
        self.write("m.mtx", "%%MatrixMarket matrix coordinate real general\n3 3 3\n"
                   + "".join(f"{i + 1} {i + 1} {m}\n" for i, m in enumerate(MASS)))
        self.write("b.mtx", "%%MatrixMarket matrix coordinate real general\n3 1 2\n1 1 1\n3 1 -3\n")
        self.write("u.mtx", array([START]))
        self.deck = {
            "Problem": {"Type": "Matrix Market", "Stiffness File": "k.mtx", "Mass File": "m.mtx",
                        "Load File": "b.mtx", "Initial State File": "u.mtx",
                        "Load Factor": "cos(w*t)", "Parameters": {"w": 2.0}},
            "Time Step Control": {"Final Time": 1.0, "Number of Time Steps": STEPS},
            "Stepper": {"Stepper Type": "Backward Euler"}}

    def write(self, name, text):
        (self.directory / name).write_bytes(text.encode())

    def test_any_split_of_the_ranks_gives_backward_euler(self):
        for ranks, in_space, solver in [(1, 1, "Automatic"), (2, 2, "Direct"), (4, 2, "Belos"),
                                        (4, 4, "Belos")]:
            keys = {"Hierarchy/Ranks in Space": in_space, "Linear Solver/Type": solver}
            run = self.solve("--output=out.csv", *settings(keys), deck=self.deck, ranks=ranks)
            header, rows = self.read_csv("out.csv")
            self.assertEqual(header, "t,u1,u2,u3")
            self.assertEqual(run.summary["linear_iterations"] > 0, solver == "Belos")
            if solver != "Automatic":
                self.assertEqual(run.summary["sequential_steps"], 0)
            self.assert_rows_close(rows, backward_euler())
            self.assertEqual(run.summary["final_state"], rows[-1][1:])

    def test_listed_times_and_a_matrix_stored_as_an_array(self):
        self.write("k.mtx", array(STIFFNESS))
        keys = {"Hierarchy/Ranks in Space": 2, "Output/Output Time List": "0.25, 1"}
        self.solve("--output=out.csv", *settings(keys), deck=self.deck, ranks=2)
        self.assert_rows_close(self.read_csv("out.csv")[1], backward_euler()[5::15])

    def test_a_bad_file_is_named_with_its_fault(self):
        for name, text, words in [
                ("k.mtx", SYMMETRIC[:-7], "truncated"),
                ("k.mtx", SYMMETRIC[:-4], "truncated"),
                ("k.mtx", SYMMETRIC.replace("2 2 4", "2 2 4x"), "line 7"),
                ("k.mtx", SYMMETRIC.replace("3 2 -2", "2 3 -2"), "one triangle"),
                ("k.mtx", SYMMETRIC.replace("integer", "complex"), "complex"),
                ("k.mtx", array([[1, 2, 3], [4, 5, 6]]), "not square"),
                ("m.mtx", array([[1, 0], [0, 1]]), "2 rows"),
                ("u.mtx", array([[1, 2]]), "2 rows"),
                ("b.mtx", "", "%%MatrixMarket")]:
            good = (self.directory / name).read_bytes()
            self.write(name, text)
            with self.subTest(words):
                self.assert_fails(self.run_deck(deck=self.deck), 2, name, words)
            (self.directory / name).write_bytes(good)

    def test_a_missing_file_and_an_uneven_split_fail_all_ranks(self):
        keys = {"Hierarchy/Ranks in Space": 2}
        self.assert_fails(self.run_deck(*settings(keys), deck=self.deck, ranks=3), 2, "divide")
        (self.directory / "b.mtx").unlink()
        self.assert_fails(self.run_deck(*settings(keys), deck=self.deck, ranks=4), 2, "b.mtx")

    def test_a_singular_step_fails(self):
        for name in "k.mtx", "m.mtx":
            self.write(name, array([[1, 1, 0], [1, 1, 0], [0, 0, 1]]))
        self.assert_fails(self.run_deck("--set=Linear Solver/Type=Belos", deck=self.deck, ranks=2),
                          1, "singular")

    def test_a_deep_decay_keeps_its_digits(self):
        for key in "Load File", "Load Factor":
            del self.deck["Problem"][key]
        self.deck["Time Step Control"] = {"Final Time": 100.0, "Number of Time Steps": 1000}
        self.deck["Hierarchy"] = {"Coarsening Ratio": 125}
        stepped = self.solve(deck=self.deck).summary["final_state"]
        iterated = self.solve("--set=Linear Solver/Type=Belos", deck=self.deck, ranks=2).summary
        self.assertTrue(0 < abs(stepped[0]) < 1e-60, stepped)
        self.assertGreater(iterated["linear_iterations"], 0)
        self.assert_rows_close([iterated["final_state"]], [stepped])
