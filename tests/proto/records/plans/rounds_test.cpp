// Holds the rule of format 3, on seeded plans, to a plain reading of it and to what it promises.
#include <gmock/gmock.h>

#include <deque>
#include <random>
#include <set>

#include "proto/records/plans/seating.hpp"

namespace fairdice {
namespace {

struct SeededPlan {
  explicit SeededPlan(uint32_t seed) : random(seed) {
    book.version = 3;
    book.single_ranking = true;
    book.if_no_room = static_cast<NoRoom>(below(3));
    for (size_t left = 1 + below(5); left > 0; --left) {
      book.add(
          {std::to_string(left), "", below(6), below(3) == 0 ? everyone : below(6), "", {"best"}},
          !book.stages.empty() && below(3) > 0);
    }
    book.add_condition("marked");
    for (size_t left = below(4); left > 0; --left) {
      Limit limit{std::to_string(left),
                  below(7),
                  below(2) == 0 ? std::optional<size_t>(0) : std::nullopt,
                  {}};
      for (size_t stage = 0; stage < book.stages.size(); ++stage) {
        if (below(3) > 0) limit.stages.push_back(stage);
      }
      if (!limit.stages.empty()) book.add_limit(limit);
    }
    for (uint8_t row = 0; row < 24; ++row) {
      roster.add(book, {row}, 1, some_tiers(), "",
                 {below(4) == 0 ? 1 + below(3) : 1, std::vector<size_t>(below(2), 0)},
                 below(2) == 0 ? 0 : 1 + below(roster.parties() + 1));
    }
  }

  size_t below(size_t count) { return random() % count; }

  std::vector<StageTier> some_tiers() {
    const size_t bits = random();
    std::vector<StageTier> tiers;
    for (size_t stage = 0; stage < book.stages.size(); ++stage) {
      const auto tier = static_cast<uint16_t>((bits >> book.stages[stage].round) & 1);
      if (below(4) > 0) tiers.push_back({static_cast<uint16_t>(stage), tier});
    }
    std::ranges::shuffle(tiers, random);
    std::ranges::stable_sort(tiers, {},
                             [&](StageTier word) { return book.stages[word.stage].round; });
    return tiers;
  }

  Seating seating() const {
    std::vector<const Amendment*> all;
    all.reserve(amendments.size());
    for (const Amendment& amendment : amendments) all.push_back(&amendment);
    return {book, roster, [bits = std::mt19937_64(1)](uint64_t n) mutable { return bits() % n; },
            all};
  }

  std::mt19937 random;
  Rulebook book;
  Roster roster;
  std::deque<Amendment> amendments;
};

// It keeps no count and no index, and every run goes through every party.
struct PlainRule {
  PlainRule(const SeededPlan& plan, const Seating& drawn)
      : book(plan.book), roster(plan.roster), stages(book.stages.size()) {
    for (size_t at = 0; at < drawn.lottery_order.size(); ++at)
      parties.emplace_back(drawn.lottery_order[at].begin(), drawn.lottery_order[at].end());
    run();
    for_each_turn([&](const RowList& party, size_t round) {
      const std::vector<Seats> before = stages;
      for (const uint32_t row : entering(party, round)) {
        for (const size_t stage : choices(row, round)) {
          if (before[stage].reserves.size() < book.stages[stage].reserves)
            stages[stage].reserves.push_back(row);
        }
      }
    });
    is_drawn = true;
  }

  static bool among(const RowList& rows, uint32_t row) { return std::ranges::count(rows, row) > 0; }
  const Needs& needs(uint32_t row) const { return roster.needs(roster.rows[row]); }

  bool is_free(uint32_t row) const {
    return std::ranges::none_of(stages, [&](const Seats& seats) {
      return among(seats.holders, row) || among(seats.declined, row);
    });
  }

  std::vector<size_t> choices(uint32_t row, size_t round) const {
    std::vector<size_t> all;
    for (const auto [stage, tier] : roster.tiers(roster.rows[row])) {
      if (book.stages[stage].round == round && (!is_drawn || among(stages[stage].reserves, row)))
        all.push_back(stage);
    }
    return all;
  }

  RowList entering(RowList rows, size_t round) const {
    std::erase_if(rows, [&](uint32_t row) { return !is_free(row); });
    const bool is_cut =
        std::erase_if(rows, [&](uint32_t row) { return choices(row, round).empty(); }) > 0;
    return is_cut && book.if_no_room == NoRoom::pass ? RowList() : rows;
  }

