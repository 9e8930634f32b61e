"""Turns the LLVM IR of steps.cpp into Coq definitions.

A function reads whole slots through its first pointer, and writes them through its second. In Coq
it takes those it reads, and returns the list of those it writes. A value is an unsigned integer,
and arithmetic wraps. Each path is written out, and one that does something undefined returns [].
Whatever is not known here is refused.
"""

import re
from dataclasses import dataclass, field, replace

SLOT_BYTES = 16
UNDEFINED = "[]"
# Hints to the optimiser. Those that promise no overflow are dropped too: unsigned code only wraps.
HINTS = re.compile(r";.*|, !.*|, align \d+| #\d+$|\brange\(.*?\) "
                   r"|\b(nuw|nsw|nneg|disjoint|inbounds|noundef|nonnull|tail) ")
WRAPPING = {"add": "+", "sub": "-", "mul": "*"}
DIVIDING = {"udiv": "/", "urem": "mod"}
BITWISE = {"and": "Z.land", "or": "Z.lor", "xor": "Z.lxor"}
# Each as a test that Coq has, whether its sides are swapped, and whether it is denied.
COMPARISONS = {"eq": ("=?", False, False), "ne": ("=?", False, True),
               "lt": ("<?", False, False), "ge": ("<?", False, True),
               "gt": ("<?", True, False), "le": ("<?", True, True)}

Address = tuple[str, int]  # a pointer argument or a local array, and a slot of it


class Refused(Exception):
    pass


@dataclass(frozen=True)
class Path:
    """What is known at one point of one way through a function."""
    blocks: dict[str, list[str]]
    visited: tuple[str, ...]
    at: int = 0
    values: dict[str, str] = field(default_factory=dict)
    addresses: dict[str, Address] = field(default_factory=dict)
    memory: dict[Address, str] = field(default_factory=dict)

    def value(self, operand: str, width: str) -> str:
        if operand.startswith("%"):
            return self.values[operand]
        if operand == "undef":
            return operand
        if not re.fullmatch(r"true|false|-?\d+", operand):
            raise Refused(f"an unknown operand: {operand}")
        return str(int({"true": "1", "false": "0"}.get(operand, operand)) % 2 ** int(width))

    def slots(self, pointer: str) -> list[str]:
        base, first = self.addresses[pointer]
        written = {slot: value for (owner, slot), value in self.memory.items() if owner == base}
        if first != 0 or sorted(written) != list(range(len(written))):
            raise Refused(f"a slot of {pointer} is left out")
        return [written[slot] for slot in sorted(written)]

    def then(self) -> str:
        return translated(replace(self, at=self.at + 1))

    def knowing(self, name: str, value: str) -> str:
        return replace(self, values=self.values | {name: value}).then()

    def binding(self, name: str, term: str) -> str:
        return f"let x{name[1:]} := {term} in\n" + self.knowing(name, f"x{name[1:]}")

    def jump(self, label: str) -> str:
        if label in self.visited:
            raise Refused("a loop")
        return translated(replace(self, visited=(*self.visited, label), at=0))


def either(test: str, yes: str, no: str) -> str:
    return f"if {test} then (\n{yes})\nelse (\n{no})"


def arithmetic(path: Path, name: str, operation: str, width: str, a: str, b: str) -> str:
    size = f"2 ^ {width}"
    if operation in WRAPPING:
        return path.binding(name, f"({a} {WRAPPING[operation]} {b}) mod {size}")
    if operation in DIVIDING:
        return either(f"{b} =? 0", UNDEFINED, path.binding(name, f"{a} {DIVIDING[operation]} {b}"))
    if operation in ("shl", "lshr"):
        term = f"({a} * 2 ^ {b}) mod {size}" if operation == "shl" else f"{a} / 2 ^ {b}"
        rest = path.binding(name, term)
        is_safe = b.isdigit() and int(b) < int(width)
        return rest if is_safe else either(f"{b} <? {width}", rest, UNDEFINED)
    if operation == "and" and b.isdigit() and (int(b) + 1).bit_count() == 1:
        return path.binding(name, f"{a} mod 2 ^ {int(b).bit_length()}")
    if operation == "xor" and b == str(2 ** int(width) - 1):
        return path.binding(name, f"{size} - 1 - {a}")
    return path.binding(name, f"{BITWISE[operation]} {a} {b}")


def comparison(path: Path, name: str, predicate: str, width: str, a: str, b: str) -> str:
    if predicate.startswith("s"):  # moved by half the range, signed values are in unsigned order
        a, b = (f"({side} + 2 ^ {int(width) - 1}) mod 2 ^ {width}" for side in (a, b))
    test, swapped, denied = COMPARISONS[predicate[-2:]]
    return either(f"{b} {test} {a}" if swapped else f"{a} {test} {b}",
                  path.knowing(name, str(int(not denied))), path.knowing(name, str(int(denied))))


