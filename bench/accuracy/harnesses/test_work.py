# Runs the workload of work.h under pytest-benchmark.
from pathlib import Path

import pytest

STEPS = [int(word) for word in Path("version").read_text().split()]


@pytest.mark.parametrize("steps", STEPS, ids=[f"Request{at}" for at in range(len(STEPS))])
def test_work(benchmark, steps):
    records = {}
    draw = 7

    def transaction():
        nonlocal draw
        for _ in range(steps):
            draw = (draw * 1664525 + 1013904223) % 2**32
            records[draw >> 20] = "x" * (16 + (draw >> 8) % 200)

    benchmark(transaction)
