"""The translator must refuse what it does not know, and keep what is undefined in sight."""

import unittest

from translate import Refused, definitions


def translated(*lines):
    body = "\n".join(["%3 = load volatile i128, ptr %0", *lines, "ret void"])
    return definitions(f"define void @f(ptr noundef %0, ptr noundef %1) {{\n{body}\n}}\n")["f"]


class Translate(unittest.TestCase):
    def test_refuses_what_it_does_not_know(self):
        for lines in (["%4 = sdiv i128 %3, 3"],
                      ["%4 = ashr i128 %3, 1"],
                      ["%4 = udiv exact i128 %3, 3"],
                      ["%4 = add i128 %3, poison"],
                      ["%4 = add <2 x i64> %3, %3"],
                      ["%4 = load volatile i64, ptr %0"],
                      ["%4 = getelementptr i8, ptr %0, i64 8"],
                      ["%4 = call i128 @rand()"],
                      ["%4 = load volatile i128, ptr %1"],
                      ["call void @llvm.ubsantrap(i8 12)"],
                      ["store volatile i128 %3, ptr %0"],
                      ["%4 = getelementptr i8, ptr %1, i64 16", "store volatile i128 %3, ptr %4"],
                      ["br label %4", "4:", "br label %4", "5:"]):
            with self.subTest(lines), self.assertRaises(Refused):
                translated(*lines)

    def test_an_undefined_path_gives_nothing(self):
        store = "store volatile i128 %4, ptr %1"
        self.assertIn("if in0 =? 0 then (\n[])", translated("%4 = udiv i128 1, %3", store))
        self.assertRegex(translated("%4 = shl i128 1, %3", store),
                         r"(?s)in0 <\? 128.*else \(\n\[\]\)")
        self.assertIn(":=\n[].", translated("%4 = add i128 %3, undef", store))
