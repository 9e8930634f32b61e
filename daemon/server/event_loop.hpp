// One thread's wait for descriptors, times and the signals that end the daemon. It is not
// sd-event, since loading libsystemd would be a good part of a private daemon's whole life.
#pragma once

#include <chrono>
#include <functional>
#include <utility>
#include <vector>

#include "proto/os/descriptor.hpp"

namespace fairdice {

class Watch;

class EventLoop {
 public:
  // Call before any thread starts, so that all of them leave SIGTERM and SIGINT to the loop.
  EventLoop();

  // Until a signal or stop(). Meanwhile no watch may be made or destroyed. Passes on what a handler
  // throws.
  void run();
  void stop() { stopped_ = true; }

 private:
  friend class Watch;
  Descriptor epoll_;
  Descriptor signals_;
  std::vector<Watch*> watches_;
  bool stopped_ = false;
};

// Calls its handler for as long as it lives.
class Watch {
 public:
  using Clock = std::chrono::steady_clock;

  // Whenever `fd` is readable, unless it is disabled.
  Watch(EventLoop& loop, int fd, std::function<void()> handler);
  // Once after each call of after().
  Watch(EventLoop& loop, std::function<void()> handler) : Watch(loop, -1, std::move(handler)) {}
  ~Watch();
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;

  // Only to change it.
  void enable(bool enabled);
  // Even with no delay, the descriptors that are ready come first.
  void after(Clock::duration delay) { due_ = Clock::now() + delay; }

 private:
  friend class EventLoop;
  EventLoop& loop_;
  int fd_;
  std::function<void()> handler_;
  Clock::time_point due_ = Clock::time_point::max();
};

}  // namespace fairdice
