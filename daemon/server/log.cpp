#include "daemon/server/log.hpp"

#include <sys/stat.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <string>
#include <utility>

#include "daemon/server/libsystemd.hpp"
#include "proto/wire/printable.hpp"

namespace fairdice {
namespace {

int least_priority = LOG_INFO;
const Libsystemd* journal = nullptr;

bool stderr_is_the_journal() {
  const char* stream = std::getenv("JOURNAL_STREAM");
  struct stat about{};
  return stream != nullptr && fstat(fileno(stderr), &about) == 0 &&
         stream == std::to_string(about.st_dev) + ':' + std::to_string(about.st_ino);
}

}  // namespace

std::optional<uint64_t> RateLimit::admit(std::chrono::steady_clock::time_point now) {
  if (!period_start_ || now - *period_start_ >= period) {
    period_start_ = now;
    passed_ = 0;
  }
  if (passed_ == burst) {
    ++held_back_;
    return std::nullopt;
  }
  ++passed_;
  return std::exchange(held_back_, 0);
}

void start_log(int priority) {
  least_priority = priority;
  if (stderr_is_the_journal()) journal = &systemd();
}

void log(int priority, std::string_view message) {
  if (priority > least_priority) return;
  static std::mutex mutex;
  static std::array<RateLimit, LOG_DEBUG + 1> limits;
  const std::lock_guard lock(mutex);
  const auto held_back =
      limits.at(static_cast<size_t>(priority)).admit(std::chrono::steady_clock::now());
  if (!held_back) return;

  std::string line = printable(message);
  if (*held_back > 0) line += " (" + std::to_string(*held_back) + " earlier messages were dropped)";
  if (journal != nullptr && journal->sd_journal_print(priority, "%s", line.c_str()) >= 0) return;
  std::fputs(("fairdiced: " + line + '\n').c_str(), stderr);
}

}  // namespace fairdice
