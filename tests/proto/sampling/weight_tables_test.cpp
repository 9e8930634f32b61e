#include <gtest/gtest.h>

#include <array>
#include <bit>
#include <random>
#include <set>
#include <tuple>

#include "proto/sampling/alias_table.hpp"
#include "proto/sampling/weight_guide.hpp"
#include "tests/proto/sampling/outcome_tree.hpp"

namespace fairdice {
namespace {

// Every list of up to five weights below 7.
template <class Check>
void for_small_weights(Check check) {
  for (uint64_t code = 1; code < 7 * 7 * 7 * 7 * 7; ++code) {
    Shares weights;
    for (uint64_t rest = code; rest > 0; rest /= 7) weights.push_back(rest % 7);
    if (code % 2 == 0) std::ranges::reverse(weights);
    ASSERT_NO_FATAL_FAILURE(check(weights)) << testing::PrintToString(weights);
  }
}

Shares weights_of_any_size(std::mt19937_64& any) {
  Shares weights(1 + (any() % 300));
  const uint64_t spread = 1 + (any() % 63);
  for (uint64_t& weight : weights)
    weight = any() % 4 == 0 ? 0 : (any() / weights.size()) >> (any() % spread);
  weights[any() % weights.size()] += UINT64_MAX - WeightSum(weights).total;
  return weights;
}

template <class Word>
void expect_an_offset_for_each_point(const Shares& weights) {
  const WeightSum sum(weights);
  const AliasTable<Word> table(weights, sum);
  std::set<std::pair<size_t, uint64_t>> seen;
  for (uint64_t point = 0; point < sum.total; ++point) {
    const WeightTree::Interval hit = table.find(point);
    ASSERT_TRUE(hit.weight == weights.at(hit.index) && hit.offset < hit.weight);
    ASSERT_TRUE(seen.emplace(hit.index, hit.offset).second);
  }
}

TEST(AliasTable, GivesEachPointAnOffsetOfItsOwn) {
  for_small_weights(expect_an_offset_for_each_point<uint32_t>);
}

TEST(AliasTable, NeedsAWordOnlyForTheLargestWeight) {
  std::mt19937_64 any(4);
  for (int i = 0; i < 300; ++i) {
    Shares weights{255};
    const uint64_t least = any() % 256;
    while (any() % 12 != 0) weights.push_back(least + (any() % (256 - least)));
    std::ranges::shuffle(weights, any);
    ASSERT_NO_FATAL_FAILURE(expect_an_offset_for_each_point<uint8_t>(weights));
  }
  expect_an_offset_for_each_point<uint16_t>({65'535, 1, 40'000, 65'535});
}

// Too many points to visit, but a column has at most two runs of them, and a search finds the cut.
TEST(AliasTable, TilesEveryWeightWhenTheTotalFillsAWord) {
  std::mt19937_64 any(2);
  for (int i = 0; i < 100; ++i) {
    const Shares weights = weights_of_any_size(any);
    const WeightSum sum(weights);
    const AliasTable<uint64_t> table(weights, sum);
    const uint64_t height = std::bit_floor(sum.total / sum.positive);
    std::set<std::array<uint64_t, 3>> runs;  // item, offset, length
    for (uint64_t point = 0; point < sum.total;) {
      const WeightTree::Interval first = table.find(point);
      const uint64_t room = std::min(height - (point % height), sum.total - point);
      uint64_t last = 0;
      for (uint64_t step = height; step > 0; step /= 2) {
        if (step >= room - last) continue;
        const WeightTree::Interval hit = table.find(point + last + step);
        if (hit.index == first.index && hit.offset == first.offset + last + step) last += step;
      }
      ASSERT_EQ(first.weight, weights.at(first.index));
      ASSERT_TRUE(runs.insert({first.index, first.offset, last + 1}).second);
      point += last + 1;
    }
    Shares covered(weights.size());
    for (const auto& [item, offset, length] : runs) {
      ASSERT_EQ(offset, covered[item]);
      covered[item] += length;
    }
    ASSERT_EQ(covered, weights);
  }
}

void expect_the_trees_intervals(const Shares& weights) {
  Shares nodes = weights;
  Shares ends = weights;
  WeightTree tree(nodes);
  WeightGuide guide(ends);
  tree.build();
  while (!guide.build(50)) {
  }
  uint64_t start = 0;
  for (const uint64_t weight : weights) {
    for (const uint64_t point : {start, start + (weight / 2), start + weight - 1}) {
      if (weight == 0) continue;
      const WeightTree::Interval ours = guide.find(point);
      const WeightTree::Interval plain = tree.find(point);
      ASSERT_EQ(std::tie(ours.index, ours.offset, ours.weight),
                std::tie(plain.index, plain.offset, plain.weight));
    }
    start += weight;
  }
}

TEST(WeightGuide, FindsWhatTheTreeWould) {
  for_small_weights(expect_the_trees_intervals);
  std::mt19937_64 any(3);
  for (int i = 0; i < 100; ++i) expect_the_trees_intervals(weights_of_any_size(any));
}

}  // namespace
}  // namespace fairdice