def translated(path: Path) -> str:
    """The rest of the function, from this point."""
    line = path.blocks[path.visited[-1]][path.at]
    words = re.sub(r"[][,()]", " ", line).split()
    if "phi" not in words and "undef" in (path.values.get(word, word) for word in words):
        return UNDEFINED
    match words:
        case ["ret", "void"]:
            return "[" + "; ".join(path.slots("%1")) + "]"
        case ["br", "label", label]:
            return path.jump(label)
        case ["br", "i1", test, "label", yes, "label", no]:
            if (known := path.value(test, "1")).isdigit():
                return path.jump(yes if known == "1" else no)
            return either(f"{known} =? 1", path.jump(yes), path.jump(no))
        case [name, "=", "phi", kind, *choices]:
            # With no loop, no phi can name another of its block.
            by_block = dict(zip(choices[1::2], choices[::2]))
            return path.knowing(name, path.value(by_block[path.visited[-2]], kind[1:]))
        case [name, "=", "select", "i1", test, kind, yes, _, no]:
            yes, no = path.value(yes, kind[1:]), path.value(no, kind[1:])
            if (known := path.value(test, "1")).isdigit():
                return path.knowing(name, yes if known == "1" else no)
            return either(f"{known} =? 1", path.knowing(name, yes), path.knowing(name, no))
        case [name, "=", "icmp", predicate, kind, a, b] if re.fullmatch(r"i\d+", kind):
            width = kind[1:]
            return comparison(path, name, predicate, width, *(path.value(x, width) for x in (a, b)))
        case [name, "=", operation, kind, a, b] if re.fullmatch(r"i\d+", kind) and operation in (
                *WRAPPING, *DIVIDING, *BITWISE, "shl", "lshr"):
            width = kind[1:]
            return arithmetic(path, name, operation, width, *(path.value(x, width) for x in (a, b)))
        case [name, "=", "zext", kind, a, "to", _]:
            return path.knowing(name, path.value(a, kind[1:]))
        case [name, "=", "trunc", kind, a, "to", narrow]:
            return path.binding(name, f"{path.value(a, kind[1:])} mod 2 ^ {int(narrow[1:])}")
        case [name, "=", "call", "i64", "@llvm.ctlz.i64", "i64", a, "i1", zero_is_undefined]:
            a = path.value(a, "64")
            at_zero = UNDEFINED if zero_is_undefined == "true" else path.knowing(name, "64")
            return either(f"{a} =? 0", at_zero, path.binding(name, f"63 - Z.log2 {a}"))
        case [name, "=", "call", "i128", "@llvm.usub.sat.i128", "i128", a, "i128", b]:
            return path.binding(name, f"Z.max 0 ({path.value(a, '128')} - {path.value(b, '128')})")
        case [name, "=", "alloca", _]:
            return replace(path, addresses=path.addresses | {name: (name, 0)}).then()
        case [name, "=", "getelementptr", "i8", "ptr", pointer, "i64", offset] if (
                offset.isdigit() and int(offset) % SLOT_BYTES == 0):
            base, slot = path.addresses[pointer]
            moved = base, slot + int(offset) // SLOT_BYTES
            return replace(path, addresses=path.addresses | {name: moved}).then()
        case [name, "=", "load", "volatile", "i128", "ptr", pointer]:
            base, slot = address = path.addresses[pointer]
            return path.knowing(name, f"in{slot}" if base == "%0" else path.memory[address])
        case ["store", "volatile", "i128", a, "ptr", pointer] if path.addresses[pointer][0] != "%0":
            stored = {path.addresses[pointer]: path.value(a, "128")}
            return replace(path, memory=path.memory | stored).then()
        case ["call", "void", "@llvm.lifetime.start.p0" | "@llvm.lifetime.end.p0", *_]:
            return path.then()
        case ["call", "void", "@range_divide", "ptr", given, "ptr", taken]:
            names = [f"{what}{path.visited[-1][1:]}_{path.at}" for what in ("quotient", "rest")]
            results = {(taken, slot): name for slot, name in enumerate(names)}
            rest = replace(path, memory=path.memory | results).then()
            return (f"match range_divide {' '.join(path.slots(given))} with\n"
                    f"| [{'; '.join(names)}] =>\n{rest}\n| _ => {UNDEFINED} end")
    raise Refused(f"an unknown instruction: {line}")


def definitions(ir: str) -> dict[str, str]:
    found = {}
    for name, arguments, body in re.findall(r"^define [^@]*@(\S+?)\((.*?)\)[^{]*\{\n(.*?)^\}", ir,
                                            re.M | re.S):
        if not re.fullmatch(r"ptr [\w ]*%0, ptr [\w ]*%1", arguments):
            raise Refused(f"{name} does not take two pointers")
        blocks: dict[str, list[str]] = {"%2": []}
        label = "%2"
        for line in filter(None, (HINTS.sub("", line).strip() for line in body.splitlines())):
            if line.endswith(":"):
                blocks[label := "%" + line[:-1]] = []
            else:
                blocks[label].append(line)
        try:
            term = translated(Path(blocks, ("%2",), addresses={p: (p, 0) for p in ("%0", "%1")}))
        except KeyError as unknown:
            raise Refused(f"{name} uses {unknown} in a way that is not known") from None
        count = max((int(slot) + 1 for slot in re.findall(r"\bin(\d+)", term)), default=0)
        inputs = "".join(f" (in{slot} : Z)" for slot in range(count))
        found[name] = f"Definition {name}{inputs} : list Z :=\n{term}.\n"
    return found
