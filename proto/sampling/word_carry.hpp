// The state of Carry in one machine word, for ranges far below its size. It has the same invariant:
// c is uniform on [0, v), and independent of everything handed out so far.
//
// A draw makes one try, with no loop and no branch on the outcome. An empty result is the rare
// retry, and leaves the state valid.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>

#include "proto/sampling/fdr.hpp"

namespace fairdice {

// The word has B bits, and is topped up in units of U. Only tests choose other sizes.
template <unsigned B = 64, unsigned U = 8>
class WordCarry {
 public:
  static constexpr uint64_t word_max = ~uint64_t{0} >> (64 - B);
  static constexpr uint64_t largest_range = uint64_t{1} << (B * 9 / 16);
  static constexpr uint64_t largest_skew = uint64_t{1} << (B * 5 / 8);  // see MixedDraws::is_small

  // A range of n values, from 2 to largest_range.
  struct Divisor {
    explicit Divisor(uint64_t size) : n(size), inverse(word_max / size) {}

    // a / n, or one less: the inverse is at least 2^B / n - 1, and a is below 2^B.
    uint64_t nearly(uint64_t a) const { return static_cast<uint64_t>((Wide{a} * inverse) >> B); }

    uint64_t n;
    uint64_t inverse;
  };

  // The bits that fit: whole units, from none to B - U. With them v is at least 2^(B - U).
  unsigned room() const { return (B - static_cast<unsigned>(std::bit_width(v_ | 1))) / U * U; }

  // `count` is room(), and `fresh` has that many bits.
  void top_up(uint64_t fresh, unsigned count) {
    c_ = (c_ << count) | fresh;
    v_ <<= count;
  }

  // Uniform on [0, n). Any multiple of n up to v will do as the limit, so v needs no exact
  // division.
  [[gnu::always_inline]] std::optional<uint64_t> roll(const Divisor& range) {
    const uint64_t unit = range.nearly(v_);
    if (keeps_leftover(unit * range.n)) return std::nullopt;
    const uint64_t quotient = range.nearly(c_);
    const uint64_t rest = c_ - (quotient * range.n);
    const uint64_t short_by = rest >= range.n ? 1 : 0;
    c_ = quotient + short_by;
    v_ = unit;
    return rest - (-short_by & range.n);
  }

  // True with probability k/n, where 0 < k < n. [0, v) is cut in that proportion, and c is uniform
  // on the part that it lies in.
  [[gnu::always_inline]] std::optional<bool> flip(uint64_t k, const Divisor& range) {
    const uint64_t unit = range.nearly(v_);
    if (keeps_leftover(unit * range.n)) return std::nullopt;
    const uint64_t cut = unit * k;
    const uint64_t above = -static_cast<uint64_t>(c_ >= cut);
    v_ = cut ^ (above & (cut ^ (unit * (range.n - k))));
    c_ -= above & cut;
    return above == 0;
  }

  // The same if the outcome is `likely` and nothing is to be topped up, and else false with no
  // change. When that is nearly always so, a branch is quicker than the arithmetic that avoids one.
  [[gnu::always_inline]] bool flips_to(bool likely, uint64_t k, const Divisor& range) {
    const uint64_t unit = range.nearly(v_);
    const uint64_t start = likely ? 0 : unit * k;
    const uint64_t width = unit * (likely ? k : range.n - k);
    if (v_ >> (B - U) == 0 || c_ - start >= width) return false;
    c_ -= start;
    v_ = width;
    return true;
  }

  // As Carry::fold.
  void fold(uint64_t offset, uint64_t width) {
    c_ = (c_ * width) + offset;
    v_ *= width;
  }

  // Folds the whole state into another, and says whether it held anything.
  template <class Other>
  bool give_to(Other& other) {
    other.fold(c_, v_);
    const bool held = v_ > 1;
    *this = {};
    return held;
  }

 private:
  [[gnu::always_inline]] bool keeps_leftover(uint64_t limit) {
    if (c_ < limit) [[likely]] {
      return false;
    }
    c_ -= limit;
    v_ -= limit;
    return true;
  }

  uint64_t c_ = 0;
  uint64_t v_ = 1;
};

}  // namespace fairdice
