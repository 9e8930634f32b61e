// Admits clients and shares the loop's time between them.
//
// Each wake-up makes one pass: a few turns for connections with something short to do, then one
// turn for a bulk reply. Both queues go round by user. The clients' sockets sit in an epoll set of
// their own, which the loop watches as one descriptor, or a user with a thousand busy sockets would
// get a thousand turns.
#pragma once

#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

#include "daemon/entropy/locked.hpp"
#include "daemon/entropy/reservoir.hpp"
#include "daemon/server/connection.hpp"
#include "daemon/server/event_loop.hpp"
#include "daemon/server/fair_queue.hpp"

namespace fairdice {

class Server {
 public:
  Server(EventLoop& loop, Reservoir& reservoir, Budget& slots, Services& services);

  void accept_from(int listener);
  // Serves this one client, and stops the loop when it leaves.
  void serve_only(Descriptor socket);
  // Another thread has delivered something: every job that waits gets another step.
  void retry_waiting();

 private:
  struct Client {
    Client(Descriptor socket, uid_t user, Budget::Charge slot, Services& services)
        : connection(std::move(socket), user, std::move(slot), services) {}

    Connection connection;
    Need need = Need::input;
    bool watching_output = false;
    bool lacks_bits = false;
  };

  void accept_some();
  void admit(Descriptor socket);
  bool evict_in_favour_of(uint64_t held_by_newcomer);
  void poll_clients();
  void pass();
  void bulk_turn();
  Turn give_turn(Client& client);
  void schedule(Client& client, Need need);
  void watch(Client& client, int operation, bool output);
  void close(Client& client);

  EventLoop& loop_;
  Reservoir& reservoir_;
  Budget& slots_;
  Services& services_;
  Descriptor epoll_;
  Locked<FrameBuffer> frame_;
  std::unordered_map<int, std::unique_ptr<Client>> clients_;

  FairQueue<Client*> short_work_;
  FairQueue<Client*> bulk_work_;
  std::vector<Client*> waiting_;  // short jobs that wait for another thread
  bool bulk_starved_ = false;
  size_t lacking_bits_ = 0;  // clients

  Watch on_clients_;
  Watch on_entropy_;
  Watch on_work_left_;
  Watch on_accept_pause_over_;
  std::optional<Watch> on_listener_;
  int listener_ = -1;
};

}  // namespace fairdice
