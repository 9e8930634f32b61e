#include "proto/records/plans/plan_data.hpp"

#include <gmock/gmock.h>

#include <random>

#include "proto/records/drand.hpp"
#include "proto/records/plans/stub.hpp"

namespace fairdice {
namespace {

TEST(Sheet, ACellRunsNoFormulaAndGivesItsTextBack) {
  for (const auto& [text, cell] : std::map<std::string, std::string>{{"", ""},
                                                                     {"'t Hooft", "'t Hooft"},
                                                                     {"=1+1", "'=1+1"},
                                                                     {"'=1", "''=1"},
                                                                     {" @x", "' @x"},
                                                                     {"-5", "'-5"},
                                                                     {"a,b", "\"a,b\""},
                                                                     {"+\"x\"", "\"'+\"\"x\"\"\""},
                                                                     {"a ", "\"a \""}}) {
    EXPECT_EQ(sheet_cell(text), cell);
    EXPECT_EQ(cell_text(cell), text);
  }
}

TEST(Roster, HasOneSpellingAndRefusesEveryOther) {
  Rulebook book;
  book.publish = "name";
  book.add({"first", "", 1, 0, "", {"best"}});
  book.add({"second", "", 1, 0, "", {}});
  const std::string head = "tag,weight,tiers,name\n" + std::string(64, '1') + ",0,,\n";
  const std::string tag(64, 'a');
  const std::string good = head + tag + ",3,s1t2 s2t1,\"'=A, \"\"B\"\"\"\n";
  std::string again;
  Roster::read(good, book).write(book, [&](std::string_view piece) { again += piece; });
  EXPECT_EQ(again, good);

  for (const std::string row :
       {",3,s1t1,A", ",3,s1t1\n", ",3,s1t1,A,\n", ",03,s1t1,A\n", ",,s1t1,A\n", ",0,s1t1,A\n",
        ",3,s1t3,A\n", ",3,s3t1,A\n", ",3,s2t1 s1t1,A\n", ",3,s1t1 s1t2,A\n", ",3,s1t1 ,A\n",
        ",3,s01t1,A\n", ",3,s1t1s2t1,A\n", ",3,s1t1,=A\n", ",3,s1t1,\"A\"\n", ",3,s1t1,\"A\n",
        ",3,s1t1,A\r\n", ",18446744073709551616,s1t1,A\n", "a,3,s1t1,A\n"}) {
    EXPECT_THROW(Roster::read(head + tag + row, book), Failure) << row;
  }
  for (const char digit : {'0', '1', 'A'})
    EXPECT_THROW(Roster::read(head + std::string(64, digit) + ",0,,\n", book), Failure);
}

TEST(Stub, ACodeIsReadHoweverItIsTyped) {
  const Code code = typed_code("0123456789ABCDEFGHJK");
  EXPECT_EQ(shown_code(code), "01234-56789-ABCDE-FGHJK");
  EXPECT_EQ(typed_code(" ol234 56789-abcde-fghjk"), code);
  EXPECT_THROW(typed_code("01234-56789-ABCDE-FGHJU"), Failure);
  EXPECT_THROW(typed_code("01234-56789-ABCDE-FGHJ"), Failure);
}

TEST(Rotation, SharesOutVotersToWithinTheLargestPrecinct) {
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    PlanData data;
    data.book.publish = "name";
    data.book.add({"mayor", "", everyone, 0, "", {}});
    for (size_t left = 1 + (random() % 7); left > 0; --left)
      data.roster.add(data.book, {}, 1, std::array{StageTier{0, 0}}, "x");
    uint64_t largest = 0;
    for (size_t left = 1 + (random() % 40); left > 0; --left) {
      const uint64_t voters = random() % 3000;
      largest = std::max(largest, voters);
      data.rotation.add(data.book, "p", 0, voters);
    }
    data.finish();
    const auto firsts =
        data.rotation.firsts(Seating(data.book, data.roster, [](uint64_t n) { return n - 1; }));
    const auto [least, most] = std::ranges::minmax(firsts.at(0), {}, &Rotation::Exposure::voters);
    EXPECT_LE(most.voters - least.voters, largest);
  }
}

TEST(DrandText, NamesARoundInOneSpellingOnly) {
  EXPECT_EQ(drand_round(drand_text(1000)), 1000U);
  std::string padded = drand_text(1000);
  for (const std::string& free_text :
       {std::string("drand quicknet round 1000"), drand_text(1000) + ' ', padded.insert(21, "0")})
    EXPECT_EQ(drand_round(free_text), std::nullopt);
  EXPECT_EQ(utc(drand_due(1000)), "2023-08-23T15:59:24Z");
  EXPECT_EQ(first_drand_round_from(drand_due(1000)), 1000U);
  EXPECT_EQ(first_drand_round_from(drand_due(1000) + 1), 1001U);
}

}  // namespace

}  // namespace fairdice
