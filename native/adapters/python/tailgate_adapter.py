# The adapter for pytest-benchmark. It hands over between the harness's own rounds.
# pytest finds it on PYTHONPATH, by the entry point beside it. docs/adapters.md describes the protocol.
#
# SPDX-License-Identifier: Apache-2.0
import gc
import os
import sys
from typing import Any, Callable

from tailgate_profiler import Profiler

NEEDED = "_raw _raw_pedantic _make_stats _min_rounds _max_time _warmup fullname disabled".split()
DEFAULT_MAX_TIME = 1.0
PADDING: "list[object]" = []


def pad_heap() -> None:
    """Keeps a random number of small objects of each size, which moves those that are allocated after them.

    Where an object lies follows from all that the process has read before. That differs between checkouts, and can move
    a time by 2% in every run. Padding turns that bias into noise, and padding again for each batch averages it out.
    """
    PADDING.clear()
    floats, *counts = os.urandom(31)
    PADDING.extend(map(float, range(floats)))
    PADDING.extend(bytes(size) for size, count in zip(range(2, 480, 16), counts) for _ in range(count // 4))


class OutOfTime(BaseException):
    """Ends the harness's loop."""


class Link:
    def __init__(self, folder: str) -> None:
        self.requests = os.open(folder + "/requests", os.O_WRONLY)
        self.replies = os.open(folder + "/replies", os.O_RDONLY)
        self.shared_cpus = set(map(int, os.environ.get("TAILGATE_CPU", "").split()))
        self.batch = self.rounds = 0
        self.seconds = self.left = 0.0

    def send(self, line: str) -> None:
        os.write(self.requests, (line.replace("\n", " ") + "\n").encode(errors="replace"))

    def ask(self, line: str) -> None:
        """Sends a line, and waits for the reply."""
        self.send(line)
        # The thread wakes on the CPU that both sides share, and then has its own CPUs back.
        allowed = os.sched_getaffinity(0)
        os.sched_setaffinity(0, allowed & self.shared_cpus or allowed)
        self.batch, _, left_ns = map(int, os.read(self.replies, 64).split())
        os.sched_setaffinity(0, allowed)
        self.rounds, self.seconds, self.left = 0, 0.0, left_ns / 1e9

    def count(self, seconds: float) -> None:
        """Counts a round, and hands over if the batch is full."""
        self.rounds += 1
        self.seconds += seconds
        if self.rounds >= self.batch:
            pad_heap()
            self.ask("ran %d %d" % (self.rounds, self.seconds * 1e9))


def take_turns(fixture: Any, link: Link, is_counted: bool) -> None:
    """Hands over as rounds are recorded. Unless they are counted, both sides go on for as long as Tailgate says."""
    make_stats, fewest = fixture._make_stats, fixture._min_rounds
    # The harness warms up while it calibrates, for this long at each step.
    fixture._min_rounds, fixture._max_time = sys.maxsize, fixture._max_time / 8

    def make_stats_in_turns(iterations: int) -> Any:
        fixture._warmup = False
        stats = make_stats(iterations)
        record = type(stats).update

        def update(seconds: float) -> None:
            record(stats, seconds)
            link.count(seconds)
            if not is_counted and link.left == 0 and len(stats.stats.data) >= fewest:
                raise OutOfTime

        stats.update = update
        return stats

    fixture._make_stats = make_stats_in_turns


def adapt(own: Callable[..., Any], link: Link, has_own_length: bool) -> Callable[..., Any]:
    def measure(fixture: Any, function: Any, /, *arguments: Any, **options: Any) -> Any:
        if not all(hasattr(fixture, name) for name in NEEDED) or fixture.disabled:
            return own(fixture, function, *arguments, **options)
        link.ask("benchmark %d %s" % (os.getpid(), fixture.fullname))
        if link.left == 0:
            fixture._min_rounds, fixture._warmup = 1, False
        if link.left == 0 or link.batch or not has_own_length:
            fixture._max_time = min(fixture._max_time, link.left)
        if link.batch:
            take_turns(fixture, link, own.__name__ == "_raw_pedantic")
        profiler = Profiler() if link.left and "TAILGATE_STACKS" in os.environ else None
        try:
            return own(fixture, function, *arguments, **options)
        except OutOfTime:
            # The harness too ends with one more call, whose result the test gets.
            return function(*arguments, **options)
        finally:
            link.send("stacks " + (profiler.finish() if profiler else "[]"))
            link.ask("done")

    return measure


def pytest_sessionstart(session: Any) -> None:
    plugin: Any = sys.modules.get("pytest_benchmark.plugin")
    fixture = getattr(plugin, "BenchmarkFixture", None)
    try:
        link = Link(os.environ["TAILGATE_ADAPTER"])
    except (KeyError, OSError):
        return
    pad_heap()
    has_own_length = float(session.config.getoption("benchmark_max_time", DEFAULT_MAX_TIME)) != DEFAULT_MAX_TIME
    for name in ("_raw", "_raw_pedantic"):
        if hasattr(fixture, name):
            setattr(fixture, name, adapt(getattr(fixture, name), link, has_own_length))
    # Collecting garbage as the process ends would take a fifth of a short run.
    session.config.add_cleanup(gc.freeze)
    # Describing the CPU takes a second, and Tailgate does not read the description.
    if hasattr(plugin, "get_cpu_info"):
        plugin.get_cpu_info = dict
