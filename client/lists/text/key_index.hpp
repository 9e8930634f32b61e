// Which keys have been seen, in eight bytes a slot. It keeps hashes and asks for a key again
// whenever two agree, so a collision never passes for a duplicate.
#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "proto/os/huge_pages.hpp"

namespace fairdice {

class KeyIndex {
 public:
  explicit KeyIndex(size_t most_keys) {
    resize_on_huge_pages(slots_, std::bit_ceil(most_keys + (most_keys / 3) + 1));
  }

  // The key's hash, whose slot is on its way to the cache from now on.
  uint32_t expect(std::string_view key) const {
    const auto hash = static_cast<uint32_t>(std::hash<std::string_view>{}(key));
    __builtin_prefetch(&slots_[hash & (slots_.size() - 1)], 1);
    return hash;
  }

  // The index that the key was first added with: `index` itself if it is new. `key_of(index)` gives
  // a key that was added before.
  template <class KeyOf>
  size_t add(std::string_view key, uint32_t hash, size_t index, KeyOf key_of) {
    for (size_t at = hash;; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.number == 0) slot = {hash, static_cast<uint32_t>(index + 1)};
      const size_t first = slot.number - 1;
      if (first == index || (slot.hash == hash && key_of(first) == key)) return first;
    }
  }

 private:
  struct Slot {
    uint32_t hash = 0;
    uint32_t number = 0;  // the index plus one, or 0 while the slot is free
  };

  std::vector<Slot> slots_;
};

}  // namespace fairdice
