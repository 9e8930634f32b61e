#include <sys/resource.h>
#include <csignal>

#include <exception>
#include <optional>

#include "daemon/entropy/harvester.hpp"
#include "daemon/ledger/clerk.hpp"
#include "daemon/ledger/shared/follower.hpp"
#include "daemon/ledger/shared_users.hpp"
#include "daemon/options.hpp"
#include "daemon/server/libsystemd.hpp"
#include "daemon/server/listener.hpp"
#include "daemon/server/log.hpp"
#include "daemon/server/sandbox.hpp"
#include "daemon/server/server.hpp"
#include "daemon/server/status.hpp"
#include "proto/wire/printable.hpp"

namespace fairdice {
namespace {

void set_process_limits() {
  std::signal(SIGXFSZ, SIG_IGN);  // a ledger past the limit of file size is then only an error
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  rlimit descriptors{};
  if (getrlimit(RLIMIT_NOFILE, &descriptors) == 0) {
    descriptors.rlim_cur = descriptors.rlim_max;
    setrlimit(RLIMIT_NOFILE, &descriptors);
  }
}

void log_source(const SourceReport& source) {
  if (source.health == Health::healthy) {
    log(LOG_NOTICE, "source " + source.name + " has recovered");
  } else {
    log(LOG_WARNING, "source " + source.name + " failed: " + source.reason);
  }
}

void announce(const Options& options, const Supply& supply, const std::string& where) {
  const SupplyReport report = supply.report();
  for (const SourceReport& source : report.sources) {
    if (source.health != Health::absent) continue;
    log(LOG_NOTICE, "source " + source.name + " is absent: " + source.reason);
  }
  if (supply.is_replay()) {
    log(LOG_NOTICE, "REPLAY: draws come from a file, and whoever has it knows them");
  }
  if (options.no_sandbox) log(LOG_NOTICE, "running without the seccomp filter");
  log(LOG_NOTICE, "serving on " + where + ", from " +
                      (report.in_use ? report.sources[*report.in_use].name : "no source yet"));
}

void move(const std::string& folder, Postgres& database) try {
  log(LOG_NOTICE, "sent " + counted(move_ledger(folder, database), "record") +
                      "; the database has all of this ledger, which now needs --ledger");
} catch (const std::exception& fault) {
  throw std::runtime_error("cannot move the ledger in " + folder + ": " + fault.what());
}

void serve(const Options& options) {
  set_process_limits();
  std::optional<Postgres> database;
  if (options.ledger_url) database.emplace(*options.ledger_url);
  if (options.move_ledger) return move(*options.state_dir, *database);
  SharedUsers shared_users;
  for (const std::string& text : options.shared_users) shared_users.add(text);
  SourceList sources = parse_sources(options.sources);
  std::optional<Listener> listener;
  EventLoop loop;
  if (!options.client_fd) listener.emplace(options.socket, options.socket_mode);

  Reservoir reservoir;
  Supply supply(std::move(sources), reservoir, std::chrono::milliseconds(options.stall_timeout_ms),
                log_source);
  if (!listener) supply.stock_little();
  Engine engine(reservoir, options.method, supply.is_replay());
  const Harvester harvester(supply, reservoir);

  Budget slots(options.connections, Errc::connections, "connections");
  Budget memory(options.memory, Errc::memory, "bytes of request memory");
  std::optional<Clerk> clerk;
  if (options.state_dir && !supply.is_replay()) {
    // A private daemon shares standard error with its one client, which gives the message itself.
    const int priority = listener ? LOG_ERR : LOG_DEBUG;
    clerk.emplace(*options.state_dir, options.draws_a_user, database ? &*database : nullptr,
                  [priority](const std::string& fault) { log(priority, fault); });
  }
  StatusBoard board(supply, reservoir, slots);
  Services services{engine, memory, {}, clerk ? &*clerk : nullptr, &shared_users};
  services.status = [&](uid_t user) { return board.json_for(user, services); };
  Server server(loop, reservoir, slots, services);
  std::optional<Watch> on_errand_done;
  if (clerk) {
    on_errand_done.emplace(loop, clerk->wake_fd(), [&] {
      clerk->acknowledge_wake();
      server.retry_waiting();
    });
  }
  uint64_t watchdog_us = 0;
  Watch on_watchdog(loop, [&] {
    systemd().sd_notify(0, "WATCHDOG=1");
    on_watchdog.after(std::chrono::microseconds(watchdog_us / 2));
  });
  // A private daemon leaves the service manager alone: those variables are meant for its parent.
  if (listener) {
    server.accept_from(listener->fd());
    if (systemd().sd_watchdog_enabled(0, &watchdog_us) > 0) on_watchdog.after({});
  } else {
    server.serve_only(Descriptor(*options.client_fd));
  }

  if (!options.no_sandbox) enter_sandbox(clerk.has_value(), database.has_value());
  if (database) log(LOG_NOTICE, "sharing the ledger through " + database->description());
  announce(options, supply, listener ? listener->description() : "a private socket");
  if (listener) systemd().sd_notify(0, "READY=1");
  loop.run();
  if (listener) systemd().sd_notify(0, "STOPPING=1");
}

// The one client of a private daemon hears the cause too.
int give_up(const Options& options, int status, const char* cause) {
  log(LOG_ERR, cause);
  if (options.client_fd) {
    send_refusal(*options.client_fd, Failure(status == 2 ? Errc::invalid : Errc::system, cause));
  }
  return status;
}

}  // namespace
}  // namespace fairdice

int main(int argc, char** argv) {
  using namespace fairdice;
  Options options;
  try {
    if (!parse_options(argc, argv, options)) return 0;
    start_log(options.quiet ? LOG_WARNING : LOG_INFO);
    serve(options);
    return 0;
  } catch (const std::invalid_argument& error) {
    return give_up(options, 2, error.what());
  } catch (const std::exception& error) {
    return give_up(options, 1, error.what());
  }
}
