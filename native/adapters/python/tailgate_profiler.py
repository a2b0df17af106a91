# Samples the Python stack of the thread that runs a benchmark, to explain a slowdown.
#
# SPDX-License-Identifier: Apache-2.0
import collections
import json
import opcode
import sys
import threading
import time
from types import FrameType
from typing import Counter, Iterator, Optional, Tuple

PERIOD = 0.0005
Frame = Tuple[str, str, int]


def frames_of(frame: Optional[FrameType], outermost: FrameType) -> Iterator[Frame]:
    # Python lets another thread in as a function begins. The time before that was its caller's.
    if frame and (frame.f_lasti < 0 or opcode.opname[frame.f_code.co_code[frame.f_lasti]] == "RESUME"):
        frame = frame.f_back
    while frame and frame is not outermost:
        code = frame.f_code
        yield getattr(code, "co_qualname", code.co_name), code.co_filename, frame.f_lineno or 0
        frame = frame.f_back


class Profiler(threading.Thread):
    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.sampled, self.outermost = threading.get_ident(), sys._getframe(1)
        self.stacks: Counter[Tuple[Frame, ...]] = collections.Counter()
        self.is_over, self.interval = False, sys.getswitchinterval()
        sys.setswitchinterval(PERIOD / 5)
        self.start()

    def run(self) -> None:
        last = time.perf_counter()
        while not self.is_over:
            time.sleep(PERIOD)
            # A call into C can keep this thread waiting, so a sample stands for all the time since the last.
            now = time.perf_counter()
            stack = tuple(frames_of(sys._current_frames().get(self.sampled), self.outermost))
            self.stacks[stack] += 0 if self.is_over else round((now - last) * 1e9)
            last = now

    def finish(self) -> str:
        self.is_over = True
        self.join()
        sys.setswitchinterval(self.interval)
        return json.dumps(list(self.stacks.items()))
