// The C functions of the roller. A single draw makes one try that can neither wait nor fail, and
// leaves all else, bad arguments too, to a function that starts from the top.
#include "client/lib/roller.hpp"

#include <algorithm>

#include "client/lib/guard.hpp"
#include "client/lib/swaps.hpp"
#include "client/lib/values.hpp"
#include "client/lib/wipe_scratch.hpp"
#include "proto/os/huge_pages.hpp"
#include "proto/sampling/uniform.hpp"
#include "proto/wire/limits.hpp"

using namespace fairdice;

uint64_t fairdice_roller::draw_uniform(uint64_t max) {
  return use([&](RollerDraws& draws) {
    if (!secrets_->may_restock(max + 1)) return draws.uniform(max);
    secrets_->stock.restock(max + 1, draws);
    wipe_scratch();
    return secrets_->stock.take();
  });
}

void fairdice_roller::draw_swaps(uint64_t n, std::span<uint64_t> out) {
  use([&](RollerDraws& draws) {
    const std::pair round(n, out.size());
    const bool again = round == std::exchange(last_round_, round);
    if (!again || !round_ || round_->done())
      round_.emplace(n - 1, out.size(), again ? UINT64_MAX : 1);
    while (!out.empty()) out = out.subspan(draws.fill(*round_, out));
  });
}

void fairdice_roller::draw_weighted(const fairdice_weights& table, std::span<uint32_t> out) {
  const auto fill = [&](const auto& columns) {
    use([&](RollerDraws& draws) {
      kept_.fill(
          out, [&] { return table.digest(); },
          [&] { return static_cast<uint32_t>(draws.weighted(columns, table.total, table.rare)); });
    });
  };
  std::visit(fill, table.columns);
}

fairdice_weights::fairdice_weights(std::span<const uint64_t> weights, const WeightSum& sum)
    : rare(sum.total - std::ranges::max(weights)),
      total(sum.total - 1),
      columns([&]() -> decltype(columns) {
        const uint64_t largest = sum.total - rare;
        if (largest <= UINT8_MAX) return AliasTable<uint8_t>(weights, sum, advise_huge_pages);
        if (largest <= UINT16_MAX) return AliasTable<uint16_t>(weights, sum, advise_huge_pages);
        if (largest <= UINT32_MAX) return AliasTable<uint32_t>(weights, sum, advise_huge_pages);
        return AliasTable<uint64_t>(weights, sum, advise_huge_pages);
      }()) {
  if (RollerDraws::is_small(sum.total, rare)) small_total.emplace(sum.total);
}

const Digest& fairdice_weights::digest() const {
  std::call_once(hashed_, [&] {
    Sha256 hash;
    hash.add(std::to_string(columns.index()));
    std::visit([&](const auto& table) { hash.add(table.bytes()); }, columns);
    digest_ = hash.digest();
  });
  return digest_;
}

namespace {

using Divisor = RollerDraws::Divisor;

// The first test is only quicker: it implies the second.
[[gnu::always_inline]] inline bool is_small_coin(uint64_t k, uint64_t n) {
  constexpr uint64_t root = uint64_t{1} << 20;
  static_assert(root * root == RollerDraws::skew_limit);
  return k != 0 && k < n && (n <= root || RollerDraws::is_small(n, std::min(k, n - k)));
}

[[gnu::always_inline]] inline bool is_usable(const fairdice_roller* r, const void* out) {
  return r != nullptr && out != nullptr && r->is_current();
}

// Null unless one try in the word can be made at once.
[[gnu::always_inline]] inline RollerDraws* ready(fairdice_roller* r, const void* out) {
  return is_usable(r, out) && r->secrets().draws.bits().at_hand() ? &r->secrets().draws : nullptr;
}

// The next three store lo plus a value of [0, n), where an n of 0 stands for 2^64. Each hands on
// what it cannot do to the one above it.

template <class T>
[[gnu::noinline]] int below_slowly(fairdice_roller* r, uint64_t n, T* out, T lo) {
  return guarded([&] {
    T& value = required(out);
    value = static_cast<T>(static_cast<uint64_t>(lo) + required(r).draw_uniform(n - 1));
  });
}

template <class T>
[[gnu::noinline]] int below_in_the_word(fairdice_roller* r, uint64_t n, T* out, T lo) {
  fairdice_roller::Secrets& secrets = r->secrets();
  secrets.stock.note(n);
  if (n >= 2 && n <= RollerDraws::small_limit && secrets.draws.bits().at_hand() &&
      !secrets.may_restock(n)) [[likely]] {
    if (const auto offset = secrets.draws.try_uniform(Divisor(n))) [[likely]] {
      *out = lo + static_cast<T>(*offset);
      return 0;
    }
  }
  return below_slowly(r, n, out, lo);
}

template <class T>
[[gnu::always_inline]] inline int below(fairdice_roller* r, uint64_t n, T* out, T lo) {
  if (!is_usable(r, out)) [[unlikely]] {
    return below_slowly(r, n, out, lo);
  }
  FaceStock& stock = r->secrets().stock;
  if (!stock.has(n)) [[unlikely]] {
    return below_in_the_word(r, n, out, lo);
  }
  *out = lo + static_cast<T>(stock.take());
  return 0;
}

[[gnu::noinline, gnu::cold]] int refuse(const char* why) {
  return guarded([&] { throw Failure(Errc::invalid, why); });
}

template <class T>
[[gnu::always_inline]] inline int between(fairdice_roller* r, T lo, T hi, T* out) {
  if (lo > hi) return refuse(backward_range);
  return below(r, static_cast<uint64_t>(hi) - static_cast<uint64_t>(lo) + 1, out, lo);
}

[[gnu::noinline]] int flip_slowly(fairdice_roller* r, uint64_t k, uint64_t n, bool* out) {
  return guarded([&] {
    check_probability(k, n);
    bool& outcome = required(out);
    outcome = required(r).use([&](RollerDraws& draws) { return draws.bernoulli(k, n); });
  });
}

template <class T>
int uniform_into(fairdice_roller* r, uint64_t n, T* out, size_t count) {
  return guarded([&] {
    UniformDraw<64> draw(max_below(n), count);
    std::span rest(required(out, count), count);
    required(r).use([&](RollerDraws& draws) {
      while (!draw.done()) rest = rest.subspan(draws.fill(draw, rest));
    });
  });
}

void swaps_into(fairdice_roller* r, uint64_t n, uint64_t* out, size_t k) {
  check_sample(max_below(n), k, 1);
  required(r);
  if (k > 0) r->draw_swaps(n, {required(out, k), k});
}

}  // namespace

