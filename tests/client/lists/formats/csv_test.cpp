#include "client/lists/formats/csv.hpp"

#include "client/words/text.hpp"
#include "tests/support/property.hpp"

namespace fairdice {
namespace {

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
    for (const std::string_view value : values_of(row)) {
      append_key_plainly(value, keys);
      keys += '\0';
    }
    RC_ASSERT(row_key(row) == keys.substr(0, keys.find_last_not_of('\0') + 1));
  });
}

}  // namespace
}  // namespace fairdice
