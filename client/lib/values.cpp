#include "client/lib/values.hpp"

#include <array>
#include <cstring>

#include "client/lib/guard.hpp"
#include "proto/wire/limits.hpp"

namespace fairdice {
namespace {

void expect(bool condition) {
  if (!condition) throw Failure(Errc::protocol);
}

template <class T>
T largest(std::span<const T> values) {
  T found = 0;
  for (const T value : values) found = std::max(found, value);
  return found;
}

// One value leaves its count out, which keeps the request to 16 bytes.
Call uniform_call(const std::array<uint64_t, 2>& max_and_count) {
  return {Op::uniform, std::span(max_and_count).first(max_and_count[1] == 1 ? 1 : 2)};
}

}  // namespace

void fetch_values(fairdice_client* d, const Call& call, uint64_t max, uint64_t count,
                  const ValueSink& sink) {
  const size_t width = value_width(max);
  Batch batch;
  required(d).exchange(call, [&](std::span<const uint8_t> chunk) {
    expect(chunk.size() % width == 0 && chunk.size() / width <= count);
    while (!chunk.empty()) {
      const std::span<uint64_t> values = batch.up_to(chunk.size() / width);
      unpack(chunk.data(), width, values);
      expect(largest<uint64_t>(values) <= max);
      chunk = chunk.subspan(values.size() * width);
      count -= values.size();
      sink(values);
    }
  });
  expect(count == 0);
}

void fetch_uniform(fairdice_client* d, uint64_t max, uint64_t count, const ValueSink& sink) {
  fetch_values(d, uniform_call({max, count}), max, count, sink);
}

void fetch_uniform_bytes(fairdice_client* d, uint64_t max, std::span<uint8_t> out) {
  required(d).exchange(uniform_call({max, out.size()}), [&](std::span<const uint8_t> chunk) {
    expect(chunk.size() <= out.size() && largest(chunk) <= max);
    std::memcpy(out.data(), chunk.data(), chunk.size());
    out = out.subspan(chunk.size());
  });
  expect(out.empty());
}

void fetch_outcomes(fairdice_client* d, uint64_t k, uint64_t n, uint64_t count,
                    const ValueSink& sink) {
  check_probability(k, n);
  Batch batch;
  required(d).exchange({Op::bernoulli, std::array{k, n, count}},
                       [&](std::span<const uint8_t> chunk) {
                         expect(count > 0 && chunk.size() - 1 <= (count - 1) / 8);
                         while (!chunk.empty()) {
                           const std::span<uint64_t> values =
                               batch.up_to(std::min<uint64_t>(count, 8 * chunk.size()));
                           for (size_t i = 0; i < values.size(); ++i)
                             values[i] = (uint64_t{chunk[i / 8]} >> (i % 8)) & 1;
                           chunk = chunk.subspan((values.size() + 7) / 8);
                           count -= values.size();
                           sink(values);
                         }
                       });
  expect(count == 0);
}

ValueSink pass_to(fairdice_sink sink, void* context) {
  required(sink);
  return [sink, context](std::span<uint64_t> values) {
    call_sink(sink, context, values.data(), values.size());
  };
}

}  // namespace fairdice
