// Other algorithms, and what people use instead of us.
#include <dlfcn.h>
#include <sodium.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>
#include <random>
#include <vector>

#include "proto/sampling/alias_table.hpp"
#include "tests/bench/baselines.hpp"
#include "tests/bench/raw_bits.hpp"
#include "tests/bench/workloads.hpp"

namespace fairdice {
namespace {

using State = benchmark::State;

template <class Roll>
void one_at_a_time(State& state, uint64_t range, Roll roll) {
  RawBits bits;
  std::vector<uint8_t> out(many_dice);
  const uint64_t n = at_run_time(range);
  while (state.KeepRunning()) {
    for (uint8_t& value : out) value = static_cast<uint8_t>(roll(bits, n));
    benchmark::DoNotOptimize(out.data());
  }
  count(state, many_dice, bits.used());
}

void d6_lemire(State& state) {
  one_at_a_time(state, 6, [](RawBits& bits, uint64_t n) { return lemire(bits, n); });
}
BENCHMARK(d6_lemire)->UseRealTime();

void d6_paper(State& state) {
  one_at_a_time(state, 6, [](RawBits& bits, uint64_t n) { return paper_roller(bits, n); });
}
BENCHMARK(d6_paper)->UseRealTime();

void flip_recycling(State& state) {
  one_at_a_time(state, 100,
                [coin = Recycler(), k = at_run_time(1)](RawBits& bits, uint64_t n) mutable {
                  return coin.flip(bits, k, n);
                });
}
BENCHMARK(flip_recycling)->UseRealTime();

void deck_batched(State& state) {
  RawBits bits;
  std::vector<uint32_t> cards(at_run_time(52));
  std::iota(cards.begin(), cards.end(), 0U);
  while (state.KeepRunning()) {
    for (size_t i = 0; i < decks; ++i) {
      batched_shuffle(bits, cards);
      benchmark::DoNotOptimize(cards.data());
    }
  }
  count(state, decks, bits.used());
}
BENCHMARK(deck_batched)->UseRealTime();

struct RecyclingDice {
  uint64_t uniform(uint64_t n) { return recycler.roll(bits, n); }
  bool bernoulli(uint64_t k, uint64_t n) { return recycler.flip(bits, k, n); }
  void shuffle(std::vector<uint32_t>& cards) { shuffle_by_draws(*this, cards); }

  RawBits bits;
  Recycler recycler;
};

[[maybe_unused]] const bool recycling_rows = add_single_draws<RecyclingDice>("recycling");

void recycling_weighted(State& state) {
  RecyclingDice dice;
  const std::vector<uint64_t> weights = some_weights(state.range(0));
  const WeightSum sum(weights);
  const AliasTable<uint32_t> table(weights, sum);
  each_draw(state, [&](uint64_t) {
    const WeightTree::Interval hit = table.find(dice.uniform(sum.total));
    dice.recycler.fold(hit.offset, hit.weight);
    return hit.index;
  });
}
BENCHMARK(recycling_weighted)->Name("recycling/weighted")->Apply(table_sizes);

template <class Generator>
struct StandardDice {
  uint64_t uniform(uint64_t n) {
    return std::uniform_int_distribution<uint64_t>(0, n - 1)(generator);
  }
  bool bernoulli(uint64_t k, uint64_t n) { return uniform(n) < k; }
  void shuffle(std::vector<uint32_t>& cards) {
    std::shuffle(cards.begin(), cards.end(), generator);
  }

  Generator generator;
};

[[maybe_unused]] const bool twister_rows =
    add_single_draws<StandardDice<std::mt19937_64>>("twister");

void twister_weighted(State& state) {
  std::mt19937_64 generator;
  const std::vector<double> weights = some_weights<double>(state.range(0));
  std::discrete_distribution<uint32_t> table(weights.begin(), weights.end());
  each_draw(state, [&](uint64_t) { return table(generator); });
}
BENCHMARK(twister_weighted)->Name("twister/weighted")->Apply(table_sizes);

void random_device(State& state) {
#if defined(__x86_64__)
  StandardDice<std::random_device> dice{std::random_device("rdrand")};  // RDSEED is far slower
#else
  StandardDice<std::random_device> dice;
#endif
  each_draw(state, [&, n = at_run_time(6)](uint64_t) { return dice.uniform(n); });
}
BENCHMARK(random_device)->UseRealTime();

void arc4(State& state) {
  each_draw(state, [](uint64_t) { return arc4random_uniform(6); });
}
BENCHMARK(arc4)->UseRealTime();

// What arc4random_uniform comes to from Linux 6.11 and glibc 2.41, less the library's own work.
void vdso(State& state) {
  using Getrandom = ssize_t(void*, size_t, unsigned, void* opaque, size_t opaque_size);
  void* const kernel = dlopen("linux-vdso.so.1", RTLD_NOW | RTLD_NOLOAD);
  auto* const get = reinterpret_cast<Getrandom*>(dlsym(kernel, "__vdso_getrandom"));
  if (get == nullptr) return state.SkipWithError("this kernel has no getrandom in its vDSO");
  std::array<int, 16> asked{};  // the size of its state, and how to map that
  get(nullptr, 0, 0, asked.data(), SIZE_MAX);
  const auto size = static_cast<size_t>(asked[0]);
  void* const opaque = mmap(nullptr, size, asked[1], asked[2], -1, 0);
  each_draw(state, [&](uint64_t) {
    const auto word = [&] {
      uint32_t bits = 0;
      if (get(&bits, sizeof bits, 0, opaque, size) != sizeof bits) std::abort();
      return uint64_t{bits} * 6;
    };
    uint64_t product = word();
    while (static_cast<uint32_t>(product) < (uint64_t{1} << 32) % 6) product = word();
    return product >> 32;
  });
  munmap(opaque, size);
}
BENCHMARK(vdso)->UseRealTime();

void libsodium(State& state) {
  if (sodium_init() < 0) return state.SkipWithError("cannot start libsodium");
  each_draw(state, [](uint64_t) { return randombytes_uniform(6); });
}
BENCHMARK(libsodium)->UseRealTime();

}  // namespace
}  // namespace fairdice
