"""The verifier page in Chromium, beside `fairdice verify` on the same folders."""

import json
import subprocess
import tempfile
from pathlib import Path
from statistics import median

from measure import output, whole_command

PACKAGE = Path(__file__).resolve().parents[2] / "client/js"
ENTRANTS = 100_000
RUNS = 5
# Round 1000 of quicknet, as the League of Entropy published it.
SIGNATURE = ("b44679b9a59af2ec876b1a6b1ad52ea9b1615fc3982b19576350f93447cb1125"
             "e342b73a8dd2bacbe47e4b6b63ed5e39")

RAFFLE = 'id = "id"\nweight = "tickets"\n' + "".join(
    f'[[stage]]\nname = "Prize {i}"\nplaces = {10**i}\nreserves = 5\n' for i in range(3))
SCHOOL = """id = "id"
ranking = "single"
[[stage]]
name = "Seats"
each = "grade"
places = 200
reserves = "all"
priority = [{ tickets = "1" }]
"""
CASES = (("three prizes", RAFFLE, False), ("three prizes, with drand", RAFFLE, True),
         ("20 stages, all on a waiting list", SCHOOL, False))


def drawn(build: Path, folder: Path, name: str, plan: str, drand: bool) -> Path:
    """The public folder of a finished draw. A real round needs a commitment from before it."""
    (folder / "plan.toml").write_text(plan)
    out = folder / name
    draw = ["env", "FAKETIME_DONT_FAKE_MONOTONIC=1", "faketime", "2023-08-20 12:00:00",
            str(build / "bin/fairdice"), "draw"]
    both = ["-q", "--out", str(out), "--state-dir", str(folder / "state")]
    output(*draw, "commit", name, folder / "list.csv", "--plan", folder / "plan.toml", *both,
           *(["--drand", "1000"] if drand else []))
    output(*draw, "reveal", name, *both, *(["--public", SIGNATURE] if drand else []))
    return out / "public"


def section(build: Path) -> str:
    lines = [f"| Verifying {ENTRANTS:,} entrants | `fairdice verify` | The verifier page "
             "| Times its time | Target | Longest stall | Moves of its bar |",
             "|---|--:|--:|--:|--:|--:|--:|"]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        rows = (f"e{i}@example.org,{i % 7 + 1},{i % 20}\n" for i in range(ENTRANTS))
        (folder / "list.csv").write_text("id,tickets,grade\n" + "".join(rows))
        publics = [drawn(build, folder, *case) for case in CASES]
        subprocess.run(["node", "build.js", "tests"], cwd=PACKAGE, check=True)
        report = subprocess.run(["node", ".tests/page.bench.js", str(RUNS), *map(str, publics)],
                                cwd=PACKAGE, check=True, stdout=subprocess.PIPE).stdout
        for (name, _, _), public, runs in zip(CASES, publics, json.loads(report)):
            command = [str(build / "bin/fairdice"), "verify", "-q", str(public),
                       "--key", str(public / "key.pem")]
            theirs = whole_command(command, RUNS, folder)[0] / 1e6
            ours, stall, steps = (median(run[field] for run in runs)
                                  for field in ("ms", "stall", "steps"))
            lines.append(f"| {name} | {theirs:.0f} ms | {ours:.0f} ms | {ours / theirs:.1f} "
                         f"| at most 10 | {stall:.0f} ms | {steps:.0f} |")
    return "\n".join(lines)