  // Each stage as a limit of its own, and then the limits.
  std::vector<Limit> caps() const {
    std::vector<Limit> all;
    all.reserve(stages.size());
    for (size_t stage = 0; stage < stages.size(); ++stage)
      all.push_back({"", book.stages[stage].places, {}, {stage}});
    all.insert(all.end(), book.limits.begin(), book.limits.end());
    return all;
  }
  bool counts(const Limit& cap, uint32_t row, size_t stage) const {
    return std::ranges::count(cap.stages, stage) > 0 &&
           (!cap.condition || !needs(row).meets.empty());
  }
  uint64_t taken(const Limit& cap, const std::vector<Seats>& seats) const {
    uint64_t sum = 0;
    for (size_t stage = 0; stage < seats.size(); ++stage) {
      for (const uint32_t row : seats[stage].holders)
        sum += counts(cap, row, stage) ? needs(row).size : 0;
    }
    return sum;
  }

  template <class Turn>
  void for_each_turn(Turn turn) {
    for (size_t round = 0; round <= book.stages.back().round; ++round) {
      std::multimap<uint16_t, RowList> order;
      for (const RowList& party : parties) {
        std::set<uint16_t> tiers;
        for (const uint32_t row : party) {
          for (const auto [stage, tier] : roster.tiers(roster.rows[row])) {
            if (book.stages[stage].round == round) tiers.insert(tier);
          }
        }
        if (!tiers.empty()) order.emplace(*tiers.begin(), party);
      }
      for (const auto& [tier, party] : order) turn(party, round);
    }
  }

  void run() {
    for_each_turn([&](const RowList& party, size_t round) {
      const std::vector<Seats> before = stages;
      const bool admits = book.if_no_room == NoRoom::admit;
      for (const uint32_t row : entering(party, round)) {
        const std::vector<size_t> all = choices(row, round);
        const auto first = std::ranges::find_if(all, [&](size_t stage) {
          return std::ranges::all_of(caps(), [&](const Limit& cap) {
            return !counts(cap, row, stage) ||
                   (admits ? taken(cap, before) + 1 : taken(cap, stages) + needs(row).size) <=
                       cap.places;
          });
        });
        if (first != all.end()) {
          stages[*first].holders.push_back(row);
          for (Seats& seats : stages) std::erase(seats.reserves, row);
        } else if (book.if_no_room == NoRoom::pass) {
          stages = before;
          return;
        }
      }
    });
  }

  void decline(uint32_t row) {
    std::optional<std::tuple<size_t, ptrdiff_t, size_t>> freed;
    for (size_t stage = 0; stage < stages.size(); ++stage) {
      RowList& holders = stages[stage].holders;
      if (among(holders, row))
        freed = {stage, std::ranges::find(holders, row) - holders.begin(), holders.size() - 1};
      if (std::erase(holders, row) + std::erase(stages[stage].reserves, row) > 0)
        stages[stage].declined.push_back(row);
    }
    run();
    if (!freed) return;
    const auto [stage, position, others] = *freed;
    RowList& holders = stages[stage].holders;
    const auto heir = holders.begin() + static_cast<ptrdiff_t>(others);
    if (heir != holders.end()) std::rotate(holders.begin() + position, heir, heir + 1);
  }

