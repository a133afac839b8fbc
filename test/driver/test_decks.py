"""The decks under examples/decks, against values that owe nothing to the project."""
import cmath
import math

from harness import ROOT, DriverTest
from reference import backward_euler, runge_kutta

DECKS = ROOT / "examples/decks"


def lorenz(t, x, y, z):
    return [10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z]


def epidemic(t, s, i, r):
    contact = 0.35 - 0.023 * min(max(t - 30, 0), 10)
    return [-contact * s * i, contact * s * i - 0.1 * i, 0.1 * i]


def lotka_volterra(t, u, v):
    return [3 * u - 0.2 * u * v, 0.1 * u * v - 2 * v]


def circuit(t, resistance=10, inductance=0.5, capacitance=1e-5, omega=100 * math.pi):
    """The forced oscillation, and the free one that cancels it at t = 0."""
    forced = 325 / complex(1 / capacitance - inductance * omega**2, resistance * omega)
    damping = resistance / (2 * inductance)
    root = complex(-damping, math.sqrt(1 / (inductance * capacitance) - damping**2))
    free = complex(-forced.real, -(forced.real * root.real + omega * forced.imag) / root.imag)
    waves = [(forced * cmath.exp(1j * omega * t), 1j * omega), (free * cmath.exp(root * t), root)]
    return [sum(wave.real for wave, _ in waves), sum((wave * rate).real for wave, rate in waves)]


def duffing(t, x, v):
    return [v, -0.3 * v - x - 0.2 * x**3 + 0.5 * math.cos(1.2 * t) + 0.3 * math.sin(0.731 * t)]


def neuron(t, v, m, h, n):
    def gate(x, opening, closing):
        return opening * (1 - x) - closing * x

    current = 6 + 6 * math.sin(0.21 * t) + 3 * math.sin(0.0537 * t)
    return [current - 120 * m**3 * h * (v - 50) - 36 * n**4 * (v + 77) - 0.3 * (v + 54.387),
            gate(m, -0.1 * (v + 40) / math.expm1(-(v + 40) / 10), 4 * math.exp(-(v + 65) / 18)),
            gate(h, 0.07 * math.exp(-(v + 65) / 20), 1 / (1 + math.exp(-(v + 35) / 10))),
            gate(n, -0.01 * (v + 55) / math.expm1(-(v + 55) / 10),
                 0.125 * math.exp(-(v + 65) / 80))]


def rectifier(t, v, i):
    source = 5 * math.sin(2000 * math.pi * t) * (1 + 0.5 * math.sin(14 * math.pi * t))
    diode = 0.013 * math.log1p(math.exp((source - v - 0.6) / 0.026))
    return [(diode - i) / 1e-5, (v - 200 * i) / 1e-2]


def ball(t, gravity=9.81):
    rise = math.sqrt(2 * gravity)
    since = t - rise / gravity
    while since > 2 * (rise := 0.8 * rise) / gravity:
        since -= 2 * rise / gravity
    return [2 * t, since * (rise - gravity * since / 2), rise - gravity * since]


def reservoir(storage, rains):
    for rain in rains:
        storage = 4 * rain + (storage - 4 * rain) * math.exp(-1 / 4)
    return [storage]


def converter():
    """Two linear phases, x' = A (x - rest), so the state that repeats solves a 2 x 2 system."""
    a = [[-0.05 / 47e-6, -1 / 47e-6], [1 / 470e-6, -1 / 470e-6 / 10]]

    def period(i, v):
        for source, span in (12, 0.42e-5), (0, 0.58e-5):
            i, v = runge_kutta(lambda t, i, v: [a[0][0] * i + a[0][1] * v + source / 47e-6,
                                                a[1][0] * i + a[1][1] * v], [i, v], span, 20)
        return i, v

    (b0, b1), (p, r), (q, s) = period(0, 0), period(1, 0), period(0, 1)
    p, q, r, s = 1 - (p - b0), b0 - q, b1 - r, 1 - (s - b1)
    return [(s * b0 - q * b1) / (p * s - q * r), (p * b1 - r * b0) / (p * s - q * r)]


