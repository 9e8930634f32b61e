"""Checks the proofs against the headers as they are now, and checks that the check can fail."""

import ctypes
import mmap
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cases import cases
from faults import FAULTS
from translate import SLOT_BYTES, Refused, definitions

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
CLANG = "clang++-19"  # the proofs follow the shape of its output
ABOUT_NO_CODE = "Sums", "Steps", "Recycling", "Bounds"  # so no fault can touch them
CASES = cases()
PREAMBLE = "Require Import ZArith List.\nImport ListNotations.\nOpen Scope Z_scope.\n"


class Failed(Exception):
    pass


def output(*command: str | Path, cwd: Path) -> str:
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=200)
    if done.returncode != 0:
        raise Failed(f"{' '.join(map(str, command))}\n{done.stderr}")
    return done.stdout


def compiled(folder: Path, compiler: str, *options: str) -> str:
    """Headers in the folder come before the project's."""
    return output(compiler, "-std=c++20", "-fno-access-control", "-Wall", "-Wextra", "-Werror",
                  "-I.", "-I", ROOT, HERE / "steps.cpp", *options, cwd=folder)


def write_code(folder: Path) -> set[str]:
    """Makes Code.v, and returns the names in it."""
    # A signed overflow that clang cannot rule out becomes a trap, which the translator refuses.
    traps = "-fsanitize=signed-integer-overflow", "-fsanitize-trap=all"
    alone, callers = (compiled(folder, CLANG, "-O1", *traps, "-S", "-emit-llvm", "-o-", option)
                      for option in ("-DDIVIDE_ALONE", "-DCALL_DIVIDE"))
    code = definitions(alone) | definitions(callers)
    (folder / "Code.v").write_text(PREAMBLE + "\n".join(code.values()))
    return set(code)


def shipped_results(folder: Path) -> list[list[int]]:
    """What GCC's build gives for each case."""
    compiled(folder, "g++", "-O3", "-shared", "-fPIC", "-o", "steps.so")
    library = ctypes.CDLL(str(folder / "steps.so"))
    unwritten = b"an unwritten one"
    inputs, outputs = mmap.mmap(-1, 8 * SLOT_BYTES), mmap.mmap(-1, 8 * SLOT_BYTES)  # aligned
    pointers = [ctypes.byref(ctypes.c_char.from_buffer(page)) for page in (inputs, outputs)]
    results = []
    for name, slots in CASES:
        inputs[:SLOT_BYTES * len(slots)] = b"".join(x.to_bytes(SLOT_BYTES, "little") for x in slots)
        outputs[:] = 8 * unwritten
        library[name](*pointers)
        results.append([int.from_bytes(outputs[at:at + SLOT_BYTES], "little")
                        for at in range(0, outputs.find(unwritten, 0), SLOT_BYTES)])
    return results


def check(folder: Path, *proofs: str) -> None:
    """With all that they need."""
    for name in output("coqdep", "-sort", "-Q", ".", "", *(f"{proof}.v" for proof in proofs),
                       cwd=folder).split():
        if not (folder / name).with_suffix(".vo").exists():
            output("coqc", name, cwd=folder)


def check_assumptions(folder: Path, proofs: list[str]) -> int:
    named = r"\b(?:Theorem|Lemma|Example|Corollary|Fact|Remark|Proposition|Axiom|Parameter) (\w+)"
    names = [f"{proof}.{name}" for proof in proofs
             for name in re.findall(named, (folder / f"{proof}.v").read_text())]
    (folder / "Assumptions.v").write_text(
        f"Require {' '.join(proofs)}.\nDefinition all := (@{', @'.join(names)}).\n"
        "Print Assumptions all.\n")
    report = output("coqc", "Assumptions.v", cwd=folder)
    if report != "Closed under the global context\n":
        raise Failed(f"a proof rests on an axiom, or is admitted:\n{report}")
    return len(names)


def check_translation(folder: Path, names: set[str], results: list[list[int]]) -> None:
    if names != {name for name, _ in CASES}:
        raise Failed("cases.py and steps.cpp do not have the same functions")
    claims = [f"{name} {' '.join(map(hex, slots))} = [{'; '.join(map(hex, result))}]"
              for (name, slots), result in zip(CASES, results)]
    (folder / "Compared.v").write_text(PREAMBLE + "Require Import Code.\n" + "".join(
        f'Goal {claim}. Proof. vm_compute. reflexivity || fail "with GCC, {claim}". Qed.\n'
        for claim in claims))
    check(folder, "Compared")


def check_fault(clean: Path, results: list[list[int]],
                header: str, proof: str, right: str, wrong: str) -> None:
    source = (ROOT / "proto/sampling" / header).read_text()
    if source.count(right) != 1:
        raise Failed(f"faults.py: {header} does not have '{right}' exactly once")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for path in *HERE.glob("*.v"), *(clean / f"{name}.vo" for name in ABOUT_NO_CODE):
            shutil.copy(path, folder)
        (folder / "proto/sampling").mkdir(parents=True)
        (folder / "proto/sampling" / header).write_text(source.replace(right, wrong))
        if shipped_results(folder) == results:
            raise Failed(f"the fault '{wrong}' in {header} changes no result")
        write_code(folder)
        try:
            check(folder, proof)
        except Failed as failure:
            if f'{proof}.v", line' in str(failure):
                return
            raise
    raise Failed(f"{proof}.v still passes with the fault '{wrong}' in {header}")


def prove(folder: Path) -> None:
    proofs = sorted(Path(shutil.copy(path, folder)).stem for path in HERE.glob("*.v"))
    names = write_code(folder)
    results = shipped_results(folder)
    check_translation(folder, names, results)
    print(f"{len(names)} definitions agree with GCC's build on {len(CASES):,} inputs", flush=True)
    check(folder, *proofs)
    print(f"{check_assumptions(folder, proofs)} results are proved, with no axiom", flush=True)
    faults = [(*place, *fault) for place, some in FAULTS.items() for fault in some]
    with ThreadPoolExecutor(int(os.environ.get("FAIRDICE_JOBS", 0)) or os.cpu_count()) as pool:
        list(pool.map(lambda fault: check_fault(folder, results, *fault), faults))
    print(f"{len(faults)} planted faults each change a result, and break a proof")


def main() -> None:
    """A failure leaves its folder, with Code.v, for whoever mends the proof."""
    folder = Path(tempfile.mkdtemp(prefix="fairdice-proofs-"))
    try:
        prove(folder)
    except (Failed, Refused, subprocess.TimeoutExpired) as failure:
        sys.exit(f"prove: in {folder}: {failure}")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
