// Records of separated values: reading them through libcsv, and writing them.
#pragma once

#include <csv.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "client/lists/text/transcoder.hpp"
#include "client/words/numbers.hpp"

namespace fairdice {

inline constexpr size_t max_row_size = size_t{1} << 20;
// For a table of one column, where a comma is part of the value.
inline constexpr char no_separator = '\0';

// A row is its values joined by zero bytes, which text never holds. Empty values at its end are
// left out, so a blank row is empty.
std::vector<std::string_view> values_of(std::string_view row);
std::string_view value_at(std::string_view row, size_t column);
size_t width_of(std::string_view row);

// The ``` that stands around text that was copied from a chat or a web page.
bool is_code_fence(std::string_view row);
std::string_view without_line_end(std::string_view line);
// The values of a record as they were saved, with their quotes and blanks. The record has been read
// before, and has no line end. Value number `most` takes all that is left.
void split_as_saved(std::string_view record, char separator, size_t most,
                    std::vector<std::string_view>& values);
// Replaces `key` with the comparison keys of the row's values, as a row.
void make_row_key(std::string_view row, std::string& key);
std::string row_key(std::string_view row);
// For a message.
std::string quote_row(std::string_view row);

std::string on_line(size_t line, const std::string& text);
UsageError error_on_line(size_t line, const std::string& problem);
UsageError row_too_long(size_t line);

enum class Records {
  table,
  bytes,  // a table as it was saved: a row that is not UTF-8 is read as Windows-1252
  sheet,  // a table whose records count as one line each, as the rows of a workbook do
  lines,  // each line is one value, with no quoting
};

class RecordReader {
 public:
  explicit RecordReader(char separator, Records kind = Records::table, size_t first_line = 1);
  ~RecordReader() { csv_free(&parser_); }
  RecordReader(const RecordReader&) = delete;
  RecordReader& operator=(const RecordReader&) = delete;

  // Reads the record at the start of `text`, and returns its size with its line end. Throws
  // UsageError.
  size_t read(std::string_view text);

  // Of the record just read. Spaces around a value are gone, unless they stood inside quotes.
  std::string_view row() const { return std::string_view(row_).substr(0, filled_size_); }
  size_t cells() const { return cells_; }  // empty ones included
  size_t line() const { return line_; }

 private:
  size_t split(std::string_view text);
  void feed(std::string_view line);
  size_t split_bare(std::string_view text);

  csv_parser parser_{};
  char separator_;
  Records kind_;
  std::optional<Transcoder> western_;
  std::string row_;
  size_t filled_size_ = 0;
  size_t cells_ = 0;
  bool ended_ = false;
  size_t line_ = 0;
  size_t next_line_;
};

// In quotes if it needs them.
std::string csv_value(std::string_view value, char separator);
// What a spreadsheet would run as a formula gets an apostrophe in front, and so stays text.
std::string defused(std::string_view value);

}  // namespace fairdice
