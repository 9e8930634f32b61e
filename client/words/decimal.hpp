// Integers to decimal text, eight digits at a time, with no branch on how many there are. The
// lengths of random numbers are unpredictable, which is what makes std::to_chars slow on them.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "client/words/numbers.hpp"

namespace fairdice {

// put_decimal may scribble on this many bytes, and leaves at least one of them spare.
inline constexpr size_t decimal_room = 32;

// The digits of each value below 10^4, one a byte, the first lowest.
inline constexpr auto four_digits = [] {
  std::array<uint32_t, 10'000> table{};
  for (uint32_t value = 1; value < table.size(); ++value)
    table[value] = (table[value / 10] >> 8) | ((value % 10) << 24);
  return table;
}();

inline uint64_t eight_digits(uint64_t value) {
  const auto both = static_cast<uint32_t>(value);
  return four_digits[both / 10'000] | (uint64_t{four_digits[both % 10'000]} << 32);
}

// Returns the end of the text.
[[gnu::always_inline]] inline char* put_decimal(char* at, uint64_t value) {
  constexpr uint64_t ten_to_the_8 = 100'000'000;
  const auto put = [&at](uint64_t digits, unsigned skipped) {
    const uint64_t text = (digits + 0x3030303030303030) >> (8 * skipped);
    std::memcpy(at, &text, sizeof text);
    at += 8 - skipped;
  };
  const auto put_leading = [&put](uint64_t group) {
    const uint64_t digits = eight_digits(group);
    put(digits, static_cast<unsigned>(std::countr_zero(digits | (uint64_t{1} << 56))) / 8);
  };
  if (value < ten_to_the_8) {
    put_leading(value);
    return at;
  }
  const uint64_t upper = value / ten_to_the_8;
  put_leading(upper < ten_to_the_8 ? upper : upper / ten_to_the_8);
  if (upper >= ten_to_the_8) put(eight_digits(upper % ten_to_the_8), 0);
  put(eight_digits(value % ten_to_the_8), 0);
  return at;
}

inline char* put_decimal(char* at, Integer value) {
  if (value < 0) *at++ = '-';
  return put_decimal(at, static_cast<uint64_t>(value < 0 ? -value : value));
}

}  // namespace fairdice