def over_the_last(span, slope, start, final_time, steps):
    """For a problem that forgets its start within `span`."""
    return runge_kutta(lambda t, *u: slope(final_time - span + t, *u), start, span, steps)


# For each deck the final state, and the relative and absolute error allowed. The first five are
# the reference solutions of the Test Set for IVP Solvers (CWI Amsterdam and University of Bari).
EXPECTED = {
    "hires.yaml": ([7.371312573325668e-4, 1.442485726316185e-4, 5.888729740967575e-5,
                    1.175651343283149e-3, 2.386356198831331e-3, 6.238968252742796e-3,
                    2.849998395185769e-3, 2.850001604814231e-3], 1e-6, 0),
    "rober.yaml": ([2.083340149701255e-8, 8.333360770334713e-14, 0.999999979166505], 1e-6, 0),
    "van-der-pol.yaml": ([1.706167732170469, -8.928097010248125e-4], 1e-6, 0),
    "akzo-nobel.yaml": ([0.1150794920661702, 1.203831471567715e-3, 0.1611562887407974,
                         3.656156421249283e-4, 1.708010885264404e-2, 4.873531310307455e-3],
                        1e-6, 0),
    "car-axis.yaml": ([0.04934557842755629, 0.4969894602303324, 1.0417425248854, 0.3739110272652214,
                       -0.07705836840321485, 0.007446866596327776, 0.01755681574942899,
                       0.770341043779403, -0.00473688675078463, -0.00110468041134573], 1e-4, 1e-5),
    "converter.yaml": (converter(), 1e-6, 0),
    "ball.yaml": (ball(3), 1e-7, 0),
    "reservoir.yaml": (reservoir(10, [0, 12.5, 3, 0, 0, 21, 0.5]), 1e-6, 0),
    # The orbit closes, but magnifies errors about a million times.
    "arenstorf.yaml": ([0.994, 0, 0, -2.0015851063790825], 0, 1e-5),
    "lorenz.yaml": (runge_kutta(lorenz, [1, 1, 1], 10, 20000), 1e-7, 0),
    "epidemic.yaml": (runge_kutta(epidemic, [0.9999, 0.0001, 0], 200, 10000), 1e-8, 0),
    "duffing.yaml": (over_the_last(400, duffing, [0, 0], 1e5, 40000), 0, 1e-7),
    "neuron.yaml": (over_the_last(400, neuron, [-65, 0.05, 0.6, 0.32], 5e4, 80000), 1e-6, 0),
    "rectifier.yaml": (over_the_last(0.03, rectifier, [0, 0], 5, 60000), 1e-6, 0),
    # By classical Runge-Kutta with 64 steps an hour, as is the count of its events below.
    "transformer.yaml": ([51.3968099, 71.854733], 1e-6, 0),
    "rlc-circuit.xml": (circuit(0.25), 1e-7, 0),
    # The exact solution, which 8e6 first-order steps miss by a few millionths.
    "lotka-volterra.xml": (runge_kutta(lotka_volterra, [10, 40], 3, 3000), 1e-5, 0),
    "lotka-volterra-newton-schur.yaml": (backward_euler(3, 2500)[-1][1:], 1e-8, 0),
}


class Decks(DriverTest):
    def test_each_has_an_expected_result(self):
        self.assertEqual({path.name for kind in ("*.xml", "*.yaml") for path in DECKS.glob(kind)},
                         set(EXPECTED))

    def test_each_gives_its_result(self):
        for name, (expected, relative, absolute) in EXPECTED.items():
            with self.subTest(name):
                run = self.run_driver(str(DECKS / name), "--summary=summary.json", ranks=2)
                self.assertEqual(run.status, 0, run.stderr)
                self.assertEqual(len(run.summary["final_state"]), len(expected))
                for got, wanted in zip(run.summary["final_state"], expected):
                    self.assertAlmostEqual(got, wanted, delta=absolute + relative * abs(wanted))

    def test_that_of_the_quickstart_finds_every_event_in_subdomains(self):
        run = self.run_driver(str(DECKS / "transformer.yaml"), "--summary=summary.json")
        self.assertEqual(run.summary["strategy"], "Nonlinear Schur")
        self.assertEqual(run.summary["event_counts"], {"overheating": 825})