int fairdice_roller_open(fairdice_roller** out, fairdice_client* d) {
  return guarded([&] {
    required(out) = nullptr;
    *out = new fairdice_roller(required(d));
  });
}

void fairdice_roller_close(fairdice_roller* r) { delete r; }

fairdice_faces* fairdice_roller_faces(fairdice_roller* r) {
  return r != nullptr ? &r->secrets().stock.current() : nullptr;
}

int fairdice_roller_uniform(fairdice_roller* r, uint64_t n, uint64_t* out) {
  return n == 0 ? refuse(empty_range) : below(r, n, out, uint64_t{0});
}

int fairdice_roller_range_u64(fairdice_roller* r, uint64_t lo, uint64_t hi, uint64_t* out) {
  return between(r, lo, hi, out);
}

int fairdice_roller_range_i64(fairdice_roller* r, int64_t lo, int64_t hi, int64_t* out) {
  return between(r, lo, hi, out);
}

int fairdice_roller_bernoulli(fairdice_roller* r, uint64_t k, uint64_t n, bool* out) {
  RollerDraws* const draws = ready(r, out);
  if (draws != nullptr && is_small_coin(k, n)) [[likely]] {
    if (const auto outcome = draws->try_bernoulli(k, Divisor(n))) [[likely]] {
      *out = *outcome;
      return 0;
    }
  }
  return flip_slowly(r, k, n, out);
}

int fairdice_roller_uniform_bulk(fairdice_roller* r, uint64_t n, uint64_t* out, size_t count) {
  return uniform_into(r, n, out, count);
}

int fairdice_roller_bytes(fairdice_roller* r, void* out, size_t count) {
  return uniform_into(r, 256, static_cast<uint8_t*>(out), count);
}

int fairdice_roller_shuffle(fairdice_roller* r, void* items, size_t count, size_t size) {
  return guarded([&] {
    required(r);
    Swapper swapper(items, count, size);
    Batch batch;
    while (count > 1) {
      const std::span<uint64_t> offsets = batch.up_to(count - 1);
      r->draw_swaps(count, offsets);
      swapper.apply(offsets);
      count -= offsets.size();
    }
  });
}

int fairdice_roller_sample(fairdice_roller* r, uint64_t n, uint64_t* out, size_t k) {
  return guarded([&] {
    swaps_into(r, n, out, k);
    if (k > 0) Deck(n - 1, k, advise_huge_pages).deal({out, k});
  });
}

int fairdice_roller_swaps(fairdice_roller* r, uint64_t n, uint64_t* out, size_t k) {
  return guarded([&] { swaps_into(r, n, out, k); });
}

int fairdice_weights_open(fairdice_weights** out, const uint64_t* weights, size_t n) {
  return guarded([&] {
    required(out) = nullptr;
    check_weight_count(n);
    const std::span all(required(weights, n), n);
    const WeightSum sum(all);
    sum.require_winners(1);
    *out = new fairdice_weights(all, sum);
  });
}

void fairdice_weights_close(fairdice_weights* table) { delete table; }

int fairdice_roller_weighted(fairdice_roller* r, const fairdice_weights* table, uint32_t* out) {
  RollerDraws* const draws = ready(r, out);
  if (draws != nullptr && table != nullptr && table->small_total) [[likely]] {
    const auto draw = [&](const auto& columns) {
      return draws->try_weighted(columns, *table->small_total);
    };
    if (const auto index = std::visit(draw, table->columns)) [[likely]] {
      *out = static_cast<uint32_t>(*index);
      return 0;
    }
  }
  return fairdice_roller_weighted_bulk(r, table, out, 1);
}

int fairdice_roller_weighted_bulk(fairdice_roller* r, const fairdice_weights* table, uint32_t* out,
                                  size_t count) {
  return guarded(
      [&] { required(r).draw_weighted(required(table), {required(out, count), count}); });
}