  Rulebook book;
  const Roster& roster;
  std::vector<Seats> stages;
  std::vector<RowList> parties;
  bool is_drawn = false;
};

// To both. Says whether anybody was left to decline.
bool amend_at_random(SeededPlan& plan, PlainRule& plain) {
  if (plan.below(4) == 0) {
    const bool of_limit = !plain.book.limits.empty() && plan.below(2) == 0;
    const auto raise = [&](auto& all) {
      auto& one = all[plan.below(all.size())];
      return Extension{of_limit, one.name, one.places += 1 + plan.below(3)};
    };
    plan.amendments.push_back(
        {.name = "", .extension = of_limit ? raise(plain.book.limits) : raise(plain.book.stages)});
    plain.run();
    return true;
  }
  RowList rows;
  for (const Seats& seats : plain.stages) {
    rows.insert(rows.end(), seats.holders.begin(), seats.holders.end());
    if (!seats.reserves.empty()) rows.push_back(seats.reserves[plan.below(seats.reserves.size())]);
  }
  if (rows.empty()) return false;
  const uint32_t row = rows[plan.below(rows.size())];
  plan.amendments.push_back(
      {.name = "", .tag = plan.roster.rows[row].tag, .by_reserve = plain.is_free(row)});
  plain.decline(row);
  return true;
}

void expect_promises(const Seating& before, const Seating& now, const PlainRule& plain) {
  for (size_t index = 0; const Limit& cap : plain.caps()) {
    EXPECT_EQ(now.room.tallies[index++].taken, plain.taken(cap, now.stages));
    EXPECT_TRUE(plain.taken(cap, now.stages) <= cap.places ||
                plain.book.if_no_room == NoRoom::admit);
  }
  for (size_t stage = 0; stage < now.stages.size(); ++stage) {
    for (const uint32_t row : before.stages[stage].holders)
      EXPECT_TRUE(now.has_declined(row) || PlainRule::among(now.stages[stage].holders, row));
  }
  for (RowList party : plain.parties) {
    std::erase_if(party, [&](uint32_t row) { return now.has_declined(row); });
    const bool some_hold = std::erase_if(party, [&](uint32_t row) { return now.holds(row); }) > 0;
    EXPECT_FALSE(some_hold && !party.empty() && plain.book.if_no_room == NoRoom::pass);
  }
  // A party whose rows have choices may fit only once another has taken its first row's best.
  PlainRule again = plain;
  std::erase_if(again.parties, [&](const RowList& party) {
    return party.size() > 1 && plain.book.if_no_room == NoRoom::pass &&
           std::ranges::any_of(party, [&](uint32_t row) {
             return std::ranges::any_of(plain.book.stages, [&](const Stage& stage) {
               return plain.choices(row, stage.round).size() > 1;
             });
           });
  });
  again.run();
  for (size_t stage = 0; stage < now.stages.size(); ++stage)
    EXPECT_EQ(again.stages[stage].holders, now.stages[stage].holders)
        << "a party that fits was left waiting";
}

TEST(Rounds, FollowThePlainRuleAndKeepItsPromisesThroughDeclinesAndExtensions) {
  size_t promoted = 0;
  for (uint32_t seed = 0; seed < 400 && !HasFailure(); ++seed) {
    SeededPlan plan(seed);
    Seating before = plan.seating();
    PlainRule plain(plan, before);
    do {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", after " << plan.amendments.size());
      Seating now = plan.seating();
      for (size_t stage = 0; stage < now.stages.size(); ++stage) {
        EXPECT_EQ(now.stages[stage].holders, plain.stages[stage].holders);
        EXPECT_EQ(now.stages[stage].reserves, plain.stages[stage].reserves);
        EXPECT_EQ(now.stages[stage].declined, plain.stages[stage].declined);
        for (const uint32_t row : now.stages[stage].holders)
          promoted += before.holds(row) ? 0U : 1U;
      }
      expect_promises(before, now, plain);
      before = std::move(now);
    } while (!HasFailure() && amend_at_random(plan, plain));
  }
  EXPECT_GT(promoted, 1000U);
}

TEST(Rounds, ARosterAndItsRulesAreReadAsTheyWereWritten) {
  for (uint32_t seed = 0; seed < 50; ++seed) {
    const SeededPlan plan(seed);
    const Rulebook book = Rulebook::read(plan.book.json());
    EXPECT_EQ(book.stages, plan.book.stages);
    EXPECT_EQ(book.limits, plan.book.limits);
    std::string csv;
    plan.roster.write(book, [&](std::string_view piece) { csv += piece; });
    const Roster read = Roster::read(csv, book);
    for (const Roster::Row& row : read.rows) {
      EXPECT_EQ(read.needs(row), plan.roster.needs(plan.roster.rows[row.added]));
      EXPECT_EQ(row.party, plan.roster.rows[row.added].party);
    }
  }
}

TEST(Rounds, ARosterHasOneSpellingAndFitsItsRules) {
  Rulebook book;
  book.version = 3;
  book.single_ranking = true;
  for (const std::string name : {"a", "b", "c"})
    book.add({name, "", 1, 0, "", {"best"}}, name == "b");
  book.add_condition("one");
  book.add_condition("two");
  const auto read = [&](const std::string& row) {
    return Roster::read("tag,weight,tiers,size,party,meets\n" + std::string(64, '0') +
                            ",1,s1t1,1,1,\n" + std::string(64, '1') + ',' + row + '\n',
                        book);
  };
  EXPECT_EQ(read("1,s2t2 s1t2 s3t1,16777216,2,1 2").parties(), 2U);
  for (const char* row :
       {"1,s3t1 s1t1,1,,", "1,s1t1 s2t2,1,,", "1,s1t1 s2t1 s1t1,1,,", "1,s1t1,0,,",
        "1,s1t1,16777217,,", "1,s1t1,1,0,", "1,s1t1,1,3,", "1,s1t1,1,01,", "2,s1t1,1,1,",
        "1,s1t1,1,,3", "1,s1t1,1,,0", "1,s1t1,1,,0 1", "1,s1t1,1,,2 1", "1,s1t1,1,,1 1",
        "1,s1t1,1,,1 ", "1,s1t1,1,, 1", "1,s1t1,1,"})
    EXPECT_THROW(read(row), Failure) << row;
}

}  // namespace
}  // namespace fairdice
