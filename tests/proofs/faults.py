"""Faults to plant in a copy of the headers. Each must change a result, and break a proof."""

# The header, the proof that must fail, and then pairs of the right text and a wrong one.
FAULTS = {
    ("word_carry.hpp", "WordCarry"): [
        ("(B * 9 / 16)", "(B * 15 / 16)"),
        ("uint64_t v_ = 1;", "uint64_t v_ = 3;"),
        ("inverse(word_max / size)", "inverse((word_max / size) - 1)"),
        ("(Wide{a} * inverse) >> B", "((Wide{a} * inverse) + a) >> B"),
        ("std::bit_width(v_ | 1)", "std::bit_width((v_ >> 1) | 1)"),
        ("(c_ << count) | fresh", "(c_ << count) | (fresh >> 1)"),
        ("rest >= range.n", "rest > range.n"),
        ("(c_ >= cut)", "(c_ > cut)"),
        ("c_ - start >= width", "c_ - start > width"),
        ("v_ >> (B - U) == 0", "v_ >> (B - U - 1) == 0"),
        ("(c_ * width) + offset", "c_ + offset"),
        ("c_ < limit", "c_ <= limit"),
        ("v_ -= limit;", "v_ -= limit - 1;"),
    ],
    ("range.hpp", "Range"): [
        ("double_word_max / (Wide{max} + 1)", "(double_word_max / (Wide{max} + 1)) - 2"),
        ("rest > max_ ? 1 : 0", "rest >= max_ ? 1 : 0"),
        ("max_ > word_max / 2", "max_ == word_max"),
        ("low(a)} * high(b)) + low(first)", "low(a)} * high(b))"),
        ("(remainder != 0 ? 1 : 0)", "(remainder > 1 ? 1 : 0)"),
        ("Wide{fraction} * radix", "Wide{fraction | 1} * radix"),
    ],
    ("word_carry.hpp", "Exact"): [("*this = {};", "")],
    ("carry.hpp", "Carry"): [
        ("Wide v_ = 1;", "Wide v_ = 2;"),
        ("rest(range.max() - at)", "rest(range.max() - at + 1)"),
        ("c.quotient < v.quotient", "c.quotient <= v.quotient"),
        ("v_ = v.remainder;", "v_ = c.remainder + 1;"),
        ("c_ < first_part", "c_ <= first_part"),
        ("c_ < v_ - leftover", "c_ < v_"),
        ("outcome ? k : n - k", "outcome ? k : n"),
        ("(v_ >> W)", "(v_ >> (W + 1))"),
        ("(2 * (c_ << ((count - 1) % 64)))", "(c_ << (count % 64))"),
        ("v_ *= width;", "v_ *= width | 1;"),
        ("c_ < v_ - step", "c_ <= v_ - step"),
    ],
    ("fdr.hpp", "Fdr"): [
        ("Wide v_ = 1;", "Wide v_ = 2;"),
        ("v_ *= 2;", "v_ = 2 * static_cast<uint64_t>(v_);"),
        ("c_ >= n", "c_ > n"),
        ("v_ -= n;", "v_ -= n - 1;"),
        ("rest_ >= n_ - rest_", "2 * rest_ >= n_"),
    ],
}
