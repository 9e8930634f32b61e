"""Measures us beside the peers, and prints the tables.

Each rows_NAME.py beside this file adds a part: `section(build)` measures and returns Markdown.
"""

import argparse
import importlib
import os
import re
from collections.abc import Iterator
from math import log2
from pathlib import Path

import measure
import plots
from measure import Cost, Costs

DOCS = Path(__file__).resolve().parents[2] / "docs"

RANGES = range(2, 1002)

# The roller's draw, its benchmark, and its bits, where the source can set the pace.
DRAWS = [
    ("d6", "d6", 0),
    ("d1000", "d1000", log2(1000)),
    ("Range changing from 2 to 1,001", "range", sum(map(log2, RANGES)) / len(RANGES)),
    ("52 cards", "cards", sum(map(log2, range(1, 53)))),
    ("Odds of 1 in n, changing likewise", "odds", 0),
    ("Nearly even odds, changing likewise", "even", 0),
    ("Odds of about 1 in a million", "long_odds", 0),
    *((f"Weighted, of {size:,}", f"weighted/{size}", 0) for size in (10, 1000, 10**6)),
]

# The work, our benchmark, the peer, its benchmark, and the target for its time over ours.
Rows = list[tuple[str, str, str, str, str]]
JOBS: Rows = [
    ("`shuffle -n 10` of 10 million lines", "fairdice/few", "`shuf`", "shuf/few", "2x"),
    ("The same, from a pipe", "fairdice/piped", "`shuf`", "shuf/piped", "2x"),
    ("`shuffle` of them all, a line", "fairdice/lines", "`shuf`", "shuf/lines", "4x"),
    ("`shuffle -i 1-10000000`, a number", "fairdice/range", "`shuf`", "shuf/range", "5x"),
    ("`shuffle -r -i 1-6 -n 10000000`, a die", "fairdice/repeat", "`shuf`", "shuf/repeat", "10x"),
    ("`int 1 6`", "fairdice/one", "`shuf -i 1-6 -n 1`", "shuf/one", "at most 2x"),
    ("`shuffle -n 1` of 30 lines, with no service", "fairdice/alone", "`shuf`", "shuf/alone",
     "at most 3x"),
    ("Library, each bit of `bytes`", "socket_bytes", "RDRAND's limit", "source/default", "85%"),
    ("Library, bulk d6", "bulk/default", "RDRAND's limit", "limit/default", "50%"),
    ("Library, one plain call", "call/0", "A bare epoll echo", "echo", "at most 1.25x"),
    ("Stream, one d6 at a time", "stream/alone", "`getrandom` in the vDSO", "vdso", ""),
    ("", "stream/alone", "`arc4random_uniform`, as a system call", "arc4", "50x"),
    ("", "stream/alone", "`std::random_device`", "random_device", "50x"),
    ("The same, with threads", "stream/threaded", "`getrandom` in the vDSO", "vdso", ""),
]
# These are printed, and left out of the manual.
DETAILS: Rows = [
    ("Roller, d6, with threads", "roller_threaded", "Without", "roller/d6", "at most 1.1x"),
    *((f"Library, bulk weighted, of {size:,}", f"socket_weighted/{size}", "The earlier release",
       f"earlier/socket_weighted/{size}", "") for size in (10, 1000, 10**6)),
    ("Sampler, bulk d6", "d6_carry", "Lemire's method", "d6_lemire", "10x"),
    ("", "d6_carry", "The paper's roller", "d6_paper", "5x"),
    ("Sampler, bulk Bernoulli(1/100)", "flip_carry", "64-bit recycling", "flip_recycling", "3x"),
    ("Sampler, 52 cards", "deck_carry", "Batched Lemire shuffle", "deck_batched", "1.5x"),
    ("Library, bulk d6, `rdseed`", "bulk/rdseed", "The source's limit", "limit/rdseed", "90%"),
    ("Library, bulk d6", "bulk/default", "`std::mt19937_64`", "twister/d6", "2x"),
    ("Stream, one d6 at a time", "stream/alone", "`randombytes_uniform`", "libsodium", "50x"),
    ("A call's 99th percentile, beside 4 bulk clients", "p99/4", "Idle", "p99/0", "at most 10x"),
]

