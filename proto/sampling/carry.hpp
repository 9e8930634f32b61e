// The state that the `carry` method keeps between draws. The idea is known as randomness recycling
// (Draper and Saad, arXiv 2505.18879).
//
// Invariant: c is uniform on [0, v), and independent of everything handed out so far.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>

#include "proto/sampling/range.hpp"

namespace fairdice {

// A BitStream that can also tell a pause from the end. Once ended() holds, what has() promises is
// all there will ever be.
template <class T>
concept FiniteBitStream = BitStream<T> && requires(T bits) {
  { bits.ended() } -> std::same_as<bool>;
};

// A range, cut in two at `first`, which is neither 0 nor past the end.
template <unsigned W>
struct Cut {
  Cut(const Range<W>& range, uint64_t at) : whole(range), first(at), rest(range.max() - at) {}
  Range<W> whole;
  uint64_t first;
  Range<W> rest;
};

template <unsigned W>
class Carry {
 public:
  // Uniform on the range; empty when the bits ran out, which leaves the state valid.
  template <FiniteBitStream Bits>
  [[gnu::always_inline]] std::optional<uint64_t> roll(Bits& bits, const Range<W>& range) {
    while (prepare(bits, range.max())) {
      if (const auto value = try_roll(range)) [[likely]] {
        return value;
      }
    }
    return std::nullopt;
  }

  // As roll(), except that a value below the cut is folded back at once, and reported as 0.
  template <FiniteBitStream Bits>
  [[gnu::always_inline]] std::optional<uint64_t> roll_unless_below(Bits& bits, const Cut<W>& cut) {
    while (prepare(bits, cut.whole.max())) {
      if (const auto value = try_unless_below(cut)) [[likely]] {
        return value;
      }
    }
    return std::nullopt;
  }

  // True with probability k/n, where 0 < k < n.
  template <FiniteBitStream Bits>
  [[gnu::always_inline]] std::optional<bool> flip(Bits& bits, uint64_t k, uint64_t n) {
    while (prepare(bits, n - 1)) {
      if (const auto outcome = try_flip(k, n)) [[likely]] {
        return outcome;
      }
    }
    return std::nullopt;
  }

  // Takes back what the last roll drew and nobody saw: `offset`, uniform on [0, width). The width
  // is at most that roll's range, so v cannot overflow.
  void fold(uint64_t offset, uint64_t width) {
    c_ = (c_ * width) + offset;
    v_ *= width;
  }

  // Turns c around [0, v). It stays uniform for any `noise` that does not depend on it.
  void stir(Wide noise) {
    const Wide step = noise % v_;
    c_ = c_ < v_ - step ? c_ + step : c_ - (v_ - step);
  }

 private:
  // With v at least this, a roll is retried with probability below 2^-56 at W = 64.
  static constexpr Wide low_water = Wide{1} << ((2 * W) - std::max(1U, W / 8));

  // A try is empty when it must be retried. tests/proofs/ has the proof of each.

  // Below the last multiple of n, the quotient and remainder of c are independent, so the remainder
  // is the answer and the quotient is kept. Above it, the remainder is still uniform.
  [[gnu::always_inline]] std::optional<uint64_t> try_roll(const Range<W>& range) {
    const auto c = range.divide(c_);
    const auto v = range.divide(v_);
    if (c.quotient < v.quotient) [[likely]] {
      c_ = c.quotient;
      v_ = v.quotient;
      return c.remainder;
    }
    c_ = c.remainder;
    v_ = v.remainder;
    return std::nullopt;
  }

  // [0, v) is cut in the same proportion. If c lies in the first part it is uniform there, and
  // needs no division.
  [[gnu::always_inline]] std::optional<uint64_t> try_unless_below(const Cut<W>& cut) {
    const auto [unit, leftover] = cut.whole.divide(v_);
    const Wide first_part = unit * cut.first;
    if (c_ < first_part) [[likely]] {
      v_ = first_part;
      return 0;
    }
    if (c_ < v_ - leftover) {
      const auto c = cut.rest.divide(c_ - first_part);
      c_ = c.quotient;
      v_ = unit;
      return cut.first + c.remainder;
    }
    c_ -= v_ - leftover;
    v_ = leftover;
    return std::nullopt;
  }

  // It cuts [0, v) likewise, and needs no Range.
  [[gnu::always_inline]] std::optional<bool> try_flip(uint64_t k, uint64_t n) {
    const Wide unit = v_ / n;
    if (c_ < unit * n) [[likely]] {
      const bool outcome = c_ < unit * k;
      c_ -= outcome ? 0 : unit * k;
      v_ = unit * (outcome ? k : n - k);
      return outcome;
    }
    c_ -= unit * n;
    v_ -= unit * n;
    return std::nullopt;
  }

  // The bits that the next top-up takes.
  [[gnu::always_inline]] unsigned room() const {
    if (v_ >= low_water) return 0;
    return W - static_cast<unsigned>(std::bit_width(static_cast<uint64_t>(v_ >> W)));
  }

  template <class Bits>
  [[gnu::always_inline]] bool prepare(Bits& bits, uint64_t max) {
    return top_up(bits) || (bits.ended() && drain(bits) > max);
  }

  // How much is taken depends on v alone, never on how much is ready, so the same bits give the
  // same draws however they arrive.
  template <class Bits>
  [[gnu::always_inline]] bool top_up(Bits& bits) {
    while (const unsigned count = room()) {
      if (!bits.has(count)) [[unlikely]] {
        return false;
      }
      shift_in(bits.take(count), count);
    }
    return true;
  }

  // Takes in the last bits of a stream, fewer than top_up wanted, and returns v.
  template <class Bits>
  [[gnu::always_inline]] Wide drain(Bits& bits) {
    while (room() > 0 && bits.has(1)) shift_in(bits.take(1), 1);
    return v_;
  }

  // `count` is from 1 to 64. The compiler cannot know that, and would branch on a plain shift.
  [[gnu::always_inline]] void shift_in(uint64_t fresh, unsigned count) {
    c_ = (2 * (c_ << ((count - 1) % 64))) | fresh;
    v_ = 2 * (v_ << ((count - 1) % 64));
  }

  Wide c_ = 0;
  Wide v_ = 1;
};

}  // namespace fairdice
