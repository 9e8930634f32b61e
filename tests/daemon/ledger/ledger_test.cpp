#include "daemon/ledger/ledger.hpp"

#include <gmock/gmock.h>

#include "proto/records/result.hpp"
#include "tests/support/law.hpp"
#include "tests/support/process.hpp"

namespace fairdice {
namespace {

constexpr const char* fixtures = FAIRDICE_SOURCE_DIR "/tests/e2e/format-1/";
constexpr uid_t fixture_user = 1000;

TEST(Ledger, OfTheFirstFormatOpensWholeAndGoesOn) {
  const TempDir folder;
  ASSERT_EQ(run({"cp", "-r", std::string(fixtures) + "state", folder / "state"}).status, 0);
  const Words files{folder / "state/key.pem", folder / "state/ledger.db"};
  ASSERT_EQ(run(Words{"chmod", "644"} + files).status, 0);
  Ledger ledger(folder / "state", 9);
  EXPECT_EQ(run(Words{"stat", "-c%a"} + files).out, "600\n600\n");

  const std::string exported = read_file(std::string(fixtures) + "chain.json");
  std::vector<SignedRecord> chain = read_signed(ledger.chain(fixture_user, 0));
  ASSERT_EQ(chain.size(), 16U);
  chain.pop_back();
  for (const SignedRecord& entry : chain)
    EXPECT_NE(exported.find(to_hex(as_text(entry.signature))), std::string::npos);

  const std::vector<SignedRecord> revealed = read_signed(ledger.reveal(fixture_user, "open", "42"));
  EXPECT_EQ(revealed.at(1).record.previous, chain.back().hash);
  EXPECT_THAT(result_of(std::get<Commitment>(revealed[0].record.content).terms.rules,
                        std::get<Reveal>(revealed[1].record.content)),
              testing::ElementsAre(4, 9, 21, 23, 30, 48));
}

TEST(Ledger, ClosesAKeyThatWasNotYetNamedToOthers) {
  const TempDir folder;
  {
    const Ledger first(folder.path(), 9);
  }
  ASSERT_EQ(run({"mv", folder / "key.pem", folder / "key.pem.new"}).status, 0);
  ASSERT_EQ(run({"chmod", "644", folder / "key.pem.new"}).status, 0);
  const Ledger second(folder.path(), 9);
  EXPECT_EQ(run({"stat", "-c%a", folder / "key.pem"}).out, "600\n");
}

TEST(Ledger, WithARecordTakenOutIsRefused) {
  const TempDir folder;
  {
    Ledger ledger(folder.path(), 9);
    for (const char* name : {"a", "b", "c"})
      ledger.commit(7, {name, LottoRules{{{1, 2}}}, "", ""}, {});
  }
  Database(folder / "ledger.db").execute("DELETE FROM records WHERE serial = 2");
  EXPECT_THAT([&] { Ledger(folder.path(), 9); },
              testing::ThrowsMessage<std::runtime_error>(
                  testing::HasSubstr("record 3 of user 7 does not follow")));
}

TEST(RecordedResult, FollowsItsExactLawOverPublicValues) {
  const std::vector<uint64_t> weights{1, 0, 2, 5};
  Law law;
  for (size_t first = 0; first < 4; ++first) {
    for (size_t second = 0; second < 4; ++second) {
      const auto both = static_cast<double>(weights[first] * weights[second]);
      if (first != second && both > 0)
        law[std::to_string(first + 1) + std::to_string(second + 1)] =
            both / static_cast<double>(8 - weights[first]);
    }
  }
  std::vector<std::string> pairs;
  for (int value = 0; value < 30'000; ++value) {
    const auto winners =
        result_of(PickRules{{4, {}, true}, 2, false}, {"", {}, {}, std::to_string(value)}, weights);
    pairs.push_back(std::to_string(winners.at(0)) + std::to_string(winners.at(1)));
  }
  EXPECT_TRUE(follow(pairs, law));
}

}  // namespace
}  // namespace fairdice
