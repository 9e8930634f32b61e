"""Inputs that each step's callers allow: seeded, and crowded at the edges."""

from random import Random

Case = tuple[str, tuple[int, ...]]  # a function of steps.cpp, and its input slots
WORD, WIDE = 2**64, 2**128
ROUNDS = 250


class Chooser(Random):
    def between(self, least: int, most: int, *edges: int) -> int:
        power = 1 << self.randrange(most.bit_length() + 1)
        near = self.choice([least, most, power, *edges]) + self.randint(-2, 1)
        value = self.choice([near, near, self.randint(least, most), self.randrange(power)])
        return min(max(value, least), most)

    def draw(self, capacity: int, largest: int) -> tuple[int, int, int, int]:
        """c, v, k and n, often with c where the try's parts meet."""
        n = self.between(2, largest)
        k = self.between(1, n - 1)
        v = self.between(self.choice([1, capacity >> 9, capacity >> 8]), capacity - 1)
        cut = (v // n - self.choice([0, 0, 1])) * self.choice([k, n]) - self.randrange(2)
        return self.choice([self.between(0, v - 1), min(max(cut, 0), v - 1)]), v, k, n

    def absorbing(self, capacity: int, width: int) -> tuple[int, int, int]:
        """c, v and an offset below the width, for a state that has room."""
        v = self.between(1, (capacity - 1) // width)
        return self.between(0, v - 1), v, self.between(0, width - 1)


def one_of_each(any_: Chooser) -> dict[str, tuple[int, ...]]:
    steps: dict[str, tuple[int, ...]] = dict.fromkeys(
        ("word_limits", "word_start", "wide_start", "fdr_start"), ())
    for kind, capacity, count in (("word", WORD, 8 * any_.between(0, 7)),
                                  ("wide", WIDE, any_.between(1, 64))):
        width = any_.between(1, WORD - 1)
        steps[f"{kind}_room"] = any_.between(1, capacity - 1, capacity >> 8),
        steps[f"{kind}_top_up"] = *any_.absorbing(capacity, 1 << count), count
        steps[f"{kind}_fold"] = *any_.absorbing(capacity, width), width

    c, v, k, n = any_.draw(WORD, 2**36)
    steps["word_give_to"] = c, v, *any_.absorbing(WIDE, v)[:2]
    steps |= {"word_roll": (c, v, n), "word_flip": (c, v, k, n),
              "word_flips_to": (c, v, k, n, any_.randrange(2))}
    c, v, k, n = any_.draw(WIDE, WORD)
    steps |= {"wide_roll": (c, v, n - 1), "wide_unless": (c, v, k, n - 1),
              "wide_stir": (c, v, any_.between(0, WIDE - 1, v - c)),
              "range_divide": (c, n - 1, (WIDE - 1) // n), "range_fraction": (k, n - 1)}
    _, _, k, n = steps["wide_flip"] = any_.draw(WIDE, WORD - 1)
    v = any_.between(n, 2 * n - 1)
    return steps | {"next_digit": (any_.between(0, WORD - 1), n),
                    "fdr_top_up": any_.absorbing(2 * WORD, 2),
                    "fdr_roll": (any_.between(0, v - 1, n), v, n),
                    "coin_digit": (any_.between(0, n - 1, n // 2), n)}


def cases() -> list[Case]:
    chooser = Chooser(1)
    return sorted({case for _ in range(ROUNDS) for case in one_of_each(chooser).items()})
