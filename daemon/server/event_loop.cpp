#include "daemon/server/event_loop.hpp"

#include <sys/epoll.h>
#include <sys/signalfd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <csignal>

namespace fairdice {

EventLoop::EventLoop() : epoll_(checked(epoll_create1(EPOLL_CLOEXEC), "cannot make the loop")) {
  std::signal(SIGPIPE, SIG_IGN);
  sigset_t ending;
  sigemptyset(&ending);
  for (const int number : {SIGTERM, SIGINT}) sigaddset(&ending, number);
  pthread_sigmask(SIG_BLOCK, &ending, nullptr);
  signals_.reset(checked(signalfd(-1, &ending, SFD_CLOEXEC), "cannot watch for signals"));
}

void EventLoop::run() {
  using Clock = Watch::Clock;
  Watch on_signal(*this, signals_.get(), [this] { stop(); });
  while (!stopped_) {
    const Clock::time_point now = Clock::now();
    const Clock::time_point due = std::ranges::min(watches_, {}, &Watch::due_)->due_;
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(due - now).count();
    const int wait = left > INT_MAX ? -1 : static_cast<int>(std::max<int64_t>(left, 0));
    std::array<epoll_event, 8> ready;
    const int count = epoll_wait(epoll_.get(), ready.data(), ready.size(), wait);
    if (count < 0 && errno != EINTR) checked(count, "cannot wait for events");
    for (int i = 0; i < count && !stopped_; ++i)
      static_cast<Watch*>(ready.at(static_cast<size_t>(i)).data.ptr)->handler_();
    for (Watch* watch : watches_) {
      if (stopped_ || watch->due_ > now) continue;
      watch->due_ = Clock::time_point::max();
      watch->handler_();
    }
  }
}

Watch::Watch(EventLoop& loop, int fd, std::function<void()> handler)
    : loop_(loop), fd_(fd), handler_(std::move(handler)) {
  if (fd >= 0) enable(true);
  loop.watches_.push_back(this);
}

Watch::~Watch() {
  if (fd_ >= 0) epoll_ctl(loop_.epoll_.get(), EPOLL_CTL_DEL, fd_, nullptr);
  std::erase(loop_.watches_, this);
}

void Watch::enable(bool enabled) {
  epoll_event event{EPOLLIN, {.ptr = this}};
  checked(epoll_ctl(loop_.epoll_.get(), enabled ? EPOLL_CTL_ADD : EPOLL_CTL_DEL, fd_, &event),
          "cannot watch a descriptor");
}

}  // namespace fairdice
