// Fisher-Yates on the items 0 .. max, stopped after k steps. Step i swaps item i with item
// i + offset and deals item i. Receipts depend on this order.
//
// Memory grows with k, not with max: a small sample of a wide range records only what has moved.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace fairdice {

class Deck {
 public:
  // Hears of the deck's memory before it is touched, and may ask for huge pages under it.
  using Prepare = void (*)(void* block, size_t bytes);

  // Needs 1 <= k <= max + 1.
  Deck(uint64_t max, uint64_t k, Prepare prepare = nullptr);

  // Bytes that Deck(max, k) allocates.
  static size_t footprint(uint64_t max, uint64_t k);

  // Replaces each offset, at most max - i at step i, with the item dealt. After every k steps the
  // deck starts again from the identity.
  void deal(std::span<uint64_t> offsets);
  // The same, but it first rolls each offset by `roll(n)`, uniform on [0, n), and asks for that
  // item's memory meanwhile. The offsets must all be in one round, and max below 2^64 - 1.
  template <class Roll>
  void roll_and_deal(std::span<uint64_t> out, Roll roll) {
    for (uint64_t step = step_; uint64_t& offset : out) {
      offset = roll(max_ - step + 1);
      if (!items_.empty()) __builtin_prefetch(&items_[step + offset], 1);
      ++step;
    }
    deal(out);
  }

 private:
  struct Moved {
    uint64_t position = 0;  // 0 marks a free slot: nothing is ever moved to the front
    uint64_t item = 0;
  };

  void deal_dense(std::span<uint64_t> offsets);
  void deal_sparse(std::span<uint64_t> offsets);
  Moved& slot_of(uint64_t position);

  uint64_t max_;
  uint64_t k_;
  uint64_t step_ = 0;
  std::vector<uint32_t> items_;  // the whole deck, or else
  std::vector<Moved> moved_;     // an open-addressed table, at most half full
};

}  // namespace fairdice
