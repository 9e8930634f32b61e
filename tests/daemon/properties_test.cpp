// RapidCheck properties of the codec and the sampler. The seed is fixed.
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <map>
#include <numeric>

#include "daemon/server/request_reader.hpp"
#include "proto/sampling/bernoulli.hpp"
#include "proto/sampling/deck.hpp"
#include "proto/sampling/descending.hpp"
#include "proto/sampling/weighted.hpp"
#include "tests/support/fixed_bits.hpp"
#include "tests/support/property.hpp"
#include "tests/support/wire.hpp"

namespace fairdice {
namespace {

using Values = std::vector<uint64_t>;

// Of any magnitude, not mostly huge.
uint64_t any_size() {
  return *rc::gen::resize(100, rc::gen::arbitrary<uint64_t>()) >> *between(0U, 63U);
}

struct Sampler {
  ByteBits bits{fixed_bytes(20'000, any_size())};
  Carry<64> carry;
  CarryRoller<64, ByteBits> roller{bits, carry};
};

TEST(Property, PackedValuesComeBackInTheNarrowestWidth) {
  holds([](Values values) {
    const uint64_t max = any_size();
    const size_t width = value_width(max);
    RC_ASSERT((max >> 8) >> (8 * (width - 1)) == 0);
    RC_ASSERT(width == 1 || max >> (8 * (width - 1)) != 0);
    for (uint64_t& value : values) value &= max;
    std::vector<uint8_t> packed(values.size() * width);
    Values back(values.size(), UINT64_MAX);
    pack(values, width, packed.data());
    unpack(packed.data(), width, back);
    RC_ASSERT(back == values);
  });
}

TEST(Property, RequestsSurviveAnyCuttingAndRefusedOnesBetweenThem) {
  holds([](const std::vector<Values>& payloads) {
    std::string stream;
    std::vector<Values> expected;
    for (const Values& payload : payloads) {
      const bool known = *between(0, 3) > 0;
      stream += request_bytes(known ? Op::weighted : Op{200}, payload);
      if (known && !payload.empty()) expected.push_back(payload);
    }

    Budget memory({1 << 20, 1 << 20}, Errc::memory, "bytes");
    RequestReader reader(memory, 0);
    std::vector<Values> accepted;
    size_t refused = 0;
    std::array<uint8_t, 100> discard{};
    const size_t piece = *between<size_t>(1, 300);
    for (size_t at = 0;;) {
      try {
        while (const auto request = reader.next())
          accepted.emplace_back(request->words().begin(), request->words().end());
      } catch (const Failure&) {
        ++refused;
        continue;
      }
      if (at == stream.size()) break;
      const auto space = reader.space(discard);
      const size_t count =
          stream.copy(reinterpret_cast<char*>(space.data()), std::min(piece, space.size()), at);
      reader.filled(count);
      at += count;
    }
    reader.finish();
    RC_ASSERT(accepted == expected);
    RC_ASSERT(refused == payloads.size() - expected.size());
    RC_ASSERT(memory.held() == 0U);
  });
}

TEST(Property, UniformValuesAreInRangeAndCostTheirInformation) {
  holds([] {
    Sampler sampler;
    const uint64_t max = any_size();
    Values values(*between<size_t>(0, 1000));
    UniformDraw<64> draw(max, values.size());
    RC_ASSERT(draw.fill(sampler.roller, std::span(values)).count == values.size());
    RC_ASSERT(std::ranges::all_of(values, [&](uint64_t value) { return value <= max; }));
    const double information =
        static_cast<double>(values.size()) * std::log2(static_cast<double>(max) + 1);
    const double held = static_cast<double>(sampler.bits.used()) - information;
    RC_ASSERT(held > -1e-6 && held < 128);
  });
}

TEST(Property, ADeckDealsWhatSwappingInAMapWould) {
  holds([] {
    Sampler sampler;
    const uint64_t max = *between(0, 1) == 0 ? any_size() : *between<uint64_t>(0, 3000);
    const uint64_t k = *between<uint64_t>(0, std::min<uint64_t>(max, 300)) + 1;
    Values values(3 * k);
    RC_ASSERT(DescendingDraw<64>(max, k, 3).fill(sampler.roller, values).count == values.size());

    Values expected;
    std::map<uint64_t, uint64_t> moved;
    const auto item = [&](uint64_t position) -> uint64_t& {
      return moved.try_emplace(position, position).first->second;
    };
    for (size_t i = 0; i < values.size(); ++i) {
      const uint64_t step = i % k;
      if (step == 0) moved.clear();
      RC_ASSERT(values[i] <= max - step);
      std::swap(item(step), item(step + values[i]));
      expected.push_back(item(step));
    }
    if (max < UINT64_MAX) {
      Values rolled(k);
      Deck(max, k).roll_and_deal(rolled, [&, step = uint64_t{0}](uint64_t n) mutable {
        RC_ASSERT(n == max - step + 1);
        return values[step++];
      });
      RC_ASSERT(std::ranges::equal(rolled, std::span(expected).first(k)));
    }
    Deck deck(max, k);
    const size_t cut = *between<size_t>(0, values.size());
    deck.deal(std::span(values).first(cut));
    deck.deal(std::span(values).subspan(cut));
    RC_ASSERT(values == expected);
  });
}

TEST(Property, AWeightTreeFindsWhatAScanWould) {
  holds([](Values weights) {
    for (uint64_t& weight : weights) weight = weight % 3 == 0 ? 0 : weight / weights.size();
    Values nodes = weights;
    WeightTree tree(nodes);
    while (!tree.build(*between<size_t>(1, 9))) {
    }
    while (tree.total() > 0) {
      RC_ASSERT(tree.total() == std::reduce(weights.begin(), weights.end()));
      uint64_t point = *between<uint64_t>(0, tree.total() - 1);
      const WeightTree::Interval hit = tree.find(point);
      size_t index = 0;
      while (point >= weights[index]) point -= weights[index++];
      RC_ASSERT(hit.index == index && hit.offset == point && hit.weight == weights[index]);
      tree.remove(hit);
      weights[index] = 0;
    }
  });
}

TEST(Property, BernoulliOutcomesCostTheirInformation) {
  holds([] {
    Sampler sampler;
    const uint64_t n = std::max<uint64_t>(any_size(), 2);
    const uint64_t k = *between<uint64_t>(1, n - 1);
    const uint64_t count = *between<uint64_t>(1, 1000);
    using Draw = BernoulliDraw<CarryCoin<64>>;
    std::vector<uint8_t> packed(Draw::room_needed);
    RC_ASSERT(Draw(k, n, count).fill(sampler.roller, packed).count == (count + 7) / 8);
    double held = static_cast<double>(sampler.bits.used());
    for (uint64_t i = 0; i < count; ++i) {
      const bool one = ((packed[i / 8] >> (i % 8)) & 1) != 0;
      held += std::log2(static_cast<double>(one ? k : n - k) / static_cast<double>(n));
    }
    RC_ASSERT(held > 50 && held < 128);
  });
}

}  // namespace
}  // namespace fairdice
