#include "client/games/selftest/p_values.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "client/games/selftest/battery.hpp"

namespace fairdice {
namespace {

// The expected values are SciPy's.
TEST(PValues, MatchAnIndependentLibrary) {
  EXPECT_NEAR(chi_square_p(11.0705, 5), 0.05, 1e-6);
  EXPECT_NEAR(chi_square_p(2700, 2601), 0.08615871653443165, 1e-9);
  EXPECT_NEAR(chi_square_p(100, 10) / 5.4497019829205215e-17, 1, 1e-9);
  EXPECT_NEAR(normal_p(-1.959963985), 0.05, 1e-9);
  EXPECT_NEAR(binomial_p(120, 10'000, 0.01), 0.05519451260413272, 1e-9);
  EXPECT_NEAR(binomial_p(0, 10, 0.5), 2.0 / 1024, 1e-12);
}

Sequence dice_from(const std::function<uint16_t(size_t)>& next, size_t count) {
  Sequence sequence{
      std::vector(6, 1.0 / 6), std::vector<std::string>(6), std::vector<std::string>(6), {}};
  for (size_t i = 0; i < count; ++i) sequence.cells.push_back(next(i));
  return sequence;
}

constexpr std::array sequence_tests{frequency_p, serial_correlation_p, runs_p, coupon_collector_p,
                                    repeats_p};

// Were they not uniform, the stated false alarm rate would be wrong.
TEST(Battery, GivesUniformPValuesOnFairOutcomes) {
  std::mt19937_64 generator(1);
  std::array<std::array<uint64_t, 4>, sequence_tests.size() + 3> quarters{};
  for (int run = 0; run < 400; ++run) {
    const Sequence dice =
        dice_from([&](size_t) { return static_cast<uint16_t>(generator() % 6); }, 10'000);
    std::vector<uint64_t> values(60'000);
    for (uint64_t& value : values) value = generator() % 100;
    Placings placings{3, 7, 1000};
    for (std::array<size_t, 7> items{0, 1, 2, 3, 4, 5, 6}; values.size() > 57'000;
         values.pop_back()) {
      const size_t position = (60'000 - values.size()) % 3;
      std::swap(items.at(position), items.at(position + (generator() % (7 - position))));
      ++placings.counts[(position * 7) + items.at(position)];
    }
    std::vector p{duplicates_p(values, 100), item_frequency_p(placings),
                  position_by_item_p(placings)};
    for (const auto test : sequence_tests) p.push_back(test(dice));
    for (size_t test = 0; test < p.size(); ++test)
      ++quarters.at(test).at(static_cast<size_t>(3.999 * p[test]));
  }
  for (const auto& counts : quarters) {
    for (const uint64_t count : counts) EXPECT_NEAR(static_cast<double>(count), 100, 35);
  }
}

TEST(Battery, EachTestSeesTheFaultThatItIsFor) {
  std::mt19937_64 generator(2);
  const auto fair = [&] { return static_cast<uint16_t>(generator() % 6); };
  const Sequence loaded =
      dice_from([&](size_t) { return static_cast<uint16_t>(generator() % 32 % 6); }, 50'000);
  EXPECT_LT(frequency_p(loaded), 1e-9);

  uint16_t last = 0;
  const Sequence sticky =
      dice_from([&](size_t) { return last = generator() % 10 == 0 ? last : fair(); }, 50'000);
  EXPECT_GT(frequency_p(sticky), 1e-3);
  for (const auto test : {serial_correlation_p, runs_p, coupon_collector_p, repeats_p})
    EXPECT_LT(test(sticky), 1e-9);

  std::vector<uint64_t> from_half_the_values(50'000);
  for (uint64_t& value : from_half_the_values) value = generator() % 500;
  EXPECT_LT(duplicates_p(from_half_the_values, 1000), 1e-9);

  // The well-known wrong shuffle swaps each item with any place, not with a later one.
  Placings placings{5, 5, 20'000};
  for (uint64_t round = 0; round < placings.rounds; ++round) {
    std::array<size_t, 5> items{0, 1, 2, 3, 4};
    for (size_t& item : items) std::swap(item, items.at(generator() % 5));
    for (size_t position = 0; position < 5; ++position)
      ++placings.counts[(position * 5) + items.at(position)];
  }
  EXPECT_LT(position_by_item_p(placings), 1e-9);
}

}  // namespace
}  // namespace fairdice
