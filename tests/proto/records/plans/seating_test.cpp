#include "proto/records/plans/seating.hpp"

#include <gmock/gmock.h>

#include <deque>
#include <map>
#include <numeric>
#include <random>
#include <ranges>
#include <set>

namespace fairdice {
namespace {

// Exact, since every denominator in these small plans divides `certain`.
using Chances = std::map<std::string, uint64_t>;
constexpr uint64_t certain = 12'960'000ULL * 12'960'000;  // 60^8

struct SmallPlan {
  void add(uint64_t weight, const std::vector<StageTier>& tiers, const Needs& needs = {},
           uint64_t party = 0) {
    roster.add(book, {static_cast<uint8_t>(roster.rows.size())}, weight, tiers, "", needs, party);
  }

  std::optional<size_t> tier_of(uint32_t row, size_t stage) const {
    for (const StageTier& chance : roster.tiers(roster.rows[row])) {
      if (chance.stage == stage) return chance.tier;
    }
    return std::nullopt;
  }

  Rulebook book;
  Roster roster;
};

std::string spelt(const std::vector<Seats>& stages) {
  std::string text;
  for (const Seats& seats : stages) {
    for (const RowList* rows : {&seats.holders, &seats.reserves, &seats.declined}) {
      for (const uint32_t row : *rows) text += static_cast<char>('A' + row);
      text += rows == &seats.declined ? ';' : ',';
    }
  }
  return text;
}

// Tries every value of every roll.
Chances enumerated(const SmallPlan& plan) {
  Chances chances;
  std::vector<std::pair<uint64_t, uint64_t>> path;
  do {
    size_t depth = 0;
    uint64_t chance = certain;
    const Seating seating(plan.book, plan.roster, [&](uint64_t n) {
      if (depth == path.size()) path.emplace_back(0, n);
      EXPECT_EQ(chance % n, 0U);
      chance /= n;
      return path[depth++].first;
    });
    chances[spelt(seating.stages)] += chance;
    while (!path.empty() && ++path.back().first == path.back().second) path.pop_back();
  } while (!path.empty());
  return chances;
}

// The rule as the guide words it, on a whole order of everybody for each stage.
std::string by_the_words(const SmallPlan& plan, std::vector<RowList> orders) {
  std::vector<Seats> stages(orders.size());
  std::set<uint32_t> holding;
  for (size_t stage = 0; stage < stages.size(); ++stage) {
    RowList& ranking = orders[stage];
    std::erase_if(ranking,
                  [&](uint32_t row) { return !plan.tier_of(row, stage) || holding.contains(row); });
    std::ranges::stable_sort(ranking, {}, [&](uint32_t row) { return *plan.tier_of(row, stage); });
    for (const uint32_t row : ranking) {
      if (stages[stage].holders.size() == plan.book.stages[stage].places) break;
      stages[stage].holders.push_back(*holding.insert(row).first);
    }
  }
  for (size_t stage = 0; stage < stages.size(); ++stage) {
    for (const uint32_t row : orders[stage]) {
      if (!holding.contains(row) &&
          stages[stage].reserves.size() < plan.book.stages[stage].reserves)
        stages[stage].reserves.push_back(row);
    }
  }
  return spelt(stages);
}

// For plans of two stages.
Chances worked_out(const SmallPlan& plan) {
  std::vector<std::pair<RowList, uint64_t>> orders;
  RowList order(plan.roster.rows.size());
  std::iota(order.begin(), order.end(), 0U);
  do {
    uint64_t chance = 12'960'000;
    uint64_t left = 0;
    for (const uint32_t row : order | std::views::reverse) {
      left += plan.roster.rows[row].weight;
      chance = chance * plan.roster.rows[row].weight / left;
    }
    orders.emplace_back(order, chance);
  } while (std::ranges::next_permutation(order).found);

  Chances chances;
  for (const auto& [first, first_chance] : orders) {
    for (const auto& [second, second_chance] : orders)
      chances[by_the_words(plan, {first, plan.book.single_ranking ? first : second})] +=
          first_chance * second_chance;
  }
  return chances;
}

TEST(Seating, ANonMemberWinsTheOpenPrizeOneTimeInTwoWhenFreshAndTwoInThreeWhenSingle) {
  SmallPlan plan;
  plan.book.add({"members", "", 1, 0, "", {}});
  plan.book.add({"open", "", 1, 0, "", {}});
  plan.add(1, {{0, 0}, {1, 0}});
  plan.add(1, {{0, 0}, {1, 0}});
  plan.add(1, {{1, 0}});
  for (const bool single : {false, true}) {
    plan.book.single_ranking = single;
    Chances chances = enumerated(plan);
    EXPECT_EQ(chances["A,,;C,,;"] + chances["B,,;C,,;"], single ? certain / 3 * 2 : certain / 2);
  }
}

TEST(Seating, HasTheExactChancesOfTheRuleOnSmallPlansWithBothRankings) {
  std::mt19937 random(7);
  const auto count = [&] { return std::array<uint64_t, 5>{0, 1, 1, 2, everyone}.at(random() % 5); };
  for (int round = 0; round < 60; ++round) {
    SmallPlan plan;
    plan.book.single_ranking = round % 2 == 1;
    for (const char* name : {"first", "second"})
      plan.book.add({name, "", count(), count(), "", {"best"}});
    for (const uint64_t weight : {1U, 2U, 1U, round % 3 == 0 ? 2U : 1U}) {
      std::vector<StageTier> tiers;
      for (uint16_t stage = 0; stage < 2; ++stage) {
        if (random() % 5 != 0)
          tiers.push_back({stage, static_cast<uint16_t>(random() % 3 == 0 ? 0 : 1)});
      }
      plan.add(weight, tiers);
    }
    EXPECT_EQ(enumerated(plan), worked_out(plan)) << "round " << round;
  }
}

// With these stages in one round.
SmallPlan one_round(std::initializer_list<uint64_t> places, NoRoom way = NoRoom::pass) {
  SmallPlan plan;
  plan.book.single_ranking = true;
  plan.book.if_no_room = way;
  for (const uint64_t count : places)
    plan.book.add({std::to_string(plan.book.stages.size()), "", count, 0, "", {}},
                  !plan.book.stages.empty());
  return plan;
}

TEST(Seating, TwinsShareOneChanceAndArePassedOverAdmittedOrSplit) {
  const auto chances = [](NoRoom way) {
    SmallPlan plan = one_round({2}, way);
    plan.add(1, {{0, 0}}, {}, 1);
    plan.add(1, {{0, 0}}, {}, 1);
    plan.add(2, {{0, 0}});
    return enumerated(plan);
  };
  const uint64_t sixth = certain / 6;
  EXPECT_EQ(chances(NoRoom::pass),
            (Chances{{"AB,,;", sixth}, {"BA,,;", sixth}, {"C,,;", 4 * sixth}}));
  EXPECT_EQ(
      chances(NoRoom::admit),
      (Chances{{"AB,,;", sixth}, {"BA,,;", sixth}, {"CAB,,;", 2 * sixth}, {"CBA,,;", 2 * sixth}}));
  EXPECT_EQ(
      chances(NoRoom::split),
      (Chances{{"AB,,;", sixth}, {"BA,,;", sixth}, {"CA,,;", 2 * sixth}, {"CB,,;", 2 * sixth}}));
}

// Of the six orders, B gets the first stage in BAC, BCA and CBA, and the second in ABC.
TEST(Seating, EachTakesItsBestChoiceThatHasRoomAtItsTurn) {
  SmallPlan plan = one_round({1, 1});
  plan.add(1, {{0, 0}});
  plan.add(1, {{0, 0}, {1, 0}});
  plan.add(1, {{1, 0}, {0, 0}});
  EXPECT_EQ(
      enumerated(plan),
      (Chances{{"A,,;B,,;", certain / 6}, {"A,,;C,,;", certain / 3}, {"B,,;C,,;", certain / 2}}));
}

// A, of size 2, gets in only as the first. B and C share a limit of one.
TEST(Seating, ALimitAndASizePassOverWhoDoesNotFit) {
  SmallPlan plan = one_round({2});
  plan.book.add_limit({"few", 1, plan.book.add_condition("marked"), {0}});
  plan.add(1, {{0, 0}}, {2});
  plan.add(1, {{0, 0}}, {1, {0}});
  plan.add(2, {{0, 0}}, {1, {0}});
  EXPECT_EQ(enumerated(plan),
            (Chances{{"A,,;", certain / 4}, {"B,,;", certain / 4}, {"C,,;", certain / 2}}));
}

TEST(Seating, ADeclinedPlaceGoesToTheFirstFreeReserveAndElseStaysEmpty) {
  SmallPlan plan;
  plan.book.add({"first", "", 2, 2, "", {}});
  plan.book.add({"second", "", 1, 1, "", {}});
  for (int row = 0; row < 6; ++row) plan.add(1, {{0, 0}, {1, 0}});
  const auto after = [&](const RowList& declines) {
    std::deque<Amendment> records;
    std::vector<const Amendment*> all;
    for (const uint32_t row : declines)
      all.push_back(&records.emplace_back(Amendment{.name = "", .tag = plan.roster.rows[row].tag}));
    return spelt(Seating(plan.book, plan.roster, [](uint64_t) { return uint64_t{0}; }, all).stages);
  };
  EXPECT_EQ(after({}), "AB,DE,;C,D,;");
  EXPECT_EQ(after({0}), "DB,E,A;C,,;");
  EXPECT_EQ(after({0, 2}), "DB,E,A;,,C;");
  EXPECT_EQ(after({2, 3, 0}), "EB,,A;,,CD;");
  EXPECT_EQ(after({0, 3, 4}), "B,,ADE;C,,;");
  for (const RowList& wrong : {RowList{3}, RowList{5}, RowList{0, 0}})
    EXPECT_THROW(after(wrong), Failure);
}

}  // namespace

}  // namespace fairdice
