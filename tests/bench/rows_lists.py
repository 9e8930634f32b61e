"""Reading lists, checks included, beside shuf, Miller and the build that --earlier names."""

import os
from pathlib import Path

from measure import daemon, whole_command

ROWS = 10**6
CASES = (
    ("Plain lines", "names.txt", "", "Entrant {i}\n", ""),
    ("CSV", "entries.csv", "name,email,tickets\n", "Entrant {i},e{i}@example.org,{w}\n", ""),
    ("CSV, `--weight --unique`", "entries.csv", "name,email,tickets\n",
     "Entrant {i},e{i}@example.org,{w}\n", "--weight tickets --unique email"),
    ("CSV, quoted and accented", "quoted.csv", "name;town;paid\n",
     '"Müller, Zoë {i}";"Orléans";{w},50\n', ""),
)


def section(build: Path) -> str:
    baseline = os.environ.get("FAIRDICE_BASELINE")
    lines = [f"| `pick -n 10` of {ROWS:,} rows | fairdice | `shuf -n`, with no checks | Ratio "
             "| Target | Miller's `sample` | Ratio | Times the earlier release's time |",
             "|---|--:|--:|--:|--:|--:|--:|--:|"]
    with daemon(build) as folder:
        for title, name, header, row, options in CASES:
            path = folder / name
            path.write_text(header + "".join(row.format(i=i, w=i % 7 + 1) for i in range(ROWS)),
                            encoding="utf-8")
            words = ["pick", "-q", "-n", "10", str(path), *options.split()]
            ns, mib = whole_command([str(build / "bin/fairdice"), *words, "--strict"], 5, folder)
            before = baseline and whole_command([f"{baseline}/bin/fairdice", *words], 5, folder)[0]
            shuf = whole_command(["shuf", "-n", "10", str(path)], 5, folder)[0]
            layout = (["--csv", "--fs", ";" if ";" in header else ","] if header
                      else ["--nidx", "--fs", ","])
            miller = whole_command(["mlr", *layout, "sample", "-k", "10", str(path)], 3, folder)[0]
            target = "" if title != "CSV" else "1/3" + (": missed" if ns > 3 * shuf else "")
            lines.append(f"| {title} | {ns / 1e6:.0f} ms, {mib:.0f} MiB | {shuf / 1e6:.0f} ms "
                         f"| {shuf / ns:.2f}x | {target} | {miller / 1e6:.0f} ms "
                         f"| {miller / ns:.1f}x | {f'{ns / before:.2f}' if before else ''} |")
    return "\n".join(lines)
