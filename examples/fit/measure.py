"""Makes measurements of a ringing spring for spring.yaml: python3 measure.py > spring.csv"""
import math
import random

DAMPING = 0.15
STIFFNESS = 9.0
NOISE = 0.02


def position(t: float) -> float:
    """Of x'' + DAMPING x' + STIFFNESS x = 0, released at x = 1."""
    decay = DAMPING / 2
    frequency = math.sqrt(STIFFNESS - decay**2)
    phase = frequency * t
    return math.exp(-decay * t) * (math.cos(phase) + decay / frequency * math.sin(phase))


def main() -> None:
    source = random.Random(1)
    print("t,position")
    for row in range(301):
        t = row / 10
        is_lost = source.random() < 0.05
        print(f"{t},{'' if is_lost else round(position(t) + source.gauss(0, NOISE), 4)}")


if __name__ == "__main__":
    main()
