// Walker's alias method in exact integers. The points of [0, total) are stacked in columns, each of
// which belongs to at most two items, and every item has as many points as its weight.
//
// The usual table has one column for each item, and so a range of items * total, which may not fit
// a word. Here the height is the largest power of two that is at most the mean weight. That takes
// up to twice the columns, but the range is the total itself, and a shift finds the column.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "proto/sampling/deck.hpp"
#include "proto/sampling/weight_tree.hpp"

namespace fairdice {

// Word must hold the largest weight.
template <class Word>
class AliasTable {
 public:
  // `sum` is that of the weights, and has at least one above zero.
  AliasTable(std::span<const uint64_t> weights, const WeightSum& sum,
             Deck::Prepare prepare = nullptr)
      : shift_(static_cast<unsigned>(std::bit_width(sum.total / sum.positive)) - 1),
        top_((uint64_t{1} << shift_) - 1) {
    const size_t count = ((sum.total - 1) >> shift_) + 1;
    columns_.reserve(count);
    if (prepare != nullptr) prepare(columns_.data(), count * sizeof(Column));
    columns_.resize(count);
    stack(weights, sum.total);
  }

  // One to one: each point has an offset of its own, below its item's weight.
  [[gnu::always_inline]] WeightTree::Interval find(uint64_t point) const {
    const Column& column = columns_[point >> shift_];
    const auto level = static_cast<Word>(point & top_);
    const Word side = level >= column.cut ? 1 : 0;
    return {column.item[side], static_cast<Word>(level + (-side & column.lift)),
            column.weight[side]};
  }

  // Two tables have the same bytes only if they give each item the same weight.
  std::string_view bytes() const {
    static_assert(std::has_unique_object_representations_v<Column>);
    return {reinterpret_cast<const char*>(columns_.data()), columns_.size() * sizeof(Column)};
  }

 private:
  struct Column {
    Word cut;   // the levels below it are the first item's, and are their own offsets
    Word lift;  // from a level of the second item to its offset, modulo the word
    std::array<Word, 2> weight;
    std::array<uint32_t, 2> item;
  };

  // Each column takes all that is left of a light item, and is filled up from the end of a heavy
  // one. There are never more light items than columns left, so a heavy one is always at hand.
  void stack(std::span<const uint64_t> weights, uint64_t total) {
    const auto next = [&](size_t item, bool is_heavy) {
      while (item < weights.size() && (weights[item] == 0 || (weights[item] > top_) != is_heavy))
        ++item;
      return item;
    };
    size_t light = next(0, false);
    size_t heavy = next(0, true);
    uint64_t rest = weights[heavy];
    const auto fill = [&](Column& column, size_t first, uint64_t cut, uint64_t height) {
      rest -= height - cut;
      column = {static_cast<Word>(cut),
                static_cast<Word>(rest - cut),
                {static_cast<Word>(weights[first]), static_cast<Word>(weights[heavy])},
                {static_cast<uint32_t>(first), static_cast<uint32_t>(heavy)}};
    };
    if ((total & top_) != 0) fill(columns_.back(), heavy, 0, total & top_);
    for (Column& column : std::span(columns_).first(total >> shift_)) {
      size_t first = heavy;
      uint64_t cut = 0;
      if (rest <= top_) {
        cut = rest;
        heavy = next(heavy + 1, true);
        rest = weights[heavy];
      } else if (light < weights.size()) {
        first = light;
        cut = weights[light];
        light = next(light + 1, false);
      }
      fill(column, first, cut, top_ + 1);
    }
  }

  unsigned shift_;
  uint64_t top_;  // the highest level of a column
  std::vector<Column> columns_;
};

}  // namespace fairdice
