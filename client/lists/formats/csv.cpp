#include "client/lists/formats/csv.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <new>

#include "client/words/text.hpp"
#include "proto/wire/frame.hpp"

namespace fairdice {
namespace {

// Lax parsing would let one stray quote swallow the rows after it.
constexpr unsigned char strict = CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL;

// The size of the first line, with its end.
size_t line_size(std::string_view text) {
  const auto* end = std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; });
  const auto size = static_cast<size_t>(end - text.begin());
  return std::min(text.size(), size + (text.substr(size).starts_with("\r\n") ? 2 : 1));
}

bool is_padding(char c, char separator) { return (c == ' ' || c == '\t') && c != separator; }

// Sixteen bytes at once. Those past ASCII are negative, and a comparison gives -1 where it holds.
using Bytes [[gnu::vector_size(16)]] = int8_t;

Bytes bytes_at(std::string_view text, size_t at) {
  return load<Bytes>(reinterpret_cast<const uint8_t*>(text.data() + at));
}

// Bit i is set if the comparison held for byte i.
unsigned places_of(Bytes held) {
  const auto gather = [](uint64_t eight) {
    return static_cast<unsigned>(((eight & 0x8040201008040201) * 0x0101010101010101) >> 56);
  };
  const auto [first, second] = std::bit_cast<std::array<uint64_t, 2>>(held);
  return gather(first) | (gather(second) << 8);
}

// The key of an ASCII row with no value to trim is the row in lower case. False for any other row,
// and for a short one.
bool lower_if_plain(std::string_view row, std::string& key) {
  const auto is_seen = [](char c) { return static_cast<int8_t>(c) > ' '; };
  if (row.size() <= 16 || !is_seen(row.front()) || !is_seen(row.back())) return false;
  key.resize(row.size());
  Bytes odd{};
  for (size_t next = 0; next < row.size() - 1; next += 16) {
    const size_t at = std::min(next, row.size() - 17);
    const Bytes here = bytes_at(row, at);
    const Bytes after = bytes_at(row, at + 1);
    odd |= (here < 0) | ((here <= ' ') & (after <= ' ') & ((here | after) != 0));
    store(reinterpret_cast<uint8_t*>(&key[at]), here | ((here >= 'A') & (here <= 'Z') & 32));
  }
  key.back() = static_cast<char>(row.back() | (row.back() >= 'A' && row.back() <= 'Z' ? 32 : 0));
  return places_of(odd) == 0;
}

}  // namespace

std::vector<std::string_view> values_of(std::string_view row) {
  std::vector<std::string_view> values;
  while (!row.empty()) {
    values.push_back(row.substr(0, row.find('\0')));
    row.remove_prefix(std::min(row.size(), values.back().size() + 1));
  }
  return values;
}

std::string_view value_at(std::string_view row, size_t column) {
  for (; column > 0 && !row.empty(); --column)
    row.remove_prefix(std::min(row.find('\0'), row.size() - 1) + 1);
  return row.substr(0, row.find('\0'));
}

size_t width_of(std::string_view row) {
  return row.empty() ? 0 : static_cast<size_t>(std::ranges::count(row, '\0')) + 1;
}

bool is_code_fence(std::string_view row) {
  return row.starts_with("```") &&
         row.find_first_not_of("abcdefghijklmnopqrstuvwxyz", 3) == std::string_view::npos;
}

std::string_view without_line_end(std::string_view line) {
  if (line.ends_with('\n')) line.remove_suffix(1);
  if (line.ends_with('\r')) line.remove_suffix(1);
  return line;
}

void split_as_saved(std::string_view record, char separator, size_t most,
                    std::vector<std::string_view>& values) {
  values.clear();
  for (size_t start = 0, at = 0; start <= record.size(); start = ++at) {
    if (values.size() + 1 == most) at = record.size();
    while (at < record.size() && is_padding(record[at], separator)) ++at;
    while (at < record.size() && record[at] == '"')  // a doubled quote closes and opens
      at = std::min(record.find('"', at + 1), record.size() - 1) + 1;
    while (at < record.size() && record[at] != separator) ++at;
    values.push_back(record.substr(start, at - start));
  }
}

void make_row_key(std::string_view row, std::string& key) {
  if (lower_if_plain(row, key)) return;
  key.clear();
  for (size_t end = 0; end != std::string_view::npos; row.remove_prefix(end + 1)) {
    end = row.find('\0');
    append_key(row.substr(0, end), key);
    key += '\0';
  }
  key.resize(key.find_last_not_of('\0') + 1);
}

std::string row_key(std::string_view row) {
  std::string key;
  make_row_key(row, key);
  return key;
}

std::string quote_row(std::string_view row) {
  std::string text(row);
  std::ranges::replace(text, '\0', ',');
  return quote(text);
}

std::string on_line(size_t line, const std::string& text) {
  return "line " + std::to_string(line) + ": " + text;
}

UsageError error_on_line(size_t line, const std::string& problem) {
  return UsageError{on_line(line, problem)};
}

UsageError row_too_long(size_t line) {
  return error_on_line(line, "the row passes the limit of 1 MiB; is a closing quote missing?");
}

RecordReader::RecordReader(char separator, Records kind, size_t first_line)
    : separator_(separator), kind_(kind), next_line_(first_line) {
  csv_init(&parser_, strict);
  csv_set_delim(&parser_, static_cast<unsigned char>(separator_));
  csv_set_blk_size(&parser_, 64 * 1024);
}

