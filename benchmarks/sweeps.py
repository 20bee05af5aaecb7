"""Times sweeps against their targets. Run it on an idle machine with two cores or more.

    python benchmarks/sweeps.py [CASES]

With the default of 500 cases it takes about a minute, and scales the time to 1,000 beams, which
counts the start twice. Give 1000 to measure that time directly.
"""

import os
import sys
import tempfile
import threading
from itertools import product
from pathlib import Path

import psutil
import tomli_w
from timing import process

KLYCE = Path(__file__).resolve().parents[1] / "models" / "klyce" / "beam.toml"
BEAMS = 1000


def study(folder: Path, cases: int) -> str:
    """Line beams pushed to failure. Each study's cases are the first of any larger one's."""
    keys = {
        "kind": "study",
        "model": str(KLYCE),
        "sampling": "sobol",
        "samples": cases,
        "set": {"analysis.elements": "line", "analysis.type": "pushover"},
        "vary": {
            "slab.thickness": {"from": 5.0, "to": 7.5},
            "slab.width": {"from": 60.0, "to": 96.0},
            "studs.strength": {"from": 12.0, "to": 30.0},
        },
    }
    path = folder / f"{cases}.toml"
    path.write_text(tomli_w.dumps(keys), encoding="utf-8")
    return str(path)


def sweep(folder: Path, cases: int, workers: int) -> tuple[float, float]:
    """The whole command's seconds, and the most megabytes that any of its workers held."""
    largest, finished = [0], threading.Event()

    def watch() -> None:
        while not finished.wait(0.5):
            for command in psutil.Process().children():
                try:
                    largest.extend(child.memory_info().rss for child in command.children())
                except psutil.Error:
                    continue

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        arguments = ("sweep", study(folder, cases), "--workers", str(workers))
        seconds = process("-m", "slabfem", *arguments, repeats=1).seconds
    finally:
        finished.set()
        watcher.join()
    return seconds, max(largest) / 2**20


def main() -> None:
    many = max(20, int(sys.argv[1]) if sys.argv[1:] else 500)
    few = many // 10
    yardstick = process("-c", "import numba, scipy.sparse").seconds
    with tempfile.TemporaryDirectory() as name:
        process("-m", "slabfem", "run", str(KLYCE), "--set", "analysis.elements=line", repeats=1)
        runs = {key: sweep(Path(name), *key) for key in product((few, many), (2, 1))}
    print(f"{os.cpu_count()} cores. The yardstick is {yardstick:.2f} s.\n")
    print("| cases | workers | seconds | yardsticks | MB per worker |\n|---|---|---|---|---|")
    for (cases, workers), (seconds, megabytes) in runs.items():
        print(
            f"| {cases} | {workers} | {seconds:.1f} | {seconds / yardstick:.0f} | {megabytes:.0f} |"
        )
    (start_two, small), (start_one, _), (two, large), (one, _) = runs.values()
    print("\n| measure | found | target |\n|---|---|---|")
    gain = (one - start_one) / (two - start_two)
    print(f"| speed of two workers over one, start included | {one / two:.2f} | 1.7 or more |")
    print(f"| the same, for each further case | {gain:.2f} | |")
    print(
        f"| {BEAMS:,} beams on two workers, over 4 minutes | {two * BEAMS / many / 240:.2f} | under 1 |"
    )
    print(f"| memory per worker, {many} cases over {few} | {large / small:.2f} | about 1 |")


if __name__ == "__main__":
    main()
