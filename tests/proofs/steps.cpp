// The shipped steps, one function each, with every input and output in a slot of 128 bits. It is
// built with -fno-access-control: by clang for the proofs, and by GCC to compare.
#include <array>
#include <type_traits>

#include "proto/sampling/range.hpp"

using fairdice::Wide;
using Range = fairdice::Range<64>;
// Volatile, so that the optimiser reads and writes whole slots.
using In = const volatile Wide*;
using Out = volatile Wide*;

extern "C" void range_divide(In in, Out out);

// Range::divide is proved once. So for the proofs this file is built twice: with DIVIDE_ALONE, and
// with CALL_DIVIDE, under which the other steps call it and do not inline it.
#ifdef CALL_DIVIDE
template <>
inline Range::Division Range::divide(Wide a) const {
  const std::array<volatile Wide, 3> in{a, max_, inverse_};
  std::array<volatile Wide, 2> out;
  range_divide(in.data(), out.data());
  return {out[0], static_cast<uint64_t>(out[1])};
}
#endif

#include "proto/sampling/carry.hpp"
#include "proto/sampling/word_carry.hpp"

namespace {

using Word = fairdice::WordCarry<>;
using Carry = fairdice::Carry<64>;

uint64_t word(Wide slot) { return static_cast<uint64_t>(slot); }

template <class... Values>
void give(Out out, const Values&... values) {
  const auto put = [&](const Wide& value) { *out++ = value; };
  (put(values), ...);
}

// Runs `step` on the state in the first two slots. Gives the new state, and then what the step
// shows, if it is a try: whether it succeeded, and its value.
template <class State, class Step>
void on_state(In in, Out out, Step step) {
  State state;
  const auto& c = state.c_ = static_cast<decltype(state.c_)>(in[0]);
  const auto& v = state.v_ = static_cast<decltype(state.v_)>(in[1]);
  if constexpr (std::is_void_v<decltype(step(state))>) {
    step(state);
    give(out, c, v);
  } else if (const auto shown = step(state)) {
    give(out, c, v, true, *shown);
  } else {
    give(out, c, v, false);
  }
}

template <class State>
void give_start(Out out) {
  const State state;
  give(out, state.c_, state.v_);
}

}  // namespace

extern "C" {

#ifndef CALL_DIVIDE
void range_divide(In in, Out out) {
  Range range(0);
  range.max_ = word(in[1]);
  range.inverse_ = in[2];
  const auto [quotient, remainder] = range.divide(in[0]);
  give(out, quotient, remainder);
}
#endif

#ifndef DIVIDE_ALONE
void range_fraction(In in, Out out) { give(out, Range(word(in[1])).fraction(word(in[0]))); }

void next_digit(In in, Out out) {
  uint64_t fraction = word(in[0]);
  const uint64_t digit = fairdice::next_digit<64>(fraction, word(in[1]));
  give(out, fraction, digit);
}

void word_limits(In /*in*/, Out out) { give(out, Word::largest_range); }

void word_start(In /*in*/, Out out) { give_start<Word>(out); }
void wide_start(In /*in*/, Out out) { give_start<Carry>(out); }
void fdr_start(In /*in*/, Out out) { give_start<fairdice::FastDiceRoller>(out); }

void word_room(In in, Out out) {
  Word state;
  state.v_ = word(in[0]);
  give(out, state.room());
}

void word_top_up(In in, Out out) {
  on_state<Word>(in, out, [&](Word& s) { s.top_up(word(in[2]), static_cast<unsigned>(in[3])); });
}

void word_fold(In in, Out out) {
  on_state<Word>(in, out, [&](Word& s) { s.fold(word(in[2]), word(in[3])); });
}

void word_roll(In in, Out out) {
  on_state<Word>(in, out, [&](Word& s) { return s.roll(Word::Divisor(word(in[2]))); });
}

void word_flip(In in, Out out) {
  on_state<Word>(in, out, [&](Word& s) { return s.flip(word(in[2]), Word::Divisor(word(in[3]))); });
}

void word_flips_to(In in, Out out) {
  on_state<Word>(in, out, [&](Word& s) -> std::optional<bool> {
    const bool likely = in[4] != 0;
    if (!s.flips_to(likely, word(in[2]), Word::Divisor(word(in[3])))) return std::nullopt;
    return likely;
  });
}

void word_give_to(In in, Out out) {
  Carry other;
  other.c_ = in[2];
  other.v_ = in[3];
  on_state<Word>(in, out, [&](Word& s) { s.give_to(other); });
  give(out + 2, other.c_, other.v_);
}

void wide_room(In in, Out out) {
  Carry state;
  state.v_ = in[0];
  give(out, state.room());
}

void wide_top_up(In in, Out out) {
  on_state<Carry>(in, out,
                  [&](Carry& s) { s.shift_in(word(in[2]), static_cast<unsigned>(in[3])); });
}

void wide_fold(In in, Out out) {
  on_state<Carry>(in, out, [&](Carry& s) { s.fold(word(in[2]), word(in[3])); });
}

void wide_stir(In in, Out out) {
  on_state<Carry>(in, out, [&](Carry& s) { s.stir(in[2]); });
}

void wide_roll(In in, Out out) {
  on_state<Carry>(in, out, [&](Carry& s) { return s.try_roll(Range(word(in[2]))); });
}

void wide_flip(In in, Out out) {
  on_state<Carry>(in, out, [&](Carry& s) { return s.try_flip(word(in[2]), word(in[3])); });
}

void wide_unless(In in, Out out) {
  on_state<Carry>(in, out, [&](Carry& s) {
    return s.try_unless_below(fairdice::Cut<64>(Range(word(in[3])), word(in[2])));
  });
}

void fdr_top_up(In in, Out out) {
  on_state<fairdice::FastDiceRoller>(in, out, [&](auto& s) { s.shift_in(word(in[2])); });
}

void fdr_roll(In in, Out out) {
  on_state<fairdice::FastDiceRoller>(in, out, [&](auto& s) { return s.try_roll(in[2]); });
}

void coin_digit(In in, Out out) {
  fairdice::ExpansionCoin coin(word(in[0]), word(in[1]));
  const bool digit = coin.next_digit();
  give(out, coin.rest_, digit);
}
#endif
}
