"""Runs the benchmarks and the whole commands, and returns what they cost."""

import json
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests/support"))
from serving import serving  # noqa: E402


@dataclass(frozen=True)
class Cost:
    ns: float  # a draw
    bits: float = 0  # a draw; 0 if unknown
    p99_ns: float = 0
    mib: float = 0


Costs = dict[str, Cost]
NANOSECONDS = {"ns": 1, "us": 1e3, "ms": 1e6, "s": 1e9}


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def link_peer(peer: Path, program: Path) -> Path:
    """Our calls into their library, optimised together with it."""
    output("c++", "-std=c++20", "-O3", "-march=native", "-flto", "-I", ROOT, "-isystem", peer,
           ROOT / "tests/bench/peer_bench.cpp", peer / "librr.a", "-lbenchmark_main",
           "-lbenchmark", "-o", program)
    return program


def benchmarks(build: Path, peer: Path | None, earlier: Path | None, quick: bool) -> Costs:
    """Medians of rounds in which every row runs once, so that a busy moment hits all alike."""
    runs: dict[str, list[tuple[float, float, float]]] = defaultdict(list)

    def measure(program: Path, pattern: str, prefix: str = "") -> None:
        report = output(program, "--benchmark_format=json", f"--benchmark_filter={pattern}",
                        f"--benchmark_min_time={0.01 if quick else 0.1}")
        for run in json.loads(report)["benchmarks"]:
            if not run.get("error_occurred"):
                ns = run["real_time"] * NANOSECONDS[run["time_unit"]] / run["draws"]
                name = prefix + run["run_name"].removesuffix("/real_time")
                runs[name].append((ns, run["bits"], run.get("p99", 0)))

    ours = build / "tests/bench/fairdice_bench"
    with tempfile.TemporaryDirectory() as folder:
        others = [build / "tests/bench/baseline_bench"]
        others += [link_peer(peer, Path(folder, "peer"))] if peer else []
        for _ in range(1 if quick else 5):
            measure(ours, "-threaded|scale|socket_weighted")
            # A process that has once had a thread stays on a stream's locked path.
            measure(ours, "threaded")
            for program in others:
                measure(program, ".")
            for prefix, release in ("", build), ("earlier/", earlier):
                if release:
                    with daemon(release):
                        measure(ours, "socket_weighted", prefix)
    measure(ours, "scale.*/(1|100|1000000)/" if quick else "scale")
    return {name: Cost(*[median(column) for column in zip(*values)])
            for name, values in runs.items()}


def daemon(build: Path, *options: str) -> AbstractContextManager[Path]:
    """Points the command line at a new daemon, and gives a scratch folder."""
    return serving(build / "bin/fairdiced", *options)


def bits_consumed(build: Path) -> int:
    return int(json.loads(output(build / "bin/fairdice", "status", "--json"))["bits_consumed"])


def whole_command(command: list[str], runs: int, folder: Path) -> tuple[float, float]:
    """Its median time in nanoseconds, and its peak memory in MiB."""
    subprocess.run(["time", "-f%M", "-o", folder / "peak", *command], check=True,
                   stdout=subprocess.DEVNULL)  # which also warms the caches
    output("hyperfine", "--shell=none", "--style=none", f"--runs={runs}",
           "--export-json", folder / "times", shlex.join(command))
    seconds = json.loads((folder / "times").read_text())["results"][0]["median"]
    return seconds * 1e9, int((folder / "peak").read_text()) / 1024


def commands(build: Path, quick: bool) -> Costs:
    costs = {}
    with daemon(build) as folder:
        lines = folder / "lines"
        lines.write_text(output("seq", "10000000"))
        for name, ours, theirs, runs in (
                ("repeat", "shuffle", ["-r", "-i", "1-6", "-n", "10000000"], 5),
                ("range", "shuffle", ["-i", "1-10000000"], 5),
                ("lines", "shuffle", [str(lines)], 5),
                ("few", "shuffle", ["-n", "10", str(lines)], 20),
                ("one", "int 1 6", ["-i", "1-6", "-n", "1"], 1000)):
            command = [str(build / "bin/fairdice"), *ours.split()]
            command += theirs if ours == "shuffle" else []
            runs = 1 if quick else runs
            draws = 1 if name in ("one", "few") else 10**7
            before = bits_consumed(build)
            ns, mib = whole_command(command, runs, folder)
            bits = (bits_consumed(build) - before) / (runs + 1)
            costs[f"fairdice/{name}"] = Cost(ns / draws, bits / draws, mib=mib)
            ns, mib = whole_command(["shuf", *theirs], runs, folder)
            costs[f"shuf/{name}"] = Cost(ns / draws, mib=mib)

        (short := folder / "short").write_text(output("seq", "30"))
        shuffle = [str(build / "bin/fairdice"), "shuffle"]
        for who, words in ("shuf", ["shuf"]), ("fairdice", shuffle):
            alone = ["--local"] if words is shuffle else []
            piped = ["sh", "-c", shlex.join(["cat", str(lines)]) + f" | {shlex.join(words)} -n 10"]
            costs[f"{who}/piped"] = Cost(whole_command(piped, 1 if quick else 20, folder)[0])
            costs[f"{who}/alone"] = Cost(whole_command([*words, *alone, "-n", "1", str(short)],
                                                       1 if quick else 1000, folder)[0])

        for size, runs in [(10**6, 1)] if quick else [(10**6, 3), (10**7, 1)]:
            rows = (f"Entrant {i},e{i}@example.org,{i % 7 + 1}\n" for i in range(size))
            table = folder / "entries.csv"
            table.write_text("name,email,tickets\n" + "".join(rows))
            for name, options in ("plain", ""), ("full", "--weight tickets --unique email"):
                command = [str(build / "bin/fairdice"), "pick", "-q", "-n", "10", str(table)]
                ns, mib = whole_command(command + options.split(), runs, folder)
                costs[f"pick/{name}/{size}"] = Cost(ns / size, mib=mib)
    return costs


def bits_a_draw(build: Path, method: str, ranges: range) -> list[float]:
    draws = 200_000
    with daemon(build, "--method", method):
        totals = [0]
        for n in ranges:
            output(build / "bin/fairdice", "int", "1", str(n), "-n", str(draws))
            totals.append(bits_consumed(build))
    return [(after - before) / draws for before, after in zip(totals, totals[1:])]
