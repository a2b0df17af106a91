# Runs the workload of work.h under pytest-benchmark.
from pathlib import Path


def test_request(benchmark):
    steps = int(Path("version").read_text().split()[0])
    records = {}
    draw = 7

    def transaction():
        nonlocal draw
        for _ in range(steps):
            draw = (draw * 1664525 + 1013904223) % 2**32
            records[draw >> 20] = "x" * (16 + (draw >> 8) % 200)

    benchmark(transaction)
