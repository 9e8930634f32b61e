// The roller's draws, and what they cost, through the real daemon on fixed bits.
#include <gmock/gmock.h>

#include <cmath>
#include <deque>
#include <fairdice.hpp>
#include <map>
#include <numeric>
#include <random>

#include "tests/e2e/faults.hpp"
#include "tests/support/daemon.hpp"
#include "tests/support/fixed_bits.hpp"
#include "tests/support/law.hpp"

namespace fairdice {
namespace {

static_assert(std::uniform_random_bit_generator<Roller>);

struct Rolling : testing::Test {
  std::string bits = fixed_bytes(1'000'000);
  ReplayDaemon daemon{bits};
  Client client{daemon.socket()};
  Roller roller{client};
};

template <class Draw>
testing::AssertionResult draws_follow(const Law& law, Draw draw) {
  std::vector<std::string> outcomes(6000);
  for (std::string& outcome : outcomes) outcome = draw();
  return follow(outcomes, law);
}

Law equal_chances(const Words& outcomes) {
  Law law;
  for (const std::string& outcome : outcomes) law[outcome] = 1;
  return law;
}

TEST_F(Rolling, NumbersFollowTheirLawsInBothStates) {
  const Law thirds = equal_chances({"0", "1", "2"});
  using std::to_string;
  for (const uint64_t third : {uint64_t{1}, uint64_t{1} << 34, uint64_t{1} << 35, UINT64_MAX / 3}) {
    EXPECT_TRUE(draws_follow(thirds, [&] { return to_string(roller.uniform(3 * third) / third); }));
    EXPECT_TRUE(draws_follow(thirds, [&] { return to_string(roller.uniform(3 * third) % 3); }));
    EXPECT_TRUE(draws_follow({{"0", 2}, {"1", 1}},
                             [&] { return to_string(roller.bernoulli(third, 3 * third)); }));
    const Weights table{third, 0, 2 * third};
    EXPECT_TRUE(
        draws_follow({{"0", 1}, {"2", 2}}, [&] { return to_string(roller.weighted(table)); }));
  }
  EXPECT_TRUE(
      draws_follow({{"0", 99}, {"1", 1}}, [&] { return to_string(roller.bernoulli(1, 100)); }));
  EXPECT_TRUE(
      draws_follow({{"0", 1}, {"1", 99}}, [&] { return to_string(roller.bernoulli(99, 100)); }));
  EXPECT_TRUE(draws_follow(equal_chances({"-1", "0", "1"}),
                           [&] { return to_string(roller.range(-1, 1)); }));
  EXPECT_TRUE(draws_follow(thirds, [&] {
    return to_string(static_cast<uint64_t>(roller.range(INT64_MIN, INT64_MAX)) % 3);
  }));
  std::uniform_int_distribution<int> standard(0, 2);
  EXPECT_TRUE(draws_follow(thirds, [&] { return to_string(standard(roller)); }));

  Values many(6000);
  roller.uniform(3, many);
  EXPECT_TRUE(
      draws_follow(thirds, [&, at = size_t{0}]() mutable { return to_string(many[at++]); }));
  std::vector<uint32_t> indices(6000);
  roller.weighted(Weights(std::vector<int>{5, 5, 5}), indices);
  EXPECT_TRUE(
      draws_follow(thirds, [&, at = size_t{0}]() mutable { return to_string(indices[at++]); }));
}

TEST_F(Rolling, WeightsFollowTheirLawAtTheEdgeOfEachWidthOfTable) {
  for (const uint64_t edge : {1ULL << 8, 1ULL << 16, 1ULL << 32}) {
    for (const uint64_t largest : {edge - 1, edge}) {
      const Weights table{largest, largest / 2, largest};
      EXPECT_TRUE(draws_follow({{"0", 2}, {"1", 1}, {"2", 2}},
                               [&] { return std::to_string(roller.weighted(table)); }));
    }
  }
}

TEST_F(Rolling, LongRunsOfDiceFollowTheirLawsAsTheyTakeTurns) {
  std::map<uint64_t, Words> pairs;
  for (int turn = 0; turn < 150; ++turn) {
    for (const uint64_t n : {2U, 6U, 32U, 33U}) {
      for (int i = 0; i < 150 + turn; ++i) {
        uint64_t first = 0;
        check(fairdice_roller_uniform(roller.get(), n, &first));  // the header takes the second
        pairs[n].push_back(std::to_string((first * n) + roller.range(uint64_t{1}, n) - 1));
      }
    }
  }
  for (const auto& [n, outcomes] : pairs) {
    Law law;
    for (uint64_t pair = 0; pair < n * n; ++pair) law[std::to_string(pair)] = 1;
    EXPECT_TRUE(follow(outcomes, law)) << n;
  }
}

TEST_F(Rolling, OrdersAndChoicesFollowTheirLaws) {
  const Law orders = equal_chances({"abc", "acb", "bac", "bca", "cab", "cba"});
  const std::string abc = "abc";
  const auto text = [](const auto& letters) { return std::string(letters.begin(), letters.end()); };
  const auto shuffled = [&](auto letters) { return roller.shuffle(letters), text(letters); };
  EXPECT_TRUE(draws_follow(orders, [&] { return shuffled(abc); }));
  EXPECT_TRUE(draws_follow(orders, [&] { return shuffled(std::deque{'a', 'b', 'c'}); }));
  EXPECT_TRUE(draws_follow(orders, [&] { return text(roller.sample(abc, 3)); }));
  EXPECT_TRUE(draws_follow(equal_chances({"ab", "ac", "ba", "bc", "ca", "cb"}),
                           [&] { return text(roller.sample(abc, 2)); }));
  EXPECT_TRUE(draws_follow(equal_chances({"a", "b", "c"}),
                           [&] { return std::string(1, roller.choice(abc)); }));
  static_assert(std::is_same_v<decltype(roller.choice(abc)), const char&>);
  EXPECT_EQ(roller.choice(Words{"only"}), "only");
}

TEST_F(Rolling, LongShufflesOfAnyItemKeepEveryItemAndReachBothEnds) {
  const auto check_with = [&](auto items) {
    std::iota(items.begin(), items.end(), 0);
    const auto before = items;
    roller.shuffle(items);
    const auto half = items.begin() + (std::ssize(items) / 2);
    const auto stayed = std::count_if(items.begin(), half,
                                      [&](auto item) { return item < before[before.size() / 2]; });
    EXPECT_NEAR(static_cast<double>(stayed), static_cast<double>(items.size()) / 4,
                std::sqrt(items.size()));
    std::ranges::sort(items);
    EXPECT_EQ(items, before);
  };
  check_with(std::vector<uint8_t>(256));
  check_with(std::vector<uint16_t>(1025));
  check_with(std::vector<uint32_t>(1026));
  check_with(std::vector<uint64_t>(50'000));
  check_with(std::vector<long double>(3000));
  check_with(std::deque<int>(3000));
}

TEST_F(Rolling, WholeWordsAreTheStreamItselfAcrossEveryBlock) {
  std::string seen;
  while (seen.size() < 400'000) {
    const uint64_t word = __builtin_bswap64(roller());
    seen.append(reinterpret_cast<const char*>(&word), sizeof word);
    std::array<std::byte, 13> odd{};
    roller.bytes(odd);
    seen.append(reinterpret_cast<const char*>(odd.data()), odd.size());
  }
  EXPECT_TRUE(bits.starts_with(seen));
}

TEST_F(Rolling, BadArgumentsAndCertainOutcomesFetchNothing) {
  fairdice_roller* const r = roller.get();
  const Weights table{1, 2};
  uint64_t value = 0;
  uint32_t index = 0;
  const auto refuse_all = [&] {
    for (const int result : {fairdice_roller_uniform(r, 0, &value),
                             fairdice_roller_uniform(r, 6, nullptr),
                             fairdice_roller_uniform(nullptr, 6, &value),
                             fairdice_roller_range_u64(r, UINT64_MAX, 1, &value),
                             fairdice_roller_bernoulli(r, 1, 2, nullptr),
                             fairdice_roller_uniform_bulk(r, 6, nullptr, 1),
                             fairdice_roller_shuffle(r, &value, 2, 0),
                             fairdice_roller_sample(r, 0, &value, 0),
                             fairdice_roller_swaps(r, 1, &value, 2),
                             fairdice_roller_weighted(r, nullptr, &index),
                             fairdice_roller_weighted(nullptr, table.get(), &index),
                             fairdice_roller_open(nullptr, client.get()),
                             code_of([&] { roller.bernoulli(3, 2); }),
                             code_of([&] { roller.bernoulli(0, 0); }),
                             code_of([&] { roller.range(1, -1); }),
                             code_of([&] { roller.sample(3, SIZE_MAX); }),
                             code_of([&] { roller.choice(Values{}); }),
                             code_of([] { return Weights(Values{}); }),
                             code_of([] { return Weights{0, 0}; }),
                             code_of([] { return Weights(std::vector{-1}); })}) {
      EXPECT_EQ(result, FAIRDICE_E_INVALID);
    }
  };
  refuse_all();
  EXPECT_EQ(code_of([] { return Weights{UINT64_MAX, 1}; }), FAIRDICE_E_OVERFLOW);
  fairdice_weights* opened = nullptr;
  EXPECT_EQ(fairdice_weights_open(&opened, &value, (1 << 24) + 1), FAIRDICE_E_TOO_MANY_ITEMS);
  EXPECT_EQ(roller.uniform(1), 0U);
  EXPECT_TRUE(roller.bernoulli(5, 5) && !roller.bernoulli(0, 5));
  EXPECT_EQ(roller.weighted({0, 7, 0}), 1U);
  roller.shuffle(Values{});
  EXPECT_EQ(daemon.status_count("bits_consumed"), 0U);

  roller.uniform(6);
  refuse_all();  // now with bits at hand
  roller.uniform(6);
  EXPECT_EQ(daemon.status_count("bits_consumed"), 8U * 64);
}

// Draws until a replay of that length is spent. `draw` returns the information in its outcome.
template <class Draw>
double information_from(size_t bytes, Draw draw, const Words& options = {}) {
  const ReplayDaemon daemon(fixed_bytes(bytes), options);
  Client client(daemon.socket());
  Roller roller(client);
  double information = 0;
  EXPECT_EQ(code_of([&] {
              for (uint64_t i = 0; information < 9.0 * static_cast<double>(bytes); ++i)
                information += draw(roller, i);
            }),
            FAIRDICE_E_REPLAY_ENDED);
  return information;
}

double surprise_of(uint64_t weight, uint64_t total) {
  return std::log2(static_cast<double>(total) / static_cast<double>(weight));
}

TEST(RollerCost, AFileOfBitsGivesAllButATenThousandthOfItsLengthInDraws) {
  constexpr size_t bytes = 100'000;
  const auto expect_the_bound = [](const char* name, auto draw) {
    const double information = information_from(bytes, draw);
    EXPECT_GE(1.0001 * information, 8 * bytes) << name;
    EXPECT_LE(information, 8 * bytes) << name;
  };
  const auto uniform = [](Roller& roller, uint64_t n) {
    return roller.uniform(n), surprise_of(1, n);
  };
  const auto flip = [](Roller& roller, uint64_t k, uint64_t n) {
    return surprise_of(roller.bernoulli(k, n) ? k : n - k, n);
  };
  expect_the_bound("dice", [&](Roller& roller, uint64_t) { return uniform(roller, 6); });
  expect_the_bound("changing",
                   [&](Roller& roller, uint64_t i) { return uniform(roller, 2 + (i % 1000)); });
  expect_the_bound("the word's limit", [&](Roller& roller, uint64_t i) {
    return uniform(roller, (uint64_t{1} << 36) - i);
  });
  expect_the_bound("every size", [&](Roller& roller, uint64_t i) {
    return uniform(roller, UINT64_MAX >> (i % 63));
  });
  expect_the_bound("odds",
                   [&](Roller& roller, uint64_t i) { return flip(roller, 1, 2 + (i % 30)); });
  expect_the_bound("wide odds", [&](Roller& roller, uint64_t i) {
    return flip(roller, UINT64_MAX / 3, UINT64_MAX >> (i % 2));
  });
  std::vector<int> hand(9);
  expect_the_bound("hands", [&](Roller& roller, uint64_t) {
    return roller.shuffle(hand), surprise_of(1, 362'880);
  });
  for (const uint64_t scale : {uint64_t{1}, uint64_t{1'000'003}, UINT64_MAX / 500'500}) {
    Values weights;
    for (uint64_t i = 0; i <= 1000; ++i) weights.push_back(i * scale);
    const Weights table(weights);
    expect_the_bound("weighted", [&](Roller& roller, uint64_t) {
      return surprise_of(roller.weighted(table), 500'500);
    });
  }
}

TEST(RollerCost, AShortReplayIsUsedToItsLastByteUnderEveryMethodThatKeepsIt) {
  const auto die = [](Roller& roller, uint64_t) { return roller.uniform(6), std::log2(6); };
  for (const char* method : {"carry", "fdr"}) {
    for (const size_t bytes : {1U, 7U, 13U, 70U}) {
      EXPECT_GE(information_from(bytes, die, {"--method", method}),
                static_cast<double>(8 * bytes) - 7.5)
          << method << ' ' << bytes;
    }
  }
}

}  // namespace
}  // namespace fairdice
