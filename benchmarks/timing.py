"""Timing of whole processes and of calls."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass

_ENOUGH_SECONDS = 10


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float | None = None


def process(*arguments: str, repeats: int = 3, environment: dict[str, str] | None = None) -> Cost:
    """The quickest of several runs of Python with `arguments`, in an empty folder."""
    costs: list[Cost] = []
    while len(costs) < repeats and sum(cost.seconds for cost in costs) < _ENOUGH_SECONDS:
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as log:
            start = time.perf_counter()
            child = subprocess.Popen(
                [sys.executable, *arguments],
                cwd=folder,
                env={**os.environ, **(environment or {})},
                stdout=log,
                stderr=log,
            )
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
            if status:
                log.seek(0)
                raise RuntimeError(f"{arguments} failed:\n{log.read()}")
        kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
        costs.append(Cost(seconds, kilobytes / 1024))
    return min(costs, key=lambda cost: cost.seconds)


def call(function: Callable[[], object], repeats: int = 3) -> Cost:
    """The quickest of several calls in this process. Long ones are repeated less."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < _ENOUGH_SECONDS:
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return Cost(min(times))
