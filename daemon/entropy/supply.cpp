#include "daemon/entropy/supply.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace fairdice {
namespace {

using namespace std::chrono_literals;

constexpr size_t startup_blocks = 2;  // 1,024 bytes, for each generator in the source
constexpr Supply::Duration first_back_off = 500ms;
constexpr Supply::Duration longest_back_off = 30s;
constexpr Supply::Time never = Supply::Time::max();

// Many devices cannot be polled, so a silent source is asked again, less often the longer it has
// been silent.
Supply::Duration nap_after(Supply::Duration silence) {
  return std::clamp<Supply::Duration>(silence / 4, 20us, 250ms);
}

}  // namespace

Supply::Supply(SourceList list, Reservoir& reservoir, Duration stall_timeout, Listener listener)
    : reservoir_(reservoir),
      stall_timeout_(stall_timeout),
      listener_(std::move(listener)),
      replay_(list.replay) {
  for (NamedSource& named : list.sources) {
    SourceReport report;
    report.name = named.name;
    report.reason = named.source->absence();
    if (!report.reason.empty()) report.health = Health::absent;
    if (replay_) report.health = Health::healthy;
    slots_.push_back({.source = std::move(named.source), .report = std::move(report)});
  }
}

Supply::Time Supply::step(const Reservoir::State& state, Time now) {
  if (replay_) return replay_step(state, now);
  Time next = never;
  for (size_t index = 0; index < slots_.size(); ++index) {
    Slot& slot = slots_[index];
    Health& health = slot.report.health;
    if (health == Health::absent) continue;
    if (health == Health::standby) {
      health = Health::starting;
      slot.heard_at = now;
    }
    try {
      if (health == Health::healthy) {
        // A stall is timed from when a draw began to wait for this source.
        if (state.starved && index != awaited_) slot.heard_at = now;
        next = std::min(next, harvest(slot, state, now));
      } else {
        next = std::min(next, now < slot.retry_at ? slot.retry_at : test_start(slot, now));
      }
    } catch (const SourceFault& fault) {
      fail(slot, fault.what(), now);
      next = std::min(next, slot.retry_at);
    }
    if (health == Health::failed) continue;
    awaited_ = state.starved ? std::optional(index) : std::nullopt;
    publish(health == Health::healthy ? std::optional(index) : std::nullopt, true);
    return next;
  }
  awaited_.reset();
  publish(std::nullopt, false);
  return next;
}

// The bytes of the start-up test are never served.
Supply::Time Supply::test_start(Slot& slot, Time now) {
  const size_t wanted = startup_blocks * std::max<size_t>(1, slot.source->parts().size());
  const Demand demand = slot.blocks_passed < startup_blocks ? Demand::relaxed : Demand::urgent;
  if (!read(slot, block_size, demand, now)) {
    // A retry waits for as long as it takes, since no draw waits with it.
    return await(slot, slot.report.health == Health::starting || slot.source->at_end(), now);
  }
  Raw& raw = *slot.raw;
  if (raw.count < block_size) return now;
  raw.monitor.check(std::span(raw.bytes).first<block_size>());
  raw.count = 0;
  if (++slot.blocks_passed < std::max<uint64_t>(wanted, raw.monitor.blocks_to_clear())) return now;
  raw.monitor.clear();

  const bool recovered = slot.report.health == Health::failed;
  slot.report.health = Health::healthy;
  slot.report.reason.clear();
  slot.healthy_at = now;
  if (recovered) listener_(slot.report);
  return now;
}

Supply::Time Supply::harvest(Slot& slot, const Reservoir::State& state, Time now) {
  if (state.pressed) stock_ = Reservoir::capacity;
  if (state.level + batch_size > stock_) return never;
  // Until a draw waits, even a source that has ended is left alone, so that what it gave is served.
  if (!read(slot, batch_size, state.pressed ? Demand::urgent : Demand::relaxed, now)) {
    return await(slot, state.starved, now);
  }

  Raw& raw = *slot.raw;
  const size_t whole = raw.count / block_size * block_size;
  if (whole == 0) return now;
  for (size_t at = 0; at < whole; at += block_size) {
    raw.monitor.check(std::span(raw.bytes).subspan(at).first<block_size>());
  }
  reservoir_.put(std::span(raw.bytes).first(whole));
  slot.report.bits += 8 * whole;
  raw.count -= whole;
  std::memmove(raw.bytes.data(), raw.bytes.data() + whole, raw.count);
  sodium_memzero(raw.bytes.data() + raw.count, whole);
  return now;
}

Supply::Time Supply::replay_step(const Reservoir::State& state, Time now) {
  Slot& slot = slots_.front();
  if (state.ended || Reservoir::capacity - state.level < batch_size) return never;
  Time next = now;
  try {
    if (read(slot, batch_size, Demand::relaxed, now)) {
      reservoir_.put(std::span(slot.raw->bytes).first(slot.raw->count));
      slot.report.bits += 8 * std::exchange(slot.raw->count, 0);
    } else if (slot.source->at_end()) {
      reservoir_.end();
    } else {
      if (slot.heard_at == Time{}) slot.heard_at = now;
      next = await(slot, false, now);
    }
    publish(0, true);
  } catch (const SourceFault& fault) {
    fail(slot, fault.what(), now);
    reservoir_.end();
    publish(std::nullopt, false);
  }
  return next;
}

bool Supply::read(Slot& slot, size_t up_to, Demand demand, Time now) {
  Raw& raw = *slot.raw;
  const size_t got =
      slot.source->read(std::span(raw.bytes).first(up_to).subspan(raw.count), demand);
  raw.count += got;
  if (got > 0) slot.heard_at = now;
  return got > 0;
}

Supply::Time Supply::await(Slot& slot, bool needed, Time now) const {
  if (slot.source->at_end()) {
    if (needed) throw SourceFault("it has run dry");
    return never;
  }
  if (needed && now - slot.heard_at >= stall_timeout_) throw SourceFault("it has stalled");
  return now + nap_after(now - slot.heard_at);
}

void Supply::fail(Slot& slot, const std::string& reason, Time now) {
  const Health before = std::exchange(slot.report.health, Health::failed);
  if (before == Health::healthy) {
    reservoir_.drop();
    if (now - slot.healthy_at > 2 * longest_back_off) slot.back_off = {};
  }
  slot.source->discard_backlog();
  slot.raw->monitor.restart();
  slot.raw->count = 0;
  sodium_memzero(slot.raw->bytes.data(), batch_size);
  slot.blocks_passed = 0;
  slot.back_off = std::clamp(2 * slot.back_off, first_back_off, longest_back_off);
  slot.retry_at = now + slot.back_off;
  if (before == Health::failed) return;  // a retry: the first reason stands
  slot.report.reason = reason;
  ++slot.report.failures;
  listener_(slot.report);
}

void Supply::publish(std::optional<size_t> in_use, bool draws_can_wait) {
  {
    const std::lock_guard lock(published_mutex_);
    published_.in_use = in_use;
    published_.sources.resize(slots_.size());
    for (size_t index = 0; index < slots_.size(); ++index) {
      published_.sources[index] = slots_[index].report;
      published_.sources[index].parts = slots_[index].source->parts();
    }
  }
  std::string outage;
  if (!draws_can_wait) {
    for (const Slot& slot : slots_) {
      outage += (outage.empty() ? "" : "; ") + slot.report.name + ": " + slot.report.reason;
    }
  }
  reservoir_.set_outage(std::move(outage));
}

SupplyReport Supply::report() const {
  const std::lock_guard lock(published_mutex_);
  return published_;
}

}  // namespace fairdice
