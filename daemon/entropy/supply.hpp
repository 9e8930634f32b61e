// Decides which source fills the reservoir: the first healthy one in the list.
//
//   standby -> starting -> healthy -> failed -> (after a back-off, the start-up test again)
//
// A fault of the source in use drops the reservoir. Draws wait for a source that is starting, but
// not for one that is being retried. This class never sleeps and reads no clock: the harvester
// calls step() with the time.
#pragma once

#include <array>
#include <chrono>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "daemon/entropy/health.hpp"
#include "daemon/entropy/locked.hpp"
#include "daemon/entropy/reservoir.hpp"
#include "daemon/entropy/source_list.hpp"

namespace fairdice {

enum class Health { standby, starting, healthy, failed, absent };

struct SourceReport {
  std::string name;
  Health health = Health::standby;
  std::string reason;  // when failed or absent
  uint64_t bits = 0;   // put in the reservoir
  uint64_t failures = 0;
  std::map<std::string, uint64_t> parts;
};

struct SupplyReport {
  std::vector<SourceReport> sources;
  std::optional<size_t> in_use;
};

class Supply {
 public:
  using Time = std::chrono::steady_clock::time_point;
  using Duration = std::chrono::steady_clock::duration;
  // Hears once of each source that fails, and once when it is back.
  using Listener = std::function<void(const SourceReport&)>;

  Supply(SourceList list, Reservoir& reservoir, Duration stall_timeout, Listener listener);

  // Keeps only one batch in store, until a draw has had to wait. Call before the first step.
  void stock_little() { stock_ = batch_size; }

  // Does a bounded piece of work, and returns when to call again: `now` if there is more to do.
  Time step(const Reservoir::State& state, Time now);

  bool is_replay() const { return replay_; }
  // Safe on any thread.
  SupplyReport report() const;

 private:
  static constexpr size_t batch_size = 8 * block_size;

  struct Raw {
    HealthMonitor monitor;
    std::array<uint8_t, batch_size> bytes;
    size_t count;  // read, and not yet a whole block
  };

  struct Slot {
    std::unique_ptr<Source> source;
    SourceReport report;
    Locked<Raw> raw{};
    size_t blocks_passed = 0;  // of the start-up test
    Time heard_at{};           // the last byte, or the last moment when none was needed
    Time healthy_at{};
    Time retry_at{};
    Duration back_off{};
  };

  Time replay_step(const Reservoir::State& state, Time now);
  Time test_start(Slot& slot, Time now);
  Time harvest(Slot& slot, const Reservoir::State& state, Time now);
  bool read(Slot& slot, size_t up_to, Demand demand, Time now);
  Time await(Slot& slot, bool needed, Time now) const;
  void fail(Slot& slot, const std::string& reason, Time now);
  void publish(std::optional<size_t> in_use, bool draws_can_wait);

  Reservoir& reservoir_;
  Duration stall_timeout_;
  Listener listener_;
  bool replay_;
  size_t stock_ = Reservoir::capacity;
  std::vector<Slot> slots_;
  std::optional<size_t> awaited_;  // the source that draws were waiting for at the last step

  mutable std::mutex published_mutex_;
  SupplyReport published_;
};

}  // namespace fairdice
