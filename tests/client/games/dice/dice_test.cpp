#include <gmock/gmock.h>

#include <cmath>
#include <set>

#include "client/games/dice/table.hpp"

namespace fairdice {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

// The total when the dice fall as given. Each fall is an offset from the lowest face allowed.
int64_t total(const std::string& text, const std::vector<uint64_t>& falls) {
  const Expression expression = parse_dice(text);
  size_t used = 0;
  const int64_t result = DiceTable(expression).roll([&](uint64_t max) {
    EXPECT_LE(falls.at(used), max) << text;
    return falls.at(used++);
  });
  EXPECT_EQ(used, falls.size()) << text;
  return result;
}

TEST(Dice, FollowTheRulesOfArithmetic) {
  EXPECT_EQ(total("3d6+2", {0, 1, 5}), 11);
  EXPECT_EQ(total("2 + 3 * D4", {3}), 14);
  EXPECT_EQ(total("(2+3)*d4", {3}), 20);
  EXPECT_EQ(total("10-d4-d4", {0, 1}), 7);
  EXPECT_EQ(total("-d6*-2", {2}), 6);
  EXPECT_EQ(total("d%", {99}), 100);
  EXPECT_EQ(total("4dF", {0, 0, 1, 2}), -1);
}

TEST(Dice, KeepAndDropByRank) {
  const std::vector<uint64_t> falls{2, 0, 5, 3};  // 3, 1, 6 and 4
  const std::map<std::string, int64_t> totals{{"4d6kh3", 13}, {"4d6k3", 13},   {"4D6KL2", 4},
                                              {"4d6dh1", 8},  {"4d6dl2", 10},  {"4d6d1", 13},
                                              {"4d6kh", 6},   {"4d6dl1dh1", 7}};
  for (const auto& [text, expected] : totals) EXPECT_EQ(total(text, falls), expected) << text;
}

TEST(Dice, ExplodeRerollAndCountSuccesses) {
  EXPECT_EQ(total("2d6!", {5, 5, 1, 0}), 15);
  EXPECT_EQ(total("d6ro1", {0, 0}), 1);
  EXPECT_EQ(total("d6ro1", {3}), 4);
  EXPECT_EQ(total("d6r1r3", {1}), 4);
  EXPECT_EQ(total("3d10>=8", {6, 7, 9}), 2);
  EXPECT_EQ(total("3d10>8", {6, 7, 9}), 1);
  EXPECT_EQ(total("d1000000000r<1000000000", {0}), 1'000'000'000);
}

TEST(Dice, HaveTheLawThatCountingGives) {
  // Of the 1,296 falls of four dice, how many give 3, 4 ... 18 in their best three.
  const std::vector<double> ways{1,   4,   10,  21,  38,  62, 91, 122,
                                 148, 167, 172, 160, 131, 94, 54, 21};
  const std::map<int64_t, double> law = law_of(parse_dice("4d6kh3"));
  ASSERT_EQ(law.size(), ways.size());
  for (const auto& [sum, chance] : law)
    EXPECT_NEAR(1296 * chance, ways.at(static_cast<size_t>(sum - 3)), 1e-9);

  EXPECT_NEAR(law_of(parse_dice("d6ro1")).at(1), 1.0 / 36, 1e-12);
  EXPECT_NEAR(law_of(parse_dice("d6r1")).at(2), 1.0 / 5, 1e-12);
  EXPECT_NEAR(law_of(parse_dice("d6!")).at(7), 1.0 / 36, 1e-12);
  EXPECT_FALSE(law_of(parse_dice("d6!")).contains(6));
}

// Each total with its probability, worked out with no help from the table.
using DiceLaw = std::map<int64_t, double>;

DiceLaw law_of_three_d6(const std::function<double(double, double, double)>& total_of) {
  DiceLaw law;
  for (int fall = 0; fall < 216; ++fall) {
    const std::array<int, 3> faces{1 + (fall % 6), 1 + (fall / 6 % 6), 1 + (fall / 36)};
    law[std::llround(total_of(faces[0], faces[1], faces[2]))] += 1.0 / 216;
  }
  return law;
}

// One die and all that it adds. `worth` is told the face, and whether the die was added.
DiceLaw law_of_chain(int sides, const std::set<int>& exploding,
                     const std::function<int(int, bool)>& worth) {
  DiceLaw ended;
  DiceLaw going{{0, 1}};
  for (int length = 0; length < 60; ++length) {
    for (const auto& [sum, chance] : std::exchange(going, {})) {
      for (int face = 1; face <= sides; ++face)
        (exploding.contains(face) ? going : ended)[sum + worth(face, length > 0)] += chance / sides;
    }
  }
  return ended;
}

DiceLaw law_of_two(const DiceLaw& one, const std::function<int64_t(int64_t, int64_t)>& total_of) {
  DiceLaw law;
  for (const auto& [a, p] : one) {
    for (const auto& [b, q] : one) law[total_of(a, b)] += p * q;
  }
  return law;
}

void expect_dice_law(const std::string& text, DiceLaw expected) {
  const Expression expression = parse_dice(text);
  for (const auto& [sum, chance] : law_of(expression)) {
    EXPECT_TRUE(expression.totals.lo <= sum && sum <= expression.totals.hi()) << text;
    expected[sum] -= chance;
  }
  for (const auto& [sum, error] : expected) EXPECT_NEAR(error, 0, 1e-9) << text << " = " << sum;
}

TEST(Dice, DivideRoundLimitAndCompareWithTheExactLaw) {
  using std::floor, std::max, std::min;
  using D = double;
  const auto score = [](D face) { return face >= 5 ? 1 : face <= 2 ? -1 : 0; };
  const std::map<std::string, std::function<D(D, D, D)>> meanings{
      {"3d6/2", [](D a, D b, D c) { return floor((a + b + c) / 2); }},
      {"(d6-d6)/d6", [](D a, D b, D c) { return floor((a - b) / c); }},
      {"d6/-d6*d6", [](D a, D b, D c) { return floor(a / -b) * c; }},
      {"d6/2+d6/2", [](D a, D b, D) { return floor(a / 2) + floor(b / 2); }},
      {"floor(d6/2+d6/2)", [](D a, D b, D) { return floor((a + b) / 2); }},
      {"CEIL((d6-d6)/d6)", [](D a, D b, D c) { return std::ceil((a - b) / c); }},
      {"ceil(d6/(d6/4))/2", [](D a, D b, D) { return floor(std::ceil(4 * a / b) / 2); }},
      {"round((d6-d6)/d6)", [](D a, D b, D c) { return floor(((a - b) / c) + 0.5); }},
      {"round(max(d6/4, d6/2))", [](D a, D b, D) { return std::round(max(a / 4, b / 2)); }},
      {"abs(d6-2d6)", [](D a, D b, D c) { return std::abs(a - b - c); }},
      {"min(d6, d6+1, d6)", [](D a, D b, D c) { return min({a, b + 1, c}); }},
      {"max(2d6-7, 1)", [](D a, D b, D) { return max(a + b - 7, 1.0); }},
      {"2d6min2", [](D a, D b, D) { return max(a, 2.0) + max(b, 2.0); }},
      {"2d6max5", [](D a, D b, D) { return min(a, 5.0) + min(b, 5.0); }},
      {"2d6kh1max4min3", [](D a, D b, D) { return std::clamp(max(a, b), 3.0, 4.0); }},
      {"d6ro1min3", [](D a, D b, D) { return max(a == 1 ? b : a, 3.0); }},
      {"3d6>=5f<3", [&](D a, D b, D c) { return score(a) + score(b) + score(c); }},
      {"d6>=5f1", [](D a, D, D) { return (a >= 5) - (a == 1); }},
      {"(2d6)>=7", [](D a, D b, D) { return a + b >= 7; }},
      {"(2d6+1)>7", [](D a, D b, D) { return a + b > 6; }},
      {"(2d6)=7", [](D a, D b, D) { return a + b == 7; }},
      {"(2d6)<=(d6)", [](D a, D b, D c) { return a + b <= c; }},
      {"(d6-4)<-1 + max(d6,d6)>=6", [](D a, D b, D c) { return (a < 3) + (max(b, c) == 6); }},
      {"[hit] 2d6 [fire #1] + 3[str] # or 2d6", [](D a, D b, D) { return a + b + 3; }}};
  for (const auto& [text, meaning] : meanings) expect_dice_law(text, law_of_three_d6(meaning));
}

TEST(Dice, ExplodeInEachWayWithTheExactLaw) {
  const auto plain = [](int face, bool) { return face; };
  const auto less_one = [](int face, bool added) { return face - (added ? 1 : 0); };
  const auto highest = [](int64_t a, int64_t b) { return std::max(a, b); };
  const DiceLaw chain = law_of_chain(6, {6}, plain);
  for (const char* text : {"2d6!!", "2d6x", "2d6e6", "2d6!6"})
    expect_dice_law(text, law_of_two(chain, std::plus{}));
  expect_dice_law("2d6!!kh1", law_of_two(chain, highest));
  expect_dice_law("2d6>8!!", law_of_two(chain, [](auto a, auto b) { return (a > 8) + (b > 8); }));
  expect_dice_law("2d6!p", law_of_two(law_of_chain(6, {6}, less_one), std::plus{}));
  expect_dice_law("2d6!!pkh1", law_of_two(law_of_chain(6, {6}, less_one), highest));
  for (const char* text : {"d20x>18", "d20e>=19", "d20x19x20", "d20!!>18"})
    expect_dice_law(text, law_of_chain(20, {19, 20}, plain));
  expect_dice_law("d6x1", law_of_chain(6, {1}, plain));
  expect_dice_law("d20x<3!p", law_of_chain(20, {1, 2}, less_one));
  expect_dice_law("d6!max4",
                  law_of_chain(6, {6}, [](int face, bool) { return std::min(face, 4); }));
  expect_dice_law("d6!>4", law_of_chain(6, {6}, [](int face, bool) { return face > 4; }));
  EXPECT_EQ(total("3d6x>4", {4, 5, 0, 3, 2}), 19);
  EXPECT_EQ(total("d6!-1", {0}), 0);
}

TEST(Dice, ThatMayBeMisunderstoodWarnAndShowTheOtherSpelling) {
  const std::map<std::string, std::string> spellings{
      {"3d6!>4", "3d6x>4, and to count write 3d6>4!"},
      {"1+3d6!p>=5", "3d6x>=5!p, and to count write 3d6>=5!p"},
      {"8d6 d4", "8d6+d4"},
      {"3d6kh2dl1", "for this meaning write dl2 as the only rule, and for theirs dl1"},
      {"5d6kh4kl2", "write dl1dh2 as the only rule, and for theirs dl1dh3"},
      {"4d6dh1dh1", "write dh2 as the only rule, and for theirs dh1"},
      {"4d6dh3k1", "write dh3 as the only rule, and for theirs dl4"},
      {"3d6!kh3dl1", "the dice that are left"},
      {"d20>=15+2", "to compare with 15+2 write (d20)>=(15+2), and for this meaning (d20>=15)+2"},
      {"1 + 2d20kh1 > 15 - d4", "(2d20kh1)>(15-d4), and for this meaning (2d20kh1>15)-d4"},
      {"(d20+5)>=8*2", "(d20+5)>=(8*2), and for this meaning ((d20+5)>=8)*2"},
      {"2d6>=7", "no face can; to compare the total write (2d6)>=7"},
      {"2d6 < 7", "every face does; to compare the total write (2d6)<7"}};
  for (const auto& [text, spelling] : spellings)
    EXPECT_THAT(parse_dice(text).warnings, testing::ElementsAre(HasSubstr(spelling)));
  for (const char* text : {"3d6x>4", "3d6>4!", "3d6x>=5!p", "8d6d4", "8d6 dl4", "8d6 + d4", "2 d6",
                           "(2d6)>=7", "2d6>=6", "2d6>=7!!", "3d6!kh2>4"}) {
    EXPECT_THAT(parse_dice(text).warnings, testing::IsEmpty()) << text;
  }
}

TEST(Dice, ThatAreOrdinaryOrSpelledAsAWarningSaysDoNotWarn) {
  for (const char* text :
       {"4d6kh3+2",        "4d6dl1dh1",     "5d6kh3dh1",      "5d6dl1kh2",      "3d6kh3dl1",
        "4d6!dl1dh1",      "3d6!!kh3dl1",   "2d20kh1+2d6dl1", "d20>=15",        "2+d20>=15",
        "(d20>=15)+2",     "(d20)>=(15+2)", "((d20+5)>=8)*2", "10d10>=8+2",     "d20>=15+d20>=15",
        "(d6)<3+(d6)>4",   "d20r<3+2",      "d6x>4+2",        "d20>=15[hit]+2", "d20>=15 # +2",
        "max(d20>=15,0)+2"}) {
    EXPECT_THAT(parse_dice(text).warnings, testing::IsEmpty()) << text;
  }
}

TEST(Dice, ThatCannotEndOrCouldOverflowAreRefused) {
  const std::map<std::string, std::string> causes{{"d1!", "never end"},
                                                  {"d6r<7", "never end"},
                                                  {"d6r<6!", "never end"},
                                                  {"d2r1r2", "never end"},
                                                  {"dFr<=1", "never end"},
                                                  {"2d9223372036854775807", "overflow"},
                                                  {"d9223372036854775807!", "overflow"},
                                                  {"99999999999999999999", "overflow"},
                                                  {"d4000000000*d4000000000", "overflow"},
                                                  {"d0", "at least one side"},
                                                  {"0d6", "no dice"},
                                                  {"2d6kh3", "more dice than it rolls"},
                                                  {"", "expected a number"},
                                                  {"3d", "number of sides"},
                                                  {"(d6", "')'"},
                                                  {"d6 7", "before '7'"},
                                                  {"d6%2", "before '%2'"},
                                                  {"d6x>0", "never end"},
                                                  {"d2x1e2", "never end"},
                                                  {"d1!!", "never end"},
                                                  {"d6r6x<6", "never end"},
                                                  {"9d1000000x>1", "1000000 dice"},
                                                  {"2d6x10", "to multiply"},
                                                  {"d6/0", "divide by zero"},
                                                  {"d6/dF", "divide by zero"},
                                                  {"d6/(1/2)", "divide by zero"},
                                                  {"d9223372036854775807>1!!", "overflow"},
                                                  {"ceil(1/d4000000000/d4000000000)", "overflow"},
                                                  {"d6min5max2", "min is above"},
                                                  {"4d6f1", "10d10>=8f1"},
                                                  {"max(2d6)", "second value"},
                                                  {"d20+5>=15", "(d20+5)>=15"},
                                                  {"d6[fire", "']'"},
                                                  {"{d8,d6}kh1", "max(d8,d6)"},
                                                  {"2+(d8,d6)kl1", "min(d8,d6)"},
                                                  {"d20 d6", "d20+d6"}};
  for (const auto& each : causes) {
    EXPECT_THAT([&] { parse_dice(each.first); }, ThrowsMessage<UsageError>(HasSubstr(each.second)))
        << each.first;
  }
}

TEST(Dice, ReachEachLimitAndNoFurther) {
  const auto nested = [](size_t depth) {
    return std::string(depth, '(') + "d6" + std::string(depth, ')');
  };
  const auto padded = [](size_t size) { return "d6" + std::string(size - 2, ' '); };
  const std::vector<std::array<std::string, 3>> limits{
      {nested(32), nested(33), "32 levels"},
      {padded(4096), padded(4097), "4096 bytes"},
      {"999999d6+d6", "999999d6+2d6", "1000000 dice"}};
  for (const auto& limit : limits) {
    EXPECT_NO_THROW(parse_dice(limit[0]));
    EXPECT_THAT([&] { parse_dice(limit[1]); }, ThrowsMessage<UsageError>(HasSubstr(limit[2])));
  }
}

}  // namespace
}  // namespace fairdice