BARS = {
    "fairdice sampler": "d6_carry",
    "fairdice library, bulk": "bulk/default",
    "fairdice roller": "roller/d6",
    "fairdice stream": "stream/alone",
    "The paper's roller": "d6_paper",
    "Lemire's method": "d6_lemire",
    "std::mt19937_64": "twister/d6",
    "Draper and Saad": "peer/d6",
    "std::random_device": "random_device",
    "getrandom in the vDSO": "vdso",
    "arc4random_uniform": "arc4",
    "randombytes_uniform": "libsodium",
}


def derived(costs: Costs) -> Costs:
    limits = {f"limit/{name}": Cost(costs[f"source/{name}"].ns * log2(6), log2(6))
              for name in ("default", "rdseed") if f"source/{name}" in costs}
    # The peer's fastest way to each draw, from rows such as peer:alias/weighted/10.
    slowest_first = sorted(costs, key=lambda name: -costs[name].ns)
    best = {re.sub(r"^peer[^/]*", "peer", name): costs[name]
            for name in slowest_first if name.startswith("peer")}
    tails = {f"p99/{others}": Cost(costs[f"call/{others}"].p99_ns) for others in (0, 4)}
    return best | limits | tails


def shown(cost: Cost) -> str:
    scale, unit = next(pair for pair in ((1e6, "ms"), (1e3, "µs"), (1, "ns"))
                       if cost.ns >= pair[0] or pair[0] == 1)
    parts = [f"{cost.ns / scale:.3g} {unit}"]
    parts += [f"{cost.bits if cost.bits < 1000 else round(cost.bits, -2):,.5g} bits"
              ] if cost.bits else []
    parts += [f"{cost.mib:.0f} MiB"] if cost.mib else []
    return ", ".join(parts)


def judged(ours: Cost, peer: Cost, target: str) -> tuple[str, str]:
    """The ratio, and the target with its verdict. "At most" is of our time over the other's."""
    ratio = peer.ns / ours.ns
    goal = float(re.sub(r"[^\d.]", "", target) or 0)
    if target.startswith("at most"):
        text, met = f"{ratio:.3g}x", 1 / ratio <= goal
    elif target.endswith("%"):
        text, met = f"{ratio:.0%}", 100 * ratio >= goal
    else:
        text, met = f"{ratio:.3g}x", ratio >= goal
    return f"**{text}**", target if met else f"{target}: missed"


def row(*cells: str) -> str:
    return "| " + " | ".join(cells) + " |"


def heading(*cells: str) -> str:
    return "\n" + row(*cells) + "\n" + "|---" * len(cells) + "|"


def tables(costs: Costs) -> Iterator[str]:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    model = models[0] if models else os.uname().machine
    linux = os.uname().release.split("-")[0]
    yield f"Measured on {os.cpu_count()} cores of {model}, under Linux {linux}."

    rival, title = ("peer", "Draper and Saad") if "peer/d6" in costs else ("recycling", "Baseline")
    yield heading("One draw at a time", "Roller", "Of RDRAND's limit", "Target", title, "Ratio",
                  "Target", "`std::mt19937_64`")
    for work, name, bits in DRAWS:
        roller, theirs, twister = (costs[f"{who}/{name}"] for who in ("roller", rival, "twister"))
        share = judged(roller, Cost(costs["source/default"].ns * bits), "70%") if bits else ("", "")
        yield row(work, shown(roller), *share, shown(theirs), *judged(roller, theirs, "1.25x"),
                  shown(twister))
    yield from compared(costs, JOBS)


def compared(costs: Costs, rows: Rows) -> Iterator[str]:
    yield heading("Job", "fairdice", "Beside", "Its time", "Ratio", "Target")
    for work, ours, against, peer, target in rows:
        found = [shown(costs[name]) if name in costs else "Not measured" for name in (ours, peer)]
        has_both = ours in costs and peer in costs
        verdict = judged(costs[ours], costs[peer], target) if has_both else ("", target)
        yield row(work, found[0], against, found[1], *verdict)


