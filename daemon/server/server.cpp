#include "daemon/server/server.hpp"

#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <utility>

#include "daemon/server/log.hpp"

namespace fairdice {
namespace {

constexpr int short_turns_a_pass = 8;
constexpr int accepts_a_pass = 16;
constexpr std::chrono::milliseconds accept_pause{100};

// Clients may not have the last descriptors: the log and the ledger need some.
uint64_t descriptors_for_clients() {
  constexpr rlim_t kept_back = 32;
  rlimit limit{};
  checked(getrlimit(RLIMIT_NOFILE, &limit), "cannot read the descriptor limit");
  return limit.rlim_cur > kept_back ? limit.rlim_cur - kept_back : 1;
}

Failure out_of_descriptors() {
  return {Errc::connections, "past the daemon's limit of open descriptors"};
}

}  // namespace

Server::Server(EventLoop& loop, Reservoir& reservoir, Budget& slots, Services& services)
    : loop_(loop),
      reservoir_(reservoir),
      slots_(slots),
      services_(services),
      epoll_(checked(epoll_create1(EPOLL_CLOEXEC), "cannot create an epoll set")),
      on_clients_(loop, epoll_.get(), [this] { poll_clients(); }),
      on_entropy_(loop, reservoir.wake_fd(),
                  [this] {
                    reservoir_.acknowledge_wake();
                    retry_waiting();
                  }),
      on_work_left_(loop, [this] { pass(); }),
      on_accept_pause_over_(loop, [this] { on_listener_->enable(true); }) {}

void Server::accept_from(int listener) {
  listener_ = listener;
  on_listener_.emplace(loop_, listener, [this] { accept_some(); });
}

void Server::serve_only(Descriptor socket) {
  admit(std::move(socket));
  if (clients_.empty()) throw std::runtime_error("--client-fd must be a connected Unix socket");
}

void Server::accept_some() {
  for (int accepted = 0; accepted < accepts_a_pass; ++accepted) {
    Descriptor socket(accept4(listener_, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (socket) {
      admit(std::move(socket));
      continue;
    }
    const int error = errno;
    if (error == EAGAIN) break;
    if (error == EINTR || error == ECONNABORTED) continue;
    log(LOG_INFO, "cannot accept a client: " + errno_text(error));
    // accept4 needs a free descriptor even to find that nobody waits, so only the first try of a
    // pass is sure to be on somebody's behalf.
    if (accepted > 0 || (error == EMFILE && evict_in_favour_of(0))) break;
    // The listener stays readable, and the loop would spin.
    on_listener_->enable(false);
    on_accept_pause_over_.after(accept_pause);
    break;
  }
  pass();
}

void Server::admit(Descriptor socket) {
  ucred peer{};
  socklen_t size = sizeof peer;
  if (getsockopt(socket.get(), SOL_SOCKET, SO_PEERCRED, &peer, &size) < 0) return;
  Budget::Charge slot;
  try {
    const uint64_t held = slots_.held_by(peer.uid);
    slot = slots_.charge(peer.uid, 1);
    if (clients_.size() >= descriptors_for_clients() && !evict_in_favour_of(held)) {
      throw out_of_descriptors();
    }
  } catch (const Failure& failure) {
    send_refusal(socket.get(), failure);
    log(LOG_INFO, "user " + std::to_string(peer.uid) + ": " + failure.what());
    return;
  }
  const int fd = socket.get();
  auto& client = clients_[fd];
  client = std::make_unique<Client>(std::move(socket), peer.uid, std::move(slot), services_);
  watch(*client, EPOLL_CTL_ADD, false);
}

// When descriptors run out before the limits do, the user who holds most gives one up, so that
// nobody can lock the others out.
bool Server::evict_in_favour_of(uint64_t held_by_newcomer) {
  const auto heaviest = std::ranges::max_element(slots_.holders(), {},
                                                 [](const auto& holder) { return holder.second; });
  if (heaviest == slots_.holders().end() || heaviest->second <= held_by_newcomer + 1) return false;
  Client* victim = nullptr;
  for (const auto& [fd, client] : clients_) {
    if (client->connection.user() != heaviest->first) continue;
    victim = client.get();
    if (victim->need == Need::input) break;  // an idle one, if there is any
  }
  victim->connection.dismiss(out_of_descriptors());
  close(*victim);
  return true;
}

void Server::poll_clients() {
  std::array<epoll_event, 256> events;
  const int count = epoll_wait(epoll_.get(), events.data(), events.size(), 0);
  for (const epoll_event& event :
       std::span(events).first(static_cast<size_t>(std::max(count, 0)))) {
    Client& client = *static_cast<Client*>(event.data.ptr);
    const bool input = (event.events & EPOLLIN) != 0;
    if (input) client.connection.note_input();
    if ((event.events & (EPOLLHUP | EPOLLERR)) != 0) {
      close(client);
    } else if ((client.need == Need::input && input) ||
               (client.need == Need::output_room && (event.events & EPOLLOUT) != 0)) {
      schedule(client, Need::turn);
    }
  }
  pass();
}

void Server::retry_waiting() {
  bulk_starved_ = false;
  for (Client* client : std::exchange(waiting_, {})) schedule(*client, Need::turn);
  pass();
}

void Server::pass() {
  services_.engine.wake();
  for (int turns = 0; turns < short_turns_a_pass && !short_work_.empty(); ++turns) {
    Client& client = *short_work_.front();
    short_work_.pop();
    client.need = Need::input;  // in no queue now
    const Need need = give_turn(client).need;
    if (need == Need::input && !bulk_work_.empty()) reservoir_.ask_to_give_way();
    if (client.lacks_bits) reservoir_.hurry();
    schedule(client, need);
  }
  if (!bulk_starved_ && !bulk_work_.empty()) bulk_turn();
  if (!short_work_.empty() || (!bulk_starved_ && !bulk_work_.empty())) on_work_left_.after({});
  if (lacking_bits_ == 0) reservoir_.stop_waiting();
}

Turn Server::give_turn(Client& client) {
  const uint64_t misses = services_.engine.bits().misses();
  const Turn turn = client.connection.take_turn(*frame_);
  if (client.lacks_bits) --lacking_bits_;
  client.lacks_bits = turn.need == Need::wake_up && services_.engine.bits().misses() != misses;
  if (client.lacks_bits) ++lacking_bits_;
  return turn;
}

void Server::bulk_turn() {
  Client& client = *bulk_work_.front();
  const Turn turn = give_turn(client);
  bulk_starved_ = turn.need == Need::wake_up;
  if (bulk_starved_ && !turn.advanced) return;  // it is first in line for the next bits
  bulk_work_.pop();
  client.need = Need::input;
  schedule(client, bulk_starved_ ? Need::bulk_turn : turn.need);
}

void Server::schedule(Client& client, Need need) {
  client.need = need;
  switch (need) {
    case Need::turn:
      return short_work_.push(client.connection.user(), &client);
    case Need::bulk_turn:
      return bulk_work_.push(client.connection.user(), &client);
    case Need::wake_up:
      return waiting_.push_back(&client);
    case Need::closing:
      return close(client);
    case Need::input:
    case Need::output_room:
      // Watching for room all the time would wake us whenever the client reads a reply.
      if (const bool output = need == Need::output_room; output != client.watching_output) {
        watch(client, EPOLL_CTL_MOD, output);
      }
  }
}

void Server::watch(Client& client, int operation, bool output) {
  epoll_event event{EPOLLET | EPOLLIN | (output ? EPOLLOUT : 0U), {.ptr = &client}};
  client.watching_output = output;
  if (epoll_ctl(epoll_.get(), operation, client.connection.fd(), &event) == 0) return;
  client.connection.dismiss({Errc::connections, "cannot watch the connection: " + errno_text()});
  close(client);
}

void Server::close(Client& client) {
  if (client.lacks_bits) {
    --lacking_bits_;
    bulk_starved_ = false;  // the next in line has yet to ask
  }
  if (client.need == Need::turn) short_work_.remove(client.connection.user(), &client);
  if (client.need == Need::bulk_turn) bulk_work_.remove(client.connection.user(), &client);
  if (client.need == Need::wake_up) std::erase(waiting_, &client);
  // Closing alone would leave it in the set if another process had a copy of the descriptor.
  epoll_ctl(epoll_.get(), EPOLL_CTL_DEL, client.connection.fd(), nullptr);
  clients_.erase(client.connection.fd());
  if (clients_.empty() && !on_listener_) loop_.stop();
}

}  // namespace fairdice
