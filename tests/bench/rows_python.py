"""fairdice.Random beside random.SystemRandom, in this interpreter."""

import os
import platform
import random
import sys
from pathlib import Path
from statistics import median
from timeit import Timer

from measure import daemon

# A statement, and how many of it make one timing.
CASES = (("randrange(6)", 100_000), ("randrange(10**6)", 100_000), ("randrange(2**64)", 50_000),
         ("shuffle(cards)", 2_000), ("shuffle(many)", 1))


def section(build: Path) -> str:
    os.environ["FAIRDICE_LIBRARY"] = str(build.resolve() / "lib/libfairdice.so.1")
    sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "client/python"))
    import fairdice

    rows = [f"| Python {platform.python_version()}, ns a call | `fairdice.Random` | `SystemRandom` "
            "| Ratio | Target |", "|---|--:|--:|--:|---|"]
    lists = {"cards": list(range(52)), "many": list(range(100_000))}
    with daemon(build), fairdice.Random() as dice:
        for statement, count in CASES:
            timers = [Timer(f"source.{statement}", globals={"source": source, **lists})
                      for source in (dice, random.SystemRandom())]
            # Interleaved, so that a busy moment hits both alike.
            runs = [[timer.timeit(count) for timer in timers] for _ in range(7)]
            ours, theirs = (median(times) / count * 1e9 for times in zip(*runs))
            label = statement.replace("cards", "52 items").replace("many", "100,000 items")
            rows.append(f"| `{label}` | {ours:,.0f} | {theirs:,.0f} | {theirs / ours:.1f}x "
                        f"| above 1: {'met' if ours < theirs else 'missed'} |")
    return "\n".join(rows) + "\n"
