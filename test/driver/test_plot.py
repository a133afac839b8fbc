"""The picture that "Plot File" asks for."""
from xml.etree import ElementTree

from harness import DriverTest, equations_deck, settings

PLOT = {"Output/Plot File": "plot.svg", "Nonlinear Solver/Strategy": "Nonlinear Schur"}


class Plot(DriverTest):
    def read_plot(self, name="plot.svg"):
        """The texts, and each curve's points with y upwards."""
        root = ElementTree.parse(self.directory / name).getroot()
        curves = [[(float(x), -float(y)) for x, y in
                   (point.split(",") for point in line.get("points").split())]
                  for line in root.findall("{*}polyline")]
        return [text.text for text in root.findall("{*}text")], curves

    def test_a_peak_of_one_step_survives_on_any_rank(self):
        # The constraint makes θ one at a single point of 200,000.
        deck = equations_deck({"y": "-y^2", "θ": "(abs(t - 0.75) < 1e-6) - θ"}, [1.0, 0.0], 1.0,
                              200000)
        self.solve(*settings(PLOT | {"Problem/Mass Matrix": "1 0; 0 0"}), deck=deck, ranks=3)
        texts, (decay, peak, residual, update) = self.read_plot()
        self.assertLessEqual({"y", "θ", "t", "residual", "update"}, set(texts))
        self.assertLess(len(peak), 5000)
        self.assertEqual(decay, sorted(decay, key=lambda point: (point[0], -point[1])))
        raised = [x for x, y in peak if y > peak[0][1] + 50]
        self.assertEqual(len(raised), 1)
        self.assertAlmostEqual((raised[0] - peak[0][0]) / (peak[-1][0] - peak[0][0]), 0.75, 3)
        self.assertTrue(residual and update)

    def test_a_grid_over_many_decades_gets_a_logarithmic_axis(self):
        deck = equations_deck({"y": "-y"}, [1.0], 1.0, 1)
        deck["Time Step Control"] = {"Time Points": [0.0] + [10.0**k for k in range(-3, 7)]}
        self.solve(*settings(PLOT), deck=deck)
        texts, curves = self.read_plot()
        self.assertLessEqual({"1e-3", "1e6"}, set(texts))
        self.assertEqual(len(curves[0]), 10)

    def test_says_when_it_leaves_variables_out(self):
        deck = equations_deck({f"y{i}": "0" for i in range(13)}, [1e308] * 13, 1.0, 4)
        self.solve("--set=Output/Plot File=plot.svg", deck=deck)
        self.assertIn("The first 12 of 13 variables", self.read_plot()[0])
        self.assertNotRegex((self.directory / "plot.svg").read_text(), "nan|inf")

    def test_a_failed_solve_gives_a_partial_plot(self):
        run = self.run_deck(*settings(PLOT), deck=equations_deck({"y": "y^2"}, [1.0], 2.0, 1000))
        self.assert_fails(run, 1, "plot.partial.svg")
        self.assertIn("Partial", self.read_plot("plot.partial.svg")[0][0])
        self.assertNotIn("plot.svg", self.files())

    def test_an_unusable_name_is_reported_before_the_solve(self):
        for name, status, word in (("plot.png", 2, ".svg"), ("absent/plot.svg", 1, "absent"),
                                   ("out.svg", 2, "also the trajectory")):
            with self.subTest(name):
                run = self.run_deck(f"--set=Output/Plot File={name}", "--output=out.svg")
                self.assert_fails(run, status, word)
                self.assertEqual((run.stdout, self.files()), ("", {"deck.xml", "summary.json"}))
