// What the handles fairdice_roller and fairdice_weights are.
#pragma once

#include <fairdice.h>

#include <cstring>
#include <mutex>
#include <optional>
#include <span>
#include <utility>
#include <variant>

#include "client/lib/block_bits.hpp"
#include "client/lib/face_stock.hpp"
#include "client/lib/fork_epoch.hpp"
#include "proto/os/secret_pages.hpp"
#include "proto/records/crypto.hpp"
#include "proto/sampling/alias_table.hpp"
#include "proto/sampling/descending.hpp"
#include "proto/sampling/kept_draws.hpp"
#include "proto/sampling/mixed_draws.hpp"

namespace fairdice {
using RollerDraws = MixedDraws<64, WordCarry<>, BlockBits>;
}

struct fairdice_roller {
 public:
  explicit fairdice_roller(fairdice_client& client) : feed_(client) { forget(); }
  ~fairdice_roller() { wipe(); }
  fairdice_roller(const fairdice_roller&) = delete;
  fairdice_roller& operator=(const fairdice_roller&) = delete;

  struct Secrets {
    fairdice::RollerDraws draws;
    fairdice::FaceStock stock;
    fairdice::BlockBits::Block block;

    bool may_restock(uint64_t n) {
      return stock.wants(n) && draws.bits().at_hand(fairdice::FaceStock::bytes_needed);
    }
  };

  // Until use() has run in a forked child, the secrets are not to be touched there.
  bool is_current() const { return epoch_ == cell_.load(std::memory_order_relaxed); }
  Secrets& secrets() { return *secrets_; }

  // Returns work(draws). A draw that is cut short may have shown a part of the state, so after any
  // failure no bit is kept.
  template <class Work>
  auto use(Work work) {
    if (!is_current()) forget();
    try {
      return work(secrets_->draws);
    } catch (...) {
      forget();
      throw;
    }
  }

  uint64_t draw_uniform(uint64_t max);
  // Offsets of [0, n), [0, n - 1) ..., as many as `out` holds, which is from 1 to n.
  void draw_swaps(uint64_t n, std::span<uint64_t> out);
  void draw_weighted(const fairdice_weights& table, std::span<uint32_t> out);

 private:
  void wipe() {
    secrets_->stock.wipe();
    secrets_->draws.bits().wipe();
    explicit_bzero(&secrets_->draws, sizeof secrets_->draws);
  }

  void forget() {
    if (!is_current()) kept_.clear();
    wipe();
    feed_.restart();
    round_.reset();
    secrets_->draws = {};
    secrets_->draws.bits().attach(feed_, secrets_->block);
    epoch_ = fairdice::fork_epoch();
    static_assert(sizeof cell_ == sizeof(uint64_t) && fairdice::ForkCell::is_always_lock_free);
    secrets_->stock.current().process = reinterpret_cast<const uint64_t*>(&cell_);
    secrets_->stock.current().owner = epoch_;
  }

  fairdice::SecretPages<Secrets> secrets_;
  const fairdice::ForkCell& cell_ = fairdice::fork_cell();
  uint64_t epoch_ = 0;
  fairdice::Feed feed_;
  // A deck is often shuffled again, and then its rolls are planned once.
  std::pair<uint64_t, size_t> last_round_;
  std::optional<fairdice::DescendingDraw<64>> round_;
  fairdice::KeptDraws<fairdice::Digest, fairdice::SecretVector<uint32_t>> kept_;
};

struct fairdice_weights {
  fairdice_weights(std::span<const uint64_t> weights, const fairdice::WeightSum& sum);

  // The same for equal weights, so a retry may open its table anew. Worked out on first use.
  const fairdice::Digest& digest() const;

  uint64_t rare;  // the total, less the largest weight
  fairdice::Range<64> total;
  std::optional<fairdice::RollerDraws::Divisor> small_total;  // if the draw is_small
  // In the narrowest word that will do, since a large table's time goes in waiting for memory.
  template <class... Word>
  using OneOf = std::variant<fairdice::AliasTable<Word>...>;
  OneOf<uint8_t, uint16_t, uint32_t, uint64_t> columns;

 private:
  mutable std::once_flag hashed_;
  mutable fairdice::Digest digest_{};
};