def details(costs: Costs) -> Iterator[str]:
    yield from compared(costs, DETAILS)
    sizes = 10**6, 10**7, 10**8
    yield heading("An item, among", *(f"{size:,}" for size in sizes))
    for work, name in (("Library, d6", "scale_dice"), ("Library, permutation", "scale_permutation"),
                       ("`pick` from a table", "pick/plain"),
                       ("`pick --weight --unique`", "pick/full")):
        found = [costs.get(f"{name}/{size}") for size in sizes]
        yield row(work, *(shown(cost) if cost else "" for cost in found))

    crowds = 1, 100, 1000
    yield heading("A d6, with this many clients", *(f"{crowd:,}" for crowd in crowds))
    for dice in 1, 100_000:
        found = [costs.get(f"scale_clients/{crowd}/{dice}") for crowd in crowds]
        yield row(f"Requests for {dice:,}", *(shown(cost) if cost else "" for cost in found))


def for_the_manual(text: str) -> Iterator[str]:
    """Without the targets and the earlier release."""
    for block in text.split("\n\n"):
        table = [line.split("|") for line in block.splitlines() if ", release " not in line]
        kept = [at for at, title in enumerate(table[0]) if not re.search("Target|earlier", title)]
        yield "\n".join("|".join(cells[at] for at in kept) for cells in table)


def write_docs(build: Path, costs: Costs, text: str) -> None:
    page = DOCS / "performance.md"
    before, _, after = page.read_text().split(marker := "<!-- ./dev bench --write -->")
    page.write_text(f"{before}{marker}\n{text}\n\n{marker}{after}")
    ranges = range(2, 131)
    bits = {name: measure.bits_a_draw(build, name, ranges) for name in ("fdr", "batch", "carry")}
    plots.plot_bits(DOCS / "bits.svg", ranges, bits)
    bars = [(label, costs[name].ns) for label, name in BARS.items() if name in costs]
    plots.plot_speed(DOCS / "speed.svg", bars)


def main() -> None:
    topics = sorted(path.stem.removeprefix("rows_")
                    for path in Path(__file__).parent.glob("rows_*.py"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--peer", type=Path, metavar="DIR",
                        help="Draper and Saad's library, as docs/performance.md describes")
    parser.add_argument("--earlier", type=Path, metavar="BUILD",
                        help="a build of an earlier release, for the rows that compare with it")
    parser.add_argument("--quick", action="store_true",
                        help="a short run of the draws, to see that it works")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--only", choices=["draws", *topics], help="run one part")
    choice.add_argument("--write", action="store_true",
                        help="put the tables and the plots in docs/performance.md")
    options = parser.parse_args()
    build = options.build.resolve()
    if options.peer and not (options.peer / "librr.a").is_file():
        parser.error(f"{options.peer} has no librr.a; docs/performance.md says what it must hold")
    earlier = options.earlier and options.earlier.resolve()
    if earlier:
        os.environ["FAIRDICE_BASELINE"] = str(earlier)  # for rows_lists.py
    if earlier and not (earlier / "bin/fairdiced").is_file():
        parser.error(f"{earlier} has no bin/fairdiced")
    if options.quick and not options.only:
        topics = []

    parts = []
    costs: Costs = {}
    if options.only in (None, "draws"):
        costs = measure.benchmarks(build, options.peer, earlier, options.quick)
        costs |= measure.commands(build, options.quick)
        costs |= derived(costs)
        parts.append("\n".join(tables(costs)))
    parts += [importlib.import_module(f"rows_{topic}").section(build).strip()
              for topic in topics if options.only in (None, topic)]
    text = "\n\n".join(parts)
    print(text, *(details(costs) if costs else ()), sep="\n")
    if options.write:
        write_docs(build, costs, "\n\n".join(for_the_manual(text)))


if __name__ == "__main__":
    main()
