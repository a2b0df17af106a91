# The adapter for pytest-benchmark. It hands over between the harness's own rounds.
# pytest finds it on PYTHONPATH, by the entry point beside it. docs/adapters.md describes the protocol.
#
# SPDX-License-Identifier: Apache-2.0
import os
import sys
from typing import Any, Callable

from tailgate_profiler import Profiler

NEEDED = {"_raw", "_raw_pedantic", "_make_runner", "_min_rounds", "_max_time", "_warmup", "fullname", "disabled"}
DEFAULT_MAX_TIME = 1.0


class Link:
    def __init__(self, folder: str) -> None:
        self.requests = os.open(folder + "/requests", os.O_WRONLY)
        self.replies = os.open(folder + "/replies", os.O_RDONLY)
        self.batch = self.rounds = 0
        self.seconds = 0.0

    def send(self, line: str) -> None:
        os.write(self.requests, (line.replace("\n", " ") + "\n").encode(errors="replace"))

    def ask(self, line: str) -> float:
        """Sends a line, waits for the reply, and returns the seconds that are left."""
        self.send(line)
        self.batch, _, left_ns = map(int, os.read(self.replies, 64).split())
        self.rounds, self.seconds = 0, 0.0
        return left_ns / 1e9

    def in_turns(self, runner: Callable[..., Any]) -> Callable[..., Any]:
        def run_round(*arguments: Any) -> Any:
            result = runner(*arguments)
            self.rounds += 1
            self.seconds += result[0] if isinstance(result, tuple) else result
            if self.rounds >= self.batch:
                self.ask("ran %d %d" % (self.rounds, self.seconds * 1e9))
            return result

        return run_round


def adapt(own: Callable[..., Any], link: Link, has_own_length: bool) -> Callable[..., Any]:
    def measure(fixture: Any, *arguments: Any, **options: Any) -> Any:
        if not NEEDED <= set(dir(fixture)) or fixture.disabled:
            return own(fixture, *arguments, **options)
        seconds = link.ask("benchmark %d %s" % (os.getpid(), fixture.fullname))
        if seconds == 0:
            fixture._min_rounds, fixture._warmup = 1, False
        if seconds == 0 or link.batch or not has_own_length:
            fixture._max_time = min(fixture._max_time, seconds)
        if link.batch:
            make_runner = fixture._make_runner
            fixture._make_runner = lambda *given: link.in_turns(make_runner(*given))
        profiler = Profiler() if seconds and "TAILGATE_STACKS" in os.environ else None
        try:
            return own(fixture, *arguments, **options)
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
    has_own_length = float(session.config.getoption("benchmark_max_time", DEFAULT_MAX_TIME)) != DEFAULT_MAX_TIME
    for name in ("_raw", "_raw_pedantic"):
        if hasattr(fixture, name):
            setattr(fixture, name, adapt(getattr(fixture, name), link, has_own_length))
    # Describing the CPU takes a second, and Tailgate does not read the description.
    if hasattr(plugin, "get_cpu_info"):
        plugin.get_cpu_info = dict
