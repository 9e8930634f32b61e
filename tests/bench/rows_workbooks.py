"""A workbook of 1,000,000 rows, beside the same table as CSV."""

import zipfile
from collections.abc import Iterator
from pathlib import Path

import measure

ROWS = 1_000_000
HEADER = ("name", "email", "tickets")


def entries() -> Iterator[tuple[str, str, int]]:
    return ((f"Entrant {i}", f"e{i}@example.org", i % 7 + 1) for i in range(ROWS))


def write_workbook(path: Path) -> None:
    """As a spreadsheet saves it: with a reference in each cell, and its text in shared strings."""
    texts = [*HEADER, *(text for name, email, _ in entries() for text in (name, email))]
    top = "".join(f'<c r="{letter}1" t="s"><v>{i}</v></c>' for i, letter in enumerate("ABC"))
    rows = "".join(
        f'<row r="{row}" spans="1:3"><c r="A{row}" t="s"><v>{2 * row - 1}</v></c>'
        f'<c r="B{row}" t="s"><v>{2 * row}</v></c><c r="C{row}"><v>{tickets}</v></c></row>'
        for row, (_, _, tickets) in enumerate(entries(), 2))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as book:
        book.writestr("xl/workbook.xml", '<workbook><sheet name="Entries" id="a"/></workbook>')
        book.writestr("xl/_rels/workbook.xml.rels",
                      '<Relationships><Relationship Id="a" Target="a.xml"/></Relationships>')
        book.writestr("xl/sharedStrings.xml",
                      "<sst>" + "".join(f"<si><t>{text}</t></si>" for text in texts) + "</sst>")
        book.writestr("xl/a.xml",
                      f'<worksheet><sheetData><row r="1">{top}</row>{rows}</sheetData></worksheet>')


def section(build: Path) -> str:
    with measure.daemon(build) as folder:
        (folder / "list.csv").write_text(
            "".join(f"{name},{email},{tickets}\n" for name, email, tickets in (HEADER, *entries())))
        write_workbook(folder / "list.xlsx")
        pick = [str(build / "bin/fairdice"), "pick", "-q", "-n", "10", "--weight", "tickets"]
        (csv_ns, csv_mib), (book_ns, book_mib) = (
            measure.whole_command([*pick, str(folder / name)], 3, folder)
            for name in ("list.csv", "list.xlsx"))
    return "\n".join([
        "| `pick -n 10 --weight`, 1,000,000 rows | Workbook | CSV | Times as much | Target |",
        "|---|---|---|---|---|",
        f"| Time | {book_ns / 1e9:.2f} s | {csv_ns / 1e9:.2f} s | {book_ns / csv_ns:.1f}x "
        f"| under 8x{': missed' if book_ns >= 8 * csv_ns else ''} |",
        f"| Peak memory | {book_mib:.0f} MiB | {csv_mib:.0f} MiB | {book_mib / csv_mib:.1f}x "
        "| under 2x |"])
