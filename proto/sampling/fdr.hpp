// The plain algorithms of J. Lumbroso, "Optimal Discrete Uniform Generation from Coin Flips, and
// Applications" (arXiv 1304.1916). FROZEN: receipts depend on every bit they read.
//
// Each can stop when its bits run out and go on later. Starting again instead would skew a
// Bernoulli draw, because how far it got depends on the bits.
#pragma once

#include <concepts>
#include <cstdint>
#include <optional>

namespace fairdice {

__extension__ using Wide = unsigned __int128;

// A stream of fair bits. has(n) says whether take(n) may be called, for n from 1 to 64. take(n)
// puts the earliest bit highest.
template <class T>
concept BitStream = requires(T bits, unsigned count) {
  { bits.has(count) } -> std::same_as<bool>;
  { bits.take(count) } -> std::same_as<uint64_t>;
};

class FastDiceRoller {
 public:
  // Uniform on [0, max]. After an empty result, call again with the same max.
  template <BitStream Bits>
  std::optional<uint64_t> roll(Bits& bits, uint64_t max) {
    const Wide n = Wide{max} + 1;
    for (;;) {
      while (v_ < n) {
        if (!bits.has(1)) return std::nullopt;
        shift_in(bits.take(1));
      }
      if (const auto result = try_roll(n)) return result;
    }
  }

 private:
  void shift_in(uint64_t bit) {
    v_ *= 2;
    c_ = (c_ * 2) + bit;
  }

  // Needs v_ >= n.
  std::optional<uint64_t> try_roll(Wide n) {
    if (c_ >= n) {
      v_ -= n;
      c_ -= n;
      return std::nullopt;
    }
    const auto result = static_cast<uint64_t>(c_);
    *this = {};
    return result;
  }

  // c_ is uniform on [0, v_). v_ reaches 2n - 2, which one word cannot hold.
  Wide c_ = 0;
  Wide v_ = 1;
};

// True with probability k/n: the binary digit of k/n at the place of the first 1 in the stream.
class ExpansionCoin {
 public:
  ExpansionCoin(uint64_t k, uint64_t n) : k_(k), n_(n), rest_(k) {}

  template <BitStream Bits>
  std::optional<bool> flip(Bits& bits) {
    if (k_ == 0 || k_ == n_) return k_ != 0;
    while (bits.has(1)) {
      const bool digit = next_digit();
      if (bits.take(1) == 1) {
        rest_ = k_;
        return digit;
      }
    }
    return std::nullopt;
  }

 private:
  bool next_digit() {
    const bool digit = rest_ >= n_ - rest_;  // 2 * rest >= n, without overflow
    rest_ = digit ? rest_ - (n_ - rest_) : 2 * rest_;
    return digit;
  }

  uint64_t k_;
  uint64_t n_;
  uint64_t rest_;
};

}  // namespace fairdice
