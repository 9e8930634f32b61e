#include "proto/sampling/deck.hpp"

#include <algorithm>
#include <bit>
#include <new>
#include <numeric>
#include <utility>

namespace fairdice {
namespace {

bool is_dense(uint64_t max, uint64_t k) { return max <= UINT32_MAX && max / 8 < k; }

size_t table_slots(uint64_t k) {
  if (k > uint64_t{1} << 48) throw std::bad_alloc();
  return std::bit_ceil(2 * k);
}

}  // namespace

Deck::Deck(uint64_t max, uint64_t k, Prepare prepare) : max_(max), k_(k) {
  const auto allocate = [prepare](auto& slots, size_t count) {
    slots.reserve(count);
    if (prepare != nullptr) prepare(slots.data(), count * sizeof slots[0]);
    slots.resize(count);
  };
  is_dense(max, k) ? allocate(items_, max + 1) : allocate(moved_, table_slots(k));
}

size_t Deck::footprint(uint64_t max, uint64_t k) {
  return is_dense(max, k) ? (max + 1) * sizeof(uint32_t) : table_slots(k) * sizeof(Moved);
}

void Deck::deal(std::span<uint64_t> offsets) {
  while (!offsets.empty()) {
    const auto round = offsets.first(std::min<uint64_t>(offsets.size(), k_ - step_));
    if (items_.empty()) {
      deal_sparse(round);
    } else {
      deal_dense(round);
    }
    step_ += round.size();
    if (step_ == k_) step_ = 0;
    offsets = offsets.subspan(round.size());
  }
}

void Deck::deal_dense(std::span<uint64_t> offsets) {
  if (step_ == 0) std::iota(items_.begin(), items_.end(), 0U);
  constexpr size_t ahead = 32;
  constexpr size_t fits_the_cache = 65'536;
  uint32_t* const rest = items_.data() + step_;
  const auto deal_one = [&](size_t i) {
    offsets[i] = std::exchange(rest[i + offsets[i]], rest[i]);
  };
  size_t i = 0;
  for (; items_.size() > fits_the_cache && i + ahead < offsets.size(); ++i) {
    __builtin_prefetch(rest + i + ahead + offsets[i + ahead], 1);
    deal_one(i);
  }
#pragma GCC unroll 4
  for (; i < offsets.size(); ++i) deal_one(i);
}

void Deck::deal_sparse(std::span<uint64_t> offsets) {
  if (step_ == 0) std::ranges::fill(moved_, Moved{});
  uint64_t front = step_;
  for (uint64_t& value : offsets) {
    const Moved& first = slot_of(front);
    const uint64_t displaced = first.position == 0 ? front : first.item;
    const uint64_t position = front + value;
    if (position == front) {
      value = displaced;
    } else {
      Moved& chosen = slot_of(position);
      value = chosen.position == 0 ? position : chosen.item;
      chosen = {position, displaced};
    }
    ++front;
  }
}

Deck::Moved& Deck::slot_of(uint64_t position) {
  // Fibonacci hashing, so that consecutive positions do not crowd together.
  size_t index = (position * 0x9E3779B97F4A7C15) >> (64 - std::countr_zero(moved_.size()));
  while (moved_[index].position != 0 && moved_[index].position != position) {
    index = (index + 1) & (moved_.size() - 1);
  }
  return moved_[index];
}

}  // namespace fairdice
