#include "client/lib/feed.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "proto/wire/errors.hpp"

namespace fairdice {
namespace {

constexpr size_t first_block = 64;
constexpr size_t first_block_ahead = 2048;
constexpr unsigned pause_after_refusal = 256;

bool is_refusal(const Failure& failure) {
  return failure.code() == Errc::connections || failure.code() == Errc::unreachable ||
         failure.code() == Errc::system;
}

struct BytesRequest {
  explicit BytesRequest(size_t count) : words{UINT8_MAX, count} {}
  Call call() const { return {Op::uniform, words}; }
  std::array<uint64_t, 2> words;
};

// `receive(sink)` gets the reply. Only the end of a replay may cut it short.
template <class Receive>
size_t receive_block(uint8_t* room, size_t size, Receive receive) {
  size_t got = 0;
  try {
    receive([&](std::span<const uint8_t> chunk) {
      if (chunk.size() > size - got) throw Failure(Errc::protocol);
      std::memcpy(room + got, chunk.data(), chunk.size());
      got += chunk.size();
    });
    if (got != size) throw Failure(Errc::protocol);
  } catch (const Failure& failure) {
    if (failure.code() != Errc::replay_ended) throw;
  }
  return got;
}

}  // namespace

size_t Feed::fetch(uint8_t* room) {
  size_t got = ahead_ != 0 ? collect(room) : 0;
  if (got == 0) got = fetch_now(room, next_size());
  // The daemon serves whole words while it can, which leaves the last bytes of a replay behind.
  if (got == 0) return fetch_now(room, 1);

  fetched_ += got;
  const size_t size = next_size();
  const auto ask = [&](fairdice_client& own) { own.ask(BytesRequest(size).call()); };
  if (size >= first_block_ahead && on_own_line(ask)) ahead_ = size;
  return got;
}

size_t Feed::next_size() const {
  return std::clamp<uint64_t>(fetched_ / 16 * 8, first_block, largest_block);
}

// The reply may be old, and its failure long mended. Nobody has seen any of it, so asking again is
// as fair as asking once.
size_t Feed::collect(uint8_t* room) {
  own_->set_timeout(shared_->timeout());
  const size_t size = std::exchange(ahead_, 0);
  try {
    return receive_block(room, size, [&](const ChunkSink& sink) { own_->collect(sink); });
  } catch (const Failure& failure) {
    if (failure.code() == Errc::timeout) throw;
    explicit_bzero(room, size);
    if (is_refusal(failure)) pause_ = pause_after_refusal;
    return 0;
  }
}

// While the shared handle is in a call, which may be a long one, the own line spares the wait.
size_t Feed::fetch_now(uint8_t* room, size_t size) {
  size_t got = 0;
  const auto fetch_from = [&](fairdice_client& client) {
    got = receive_block(room, size, [&](const ChunkSink& sink) {
      client.exchange(BytesRequest(size).call(), sink);
    });
  };
  if (!shared_->is_busy() || !on_own_line(fetch_from)) fetch_from(*shared_);
  return got;
}

// False if there is no such line: the handle has no path, or no further connection is to be had.
template <class Use>
bool Feed::on_own_line(Use use) {
  if (pause_ > 0) {
    --pause_;
    return false;
  }
  try {
    if (!own_) own_ = shared_->sibling();
    if (!own_) return false;
    own_->set_timeout(shared_->timeout());
    use(*own_);
    return true;
  } catch (const Failure& failure) {
    if (!is_refusal(failure)) throw;
    pause_ = pause_after_refusal;
    return false;
  }
}

}  // namespace fairdice