size_t RecordReader::read(std::string_view text) {
  const size_t size = split(text);
  if (kind_ != Records::bytes || utf8_prefix(row()) == filled_size_) return size;
  if (!western_) western_.emplace(western);
  std::string bytes(row());
  if (std::string decoded; western_->convert(bytes, decoded))
    filled_size_ = (row_ = decoded).size();
  return size;
}

size_t RecordReader::split(std::string_view text) {
  line_ = next_line_++;
  if (kind_ == Records::lines) {
    const size_t size = std::min(text.find('\n'), text.size() - 1) + 1;
    row_ = trimmed(text.substr(0, size - (text.substr(0, size).ends_with('\n') ? 1 : 0)));
    filled_size_ = row_.size();
    cells_ = 1;
    return size;
  }
  if (const size_t size = split_bare(text); size > 0) return size;
  row_.clear();
  filled_size_ = cells_ = 0;
  ended_ = false;
  for (size_t size = 0;;) {
    const std::string_view line = text.substr(size, line_size(text.substr(size, max_row_size + 3)));
    const std::string_view content = without_line_end(line);
    if (size + content.size() > max_row_size) throw row_too_long(line_);
    size += line.size();
    feed(content);
    feed("\n");
    if (ended_) return size;
    if (size == text.size()) throw error_on_line(line_, "a quote is opened and never closed");
    if (kind_ != Records::sheet) ++next_line_;
  }
}

// What libcsv makes of a line with no quote and no blank to trim, many times as fast. Returns 0 for
// any other line, and for one that is near the end of the text.
[[gnu::flatten]] size_t RecordReader::split_bare(std::string_view text) {
  text = text.substr(0, max_row_size);
  const auto separator = static_cast<int8_t>(separator_);
  size_t size = 0;
  size_t cells = 1;
  unsigned stops = 0;
  for (;; size += 16) {
    if (size + 17 > text.size()) return 0;
    if (size + 16 > row_.size()) row_.resize(size + 16);
    const Bytes here = bytes_at(text, size);
    const Bytes after = bytes_at(text, size + 1);
    const Bytes cuts = here == separator;
    store(reinterpret_cast<uint8_t*>(&row_[size]), here & ~cuts);
    stops = places_of((here == '"') | ((here >= 0) & (here < ' ') & ~cuts) |
                      (cuts & (after == ' ')) | ((here == ' ') & (after == separator)));
    for (unsigned rest = places_of(cuts) & (stops - 1) & ~stops; rest != 0; rest &= rest - 1)
      ++cells;
    if (stops != 0) break;
  }
  size += static_cast<size_t>(std::countr_zero(stops));
  const size_t end = text[size] == '\r' ? size + 1 : size;
  if (size == 0 || text[end] != '\n' || text[0] == ' ' || text[size - 1] == ' ') return 0;
  std::string_view filled(row_.data(), size);
  while (!filled.empty() && static_cast<int8_t>(filled.back()) <= ' ') {
    const size_t last = filled.rfind('\0') + 1;
    if (!trimmed(filled.substr(last)).empty()) break;
    filled = filled.substr(0, std::max<size_t>(last, 1) - 1);
  }
  filled_size_ = filled.size();
  cells_ = cells;
  return end + 1;
}

void RecordReader::feed(std::string_view line) {
  const auto on_value = [](void* bytes, size_t size, void* opaque) {
    auto& self = *static_cast<RecordReader*>(opaque);
    const std::string_view value(static_cast<const char*>(bytes), size);
    if (self.cells_++ > 0) self.row_ += '\0';
    self.row_ += value;
    if (!trimmed(value).empty()) self.filled_size_ = self.row_.size();
  };
  const auto on_end = [](int, void* opaque) { static_cast<RecordReader*>(opaque)->ended_ = true; };
  for (;;) {
    line.remove_prefix(csv_parse(&parser_, line.data(), line.size(), on_value, on_end, this));
    if (line.empty()) return;
    if (csv_error(&parser_) != CSV_EPARSE) throw std::bad_alloc();
    if (parser_.quoted != 0) {
      throw error_on_line(line_,
                          "text follows a closing quote; double any quote inside a quoted value");
    }
    // In a value that is not quoted, a quote is only a character.
    csv_set_opts(&parser_, CSV_REPALL_NL);
    line.remove_prefix(csv_parse(&parser_, line.data(), 1, on_value, on_end, this));
    csv_set_opts(&parser_, strict);
  }
}

std::string csv_value(std::string_view value, char separator) {
  const auto special = [separator](char c) { return c == separator || c == '"' || c == '\n'; };
  if (std::ranges::none_of(value, special) && trimmed(value) == value) return std::string(value);
  std::string quoted((2 * value.size()) + 2, '\0');
  quoted.resize(csv_write(quoted.data(), quoted.size(), value.data(), value.size()));
  return quoted;
}

std::string defused(std::string_view value) {
  const std::string_view start = trimmed(value);
  const bool runs = start.find_first_of("=+-@") == 0;
  const bool is_number = start.size() > 1 && start[0] == '-' &&
                         start.find_first_not_of("0123456789.", 1) == std::string_view::npos;
  return (runs && !is_number ? "'" : "") + std::string(value);
}

}  // namespace fairdice
