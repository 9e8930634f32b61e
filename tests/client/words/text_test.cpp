#include "client/words/text.hpp"

#include <gmock/gmock.h>

namespace fairdice {
namespace {

std::string key_by_the_rule(const std::string& text) {
  std::string key;
  append_key_plainly(text, key);
  return key;
}

TEST(ComparisonKey, IgnoresCaseAccentFormsSpacesAndInvisibleMarks) {
  EXPECT_EQ(comparison_key("\u202A E\u0301MILE\u00A0Stra\u00ADße\u200E\u2003"), "émile strasse");
  EXPECT_NE(comparison_key("Émile"), comparison_key("Emile"));
}

TEST(ComparisonKey, IsTheSameByTheQuickWayForEveryCharacterOfThreeBytes) {
  for (unsigned point = 0x80; point < 0x10000; ++point) {
    if (point >> 11 == 0x1B) continue;  // surrogates
    const auto byte = [](unsigned value) { return static_cast<char>(value); };
    const std::string character = (point < 0x800 ? std::string{byte(0xC0 | (point >> 6))}
                                                 : std::string{byte(0xE0 | (point >> 12)),
                                                               byte(0x80 | ((point >> 6) & 63))}) +
                                  byte(0x80 | (point & 63));
    // After a letter, a Hangul syllable and itself, with each of which some compose.
    const std::string text = character + 'A' + character + character + "가" + character;
    ASSERT_EQ(comparison_key(text), key_by_the_rule(text)) << point;
    ASSERT_EQ(trimmed(character), trim_spaces(character)) << point;
  }
}

}  // namespace
}  // namespace fairdice
