import os
import time

import pytest

STEPS = 100


def work(count):
    x = 0
    for i in range(5 * count):
        x = (x * x + i) % 251
    return x


def test_planted(benchmark):
    cpus = os.sched_getaffinity(0)
    assert benchmark(work, STEPS) == work(STEPS)
    assert os.sched_getaffinity(0) == cpus


@pytest.mark.parametrize("size", [100, 200])
def test_sizes(benchmark, size):
    benchmark(work, size)


def test_pedantic(benchmark):
    calls = []

    def set_up():
        calls.append(time.sleep(0.0002))

    benchmark.pedantic(lambda: work(100), setup=set_up, rounds=30)
    assert len(calls) == 30
