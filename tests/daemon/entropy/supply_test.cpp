// The reservoir, the tap, the engine and the choice of source, on one thread and a made-up clock.
#include "daemon/entropy/supply.hpp"

#include <gmock/gmock.h>
#include <poll.h>
#include <sys/wait.h>

#include <set>

#include "daemon/server/engine.hpp"
#include "proto/sampling/rollers.hpp"
#include "proto/wire/errors.hpp"
#include "tests/support/broken_sources.hpp"

namespace fairdice {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

void put(Reservoir& reservoir, const std::string& bytes) {
  reservoir.put({reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()});
}

std::string take_all(Reservoir& reservoir, size_t piece = 1000) {
  std::string all;
  for (std::vector<uint8_t> bytes(piece); reservoir.state().level > 0;) {
    all.append(bytes.data(), bytes.data() + reservoir.take(bytes, reservoir.state().epoch).count);
  }
  return all;
}

TEST(Reservoir, NeverHandsOutABitTwice) {
  Reservoir reservoir;
  BitTap tap(reservoir, nullptr);
  const std::string stream = fixed_bytes(3 * Reservoir::capacity);
  ByteBits expected(stream);
  size_t given = 0;
  for (unsigned count = 1; expected.has(count); count = (count % 64) + 1) {
    while (!tap.has(count)) {
      put(reservoir, stream.substr(given, 10'007));
      given += 10'007;
    }
    ASSERT_EQ(tap.take(count), expected.take(count));
    if (count % 7 == 0) tap.wipe();
    if (count % 11 == 0) tap.remask();
  }
  EXPECT_EQ(tap.consumed(), expected.used());
}

TEST(Reservoir, WholeWordsAreTheSameBitsAtAnyOffset) {
  Reservoir reservoir;
  BitTap tap(reservoir, nullptr);
  const std::string stream = fixed_bytes(50'000);
  ByteBits expected(stream);
  put(reservoir, stream);
  for (std::vector<uint8_t> out(5003); expected.has(65);) {
    const size_t count = tap.take_words(out);
    ASSERT_EQ(count, std::min<size_t>(5000, (stream.size() * 8 - expected.used()) / 64 * 8));
    for (size_t at = 0; at < count; ++at) ASSERT_EQ(out[at], expected.take(8));
    ASSERT_TRUE(tap.has(1));
    ASSERT_EQ(tap.take(1), expected.take(1));
  }
}

TEST(Reservoir, ADropAlsoEmptiesTheTap) {
  Reservoir reservoir;
  BitTap tap(reservoir, nullptr);
  put(reservoir, "old bits");
  ASSERT_TRUE(tap.has(8));
  reservoir.drop();
  put(reservoir, "N");
  EXPECT_TRUE(tap.follow_drop());
  ASSERT_TRUE(tap.has(8));
  EXPECT_EQ(tap.take(8), uint64_t{'N'});
  EXPECT_FALSE(tap.has(1));
}

TEST(Reservoir, WakesAConsumerThatFoundItEmpty) {
  Reservoir reservoir;
  pollfd wake{reservoir.wake_fd(), POLLIN, 0};
  std::array<uint8_t, 8> bytes{};
  for (int round = 0; round < 3; ++round) {
    ASSERT_EQ(reservoir.take(bytes, 0).count, 0U);
    EXPECT_EQ(poll(&wake, 1, 0), 0);
    put(reservoir, "x");
    reservoir.rest(reservoir.state(), std::chrono::steady_clock::now() + 20ms);
    EXPECT_EQ(poll(&wake, 1, 0), 1);
    reservoir.acknowledge_wake();
    take_all(reservoir);
  }
}

struct EngineTest : testing::Test {
  EngineTest() { put(reservoir, fixed_bytes(10'000)); }

  uint64_t draw(uint64_t max) {
    engine.wake();
    const Engine::Session session(engine);
    return CarryRoller(engine.bits(), engine.carry()).roll(Range<64>(max)).value();
  }

  // Whether a copy of all this memory, as after a VM snapshot, makes the same draw.
  bool clone_agrees(uint64_t max, bool wakes) {
    const auto next = [&] {
      return wakes ? draw(max) : engine.carry().roll(engine.bits(), Range<64>(max)).value();
    };
    std::array<int, 2> ends{};
    checked(pipe(ends.data()), "pipe");
    const Descriptor from_clone(ends[0]);
    const Descriptor to_parent(ends[1]);
    const pid_t clone = checked(fork(), "fork");
    const uint64_t mine = next();
    if (clone == 0) _exit(write(to_parent.get(), &mine, 8) == 8 ? 0 : 1);
    uint64_t theirs = 0;
    EXPECT_EQ(read(from_clone.get(), &theirs, 8), 8);
    waitpid(clone, nullptr, 0);
    return mine == theirs;
  }

  Reservoir reservoir;
  Engine engine{reservoir, Method::carry, false};
};

TEST_F(EngineTest, TwoCopiesOfItsMemoryGiveDifferentDraws) {
  constexpr uint64_t through_the_carry = (uint64_t{1} << 60) + 5;
  draw(5);
  EXPECT_TRUE(clone_agrees(through_the_carry, false));  // the copy is a true one
  EXPECT_FALSE(clone_agrees(through_the_carry, true));
  draw(5);
  EXPECT_FALSE(clone_agrees(UINT64_MAX, true));  // straight from the tap
}

TEST_F(EngineTest, ClonesDifferEvenWhenADrawTakesNoFreshBit) {
  int agreed = 0;
  for (int round = 0; round < 64; ++round) {
    const Range<64> one(0);
    draw(2);
    engine.carry().roll(engine.bits(), one);  // tops the state up
    const uint64_t before = engine.bits().consumed();
    agreed += clone_agrees(1000, true) ? 1 : 0;
    ASSERT_EQ(engine.bits().consumed(), before);
  }
  EXPECT_LT(agreed, 16);  // by chance, less than once in 10^33 runs
}

TEST_F(EngineTest, MasksEveryByte) {
  take_all(reservoir);
  put(reservoir, std::string(20'000, '\0'));
  std::set<uint64_t> words{0};
  for (int i = 0; i < 2000; ++i) {
    if (i % 700 == 0) words.insert(draw(UINT64_MAX));
    ASSERT_TRUE(engine.bits().has(64));
    ASSERT_TRUE(words.insert(engine.bits().take(64)).second);
  }
}

TEST_F(EngineTest, ForgetsTheCarriedStateWhenTheReservoirIsDropped) {
  draw(5);
  reservoir.drop();
  EXPECT_THROW(draw(2), std::bad_optional_access);
  put(reservoir, fixed_bytes(100));
  const uint64_t before = engine.bits().consumed();
  draw(2);
  EXPECT_EQ(engine.bits().consumed() - before, 127U);
}

// Gives what the test has queued, a few bytes at a time if asked to.
struct Scripted final : Source {
  size_t read(std::span<uint8_t> out, Demand demand) override {
    last_demand = demand;
    const size_t count =
        queued.copy(reinterpret_cast<char*>(out.data()), std::min(out.size(), piece));
    queued.erase(0, count);
    ++reads;
    return count;
  }
  bool at_end() const override { return finite && queued.empty(); }
  void discard_backlog() override { queued.clear(); }

  std::string queued;
  size_t piece = SIZE_MAX;
  bool finite = false;
  size_t reads = 0;
  Demand last_demand = Demand::relaxed;
};

struct Rig {
  explicit Rig(const std::vector<std::string>& streams) {
    SourceList list;
    for (const std::string& stream : streams) {
      auto source = std::make_unique<Scripted>();
      source->queued = stream;
      sources.push_back(source.get());
      list.sources.push_back(
          {std::string(1, static_cast<char>('A' + list.sources.size())), std::move(source)});
    }
    supply.emplace(std::move(list), reservoir, 5s, [this](const SourceReport& report) {
      log.push_back(report.name + ' ' + (report.reason.empty() ? "recovered" : report.reason));
    });
  }

  // Takes every bit as soon as it appears, like the greediest client, until the supply would sleep.
  std::string serve() {
    std::string served;
    for (bool busy = true; busy;) {
      busy = supply->step(reservoir.state(), now) <= now;
      served += take_all(reservoir);
    }
    return served;
  }

  void settle() {
    while (supply->step(reservoir.state(), now) <= now) {
    }
  }

  void starve() {
    std::array<uint8_t, 1> byte{};
    take_all(reservoir);
    reservoir.take(byte, reservoir.state().epoch);
    settle();
  }

  void pass(Supply::Duration time) {
    now += time;
    settle();
  }

  std::optional<size_t> in_use() const { return supply->report().in_use; }

  Reservoir reservoir;
  std::vector<Scripted*> sources;
  std::vector<std::string> log;
  std::optional<Supply> supply;
  Supply::Time now = Supply::Time{} + 1h;
};

constexpr size_t startup = 1024;

TEST(Supply, CanStockLittleUntilADrawHasHadToWait) {
  Rig rig({fixed_bytes(2 * Reservoir::capacity)});
  rig.supply->stock_little();
  rig.settle();
  EXPECT_EQ(rig.reservoir.state().level, 4096U);
  rig.starve();
  EXPECT_EQ(rig.reservoir.state().level, Reservoir::capacity);
}

TEST(Supply, ServesNoBitOfTheStartUpTestOrOfAFailingBlock) {
  for (const auto& [fault, bad] : broken_streams(8192)) {
    for (const size_t good_bytes : {0U, 512U, 1024U, 9216U, 9216U + 203}) {
      for (const size_t piece : {size_t{13}, SIZE_MAX}) {
        SCOPED_TRACE(fault + " after " + std::to_string(good_bytes));
        const std::string good = fixed_bytes(good_bytes);
        Rig rig({good + bad});
        rig.sources[0]->piece = piece;
        const std::string served = rig.serve();
        const size_t servable = std::max(good_bytes / block_size * block_size, startup) - startup;
        EXPECT_EQ(served.size(), servable);
        EXPECT_TRUE(served.empty() || served == good.substr(startup, servable));
        EXPECT_THAT(rig.reservoir.outage(), HasSubstr("A: a 64-bit word"));
      }
    }
  }
}

TEST(Supply, AFaultDropsTheReservoirAndMovesToTheNextSource) {
  const std::string spare = fixed_bytes(4096, 2);
  Rig rig({fixed_bytes(9216) + std::string(512, '\0'), spare, fixed_bytes(4096, 3)});
  rig.settle();
  EXPECT_TRUE(take_all(rig.reservoir) == spare.substr(startup));
  EXPECT_EQ(rig.reservoir.state().epoch, 1U);
  EXPECT_EQ(rig.in_use(), 1U);
  EXPECT_EQ(rig.reservoir.outage(), "");
  EXPECT_EQ(rig.sources[2]->reads, 0U);
}

TEST(Supply, RetriesWithBackOffLogsOnceAndGoesBack) {
  Rig rig({std::string(512, '\0'), fixed_bytes(4096, 2)});
  rig.settle();
  for (const Supply::Duration wait : {500ms, 1000ms, 2000ms}) {
    rig.sources[0]->queued = std::string(512, '\xFF');
    rig.pass(wait - 1ms);
    EXPECT_NE(rig.sources[0]->queued, "");
    rig.pass(1ms);
    EXPECT_EQ(rig.sources[0]->queued, "");
    EXPECT_EQ(rig.in_use(), 1U);
  }
  rig.sources[0]->queued = fixed_bytes(2048);
  rig.pass(4s);
  EXPECT_EQ(rig.in_use(), 0U);
  EXPECT_THAT(rig.log, ElementsAre("A a 64-bit word was all zeros", "A recovered"));
}

TEST(Supply, SilenceIsAStallOnlyWhileADrawWaits) {
  Rig rig({fixed_bytes(2048)});
  rig.settle();
  rig.pass(1h);
  rig.starve();
  rig.pass(4999ms);
  rig.sources[0]->queued = "x";  // a very slow source is not a stalled one
  rig.pass(1ms);
  rig.pass(4999ms);
  EXPECT_EQ(rig.in_use(), 0U);
  rig.pass(1ms);
  EXPECT_EQ(rig.reservoir.outage(), "A: it has stalled");
}

TEST(Supply, AStallIsTimedAnewOnceNobodyWaits) {
  Rig rig({fixed_bytes(2048)});
  rig.settle();
  rig.starve();
  rig.pass(4s);
  rig.reservoir.stop_waiting();
  rig.pass(1h);
  rig.starve();
  rig.pass(4999ms);
  EXPECT_EQ(rig.in_use(), 0U);
  rig.pass(1ms);
  EXPECT_EQ(rig.reservoir.outage(), "A: it has stalled");
}

TEST(Supply, ASourceThatLoopsIsNotTakenBackUntilItStops) {
  for (const size_t period : {800U, 10'001U, 40'000U, 300'007U}) {
    SCOPED_TRACE(period);
    const std::string turn = fixed_bytes(period);
    std::string loop;
    while (loop.size() < (4 * period) + 4096) loop += turn;
    Rig rig({loop});
    EXPECT_LE(rig.serve().size(), 2 * period);
    for (size_t retry = 1; retry < 6; ++retry) {
      rig.sources[0]->queued = loop.substr(retry * period / 7);
      rig.now += 1min;
      EXPECT_EQ(rig.serve().size(), 0U);
    }
    EXPECT_EQ(rig.log.size(), 1U);
    rig.sources[0]->queued = fixed_bytes(1'500'000, 2);
    rig.pass(1min);
    EXPECT_EQ(rig.in_use(), 0U);
  }
}

TEST(Supply, WhatAnEndedSourceGaveIsStillServed) {
  Rig rig({fixed_bytes(4096)});
  rig.sources[0]->finite = true;
  rig.settle();
  EXPECT_EQ(rig.reservoir.state().level, 4096 - startup);
  EXPECT_EQ(rig.in_use(), 0U);
  rig.starve();
  EXPECT_EQ(rig.reservoir.outage(), "A: it has run dry");
}

TEST(Supply, DemandIsUrgentFromAnEmptyReservoirUntilItIsHalfFull) {
  Rig rig({fixed_bytes(4096)});
  rig.settle();
  EXPECT_EQ(rig.sources[0]->last_demand, Demand::relaxed);
  rig.starve();
  EXPECT_EQ(rig.sources[0]->last_demand, Demand::urgent);
  rig.sources[0]->queued = fixed_bytes(2 * Reservoir::capacity, 2);
  rig.settle();
  EXPECT_EQ(rig.sources[0]->last_demand, Demand::relaxed);
  EXPECT_EQ(rig.supply->step(rig.reservoir.state(), rig.now), Supply::Time::max());
}

}  // namespace
}  // namespace fairdice
