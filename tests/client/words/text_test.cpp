#include "client/words/text.hpp"

#include <gmock/gmock.h>

#include "client/lists/formats/csv.hpp"
#include "tests/support/property.hpp"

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

// Half of them have nothing to trim, and are long enough for several blocks of the quick paths.
std::string some_line() {
  const bool is_tidy = *rc::gen::arbitrary<bool>();
  std::string line;
  for (size_t left = *between<size_t>(0, 30); left > 0; --left) {
    line += is_tidy || *between(0, 5) > 0
                ? *rc::gen::element<std::string>("a", "@AZ[", "x y", "z`{", ",")
                : *rc::gen::element<std::string>(" ", "\t", "b\"", "\u00A0", "É", "\x01");
  }
  return line;
}

TEST(RecordReader, SplitsALineWithNoQuotedValueAsLibcsvDoes) {
  holds([] {
    const char separator = *rc::gen::element(',', '\t', no_separator);
    const std::string line = some_line();
    const std::string end = *rc::gen::element<std::string>("\n", "\r\n", "\r");
    RecordReader quick(separator);
    RecordReader library(separator);  // which gets every line near the end of its text
    RC_ASSERT(quick.read(line + end + std::string(20, 'x')) == line.size() + end.size());
    library.read(line);
    RC_ASSERT(quick.row() == library.row());
    RC_ASSERT(quick.cells() == library.cells());
  });
}

TEST(RowKey, IsTheKeyOfEachValue) {
  holds([] {
    std::string row = some_line();
    std::ranges::replace(row, ',', '\0');
    std::string keys;
    for (const std::string_view value : values_of(row))
      keys += key_by_the_rule(std::string(value)) + '\0';
    RC_ASSERT(row_key(row) == keys.substr(0, keys.find_last_not_of('\0') + 1));
  });
}

}  // namespace
}  // namespace fairdice
