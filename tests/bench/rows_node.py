"""The Node package beside crypto.randomInt."""

import json
from pathlib import Path

from measure import ROOT, daemon, output

SCRIPT = """
import { randomInt } from "node:crypto";
const dice = new (await import(process.argv[1])).Client();
const ways = {
  randomInt: [1e6, (count) => { while (count--) randomInt(1, 7); }],
  int: [2e3, async (count) => { while (count--) await dice.int(1, 6); }],
  hundreds: [2e5, async (count) => { for (; count; count -= 100) await dice.ints(1, 6, 100); }],
  ints: [1e6, (count) => dice.ints(1, 6, count)],
};
const times = {};
for (let round = 0; round < 7; ++round) {
  for (const [name, [count, roll]] of Object.entries(ways)) {
    const began = performance.now();
    await roll(count);
    (times[name] ??= []).push((performance.now() - began) * 1e6 / count);
  }
}
console.log(JSON.stringify(Object.values(times).map((ns) => ns.sort((a, b) => a - b)[3])));
dice.close();
"""
CALLS = "`await dice.int(1, 6)`", "`ints`, 100 a call", "`ints`, 1,000,000 a call"


def section(build: Path) -> str:
    with daemon(build):
        theirs, *ours = json.loads(output("node", "--input-type=module", "-e", SCRIPT,
                                          ROOT / "client/js/dist/index.js"))
    return "\n".join([
        f"| Node {output('node', '--version').strip()}, ns a d6 | fairdice | `crypto.randomInt` "
        "| Ratio |", "|---|--:|--:|--:|",
        *(f"| {call} | {ns:,.1f} | {theirs:.1f} | {theirs / ns:.2g}x |"
          for call, ns in zip(CALLS, ours))])
