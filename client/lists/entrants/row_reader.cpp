#include "client/lists/entrants/row_reader.hpp"

#include <algorithm>
#include <utility>

#include "client/words/text.hpp"

namespace fairdice {
namespace {

// Spreadsheets write, and obey, a first line such as sep=;
void take_hint(std::string_view text, Dialect& dialect) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  const std::string_view hint = line.substr(line.starts_with('"') ? 1 : 0);
  if (hint.size() < 5 || folded(hint.substr(0, 4)) != "sep=" || hint[4] == '"' ||
      hint.find_first_not_of(std::string{hint[4], '"'}, 5) != std::string_view::npos) {
    return;
  }
  if (!can_separate(hint[4])) {
    throw error_on_line(
        1, quote(line) + " must name a tab or a punctuation mark; save the list again with commas");
  }
  dialect.hint_size = line.size();
  dialect.first_line = std::max<size_t>(dialect.first_line, 2);
  if (!dialect.separator) dialect.separator = hint[4];
}

}  // namespace

Dialect stated_dialect(std::string_view text, const ListSource& source,
                       const ListOptions& options) {
  Dialect dialect{source.separator ? source.separator : options.separator_char()};
  dialect.first_line = options.header_line ? parse_count(*options.header_line, "--header-line")
                                           : options.window().first;
  if (!source.is_converted && source.records != Records::lines) take_hint(text, dialect);
  dialect.head_rows = parse_count(options.header_rows.value_or("0"), "--header-rows");
  const bool by_default = source.records != Records::lines || options.header_given();
  if (by_default && !options.no_header && (!options.header_rows || dialect.head_rows > 0))
    dialect.header_line = dialect.first_line;
  return dialect;
}

RowReader::RowReader(const Dialect& dialect, const ListSource& source, const ListOptions& options,
                     ListReport& report)
    : record(dialect.separator.value_or(no_separator), source.records),
      dialect_(dialect),
      options_(options),
      report_(report),
      rows_stay_whole_(source.rows_stay_whole),
      window_(options.window()),
      kept_(options.keep, "--keep-lines") {
  report.is_table = source.records != Records::lines;
  report.separator = dialect.separator.value_or(no_separator);
}

size_t RowReader::read(std::string_view text) {
  if (const size_t hint = std::exchange(dialect_.hint_size, 0); hint > 0)
    return hint + record.read(text.substr(hint));
  const size_t size = record.read(text);
  role = role_of(record.row(), record.line());
  return size;
}

Role RowReader::role_of(std::string_view row, size_t line) {
  const bool in_head = !in_body_ && (report_.head_records < dialect_.head_rows ||
                                     (dialect_.header_line != 0 && !report_.header));
  const bool names_header =
      in_head && options_.header_line && line >= dialect_.first_line && !window_.skipped.has(line);
  if (!window_.has(line) && !names_header) {
    if (!row.empty()) {
      report_.like({Finding::left_out, Ruling::asked, "left out by --line-range or --skip-lines"})
          .add(line);
    }
    return Role::skipped;
  }
  const bool is_fence = is_code_fence(row);
  const bool is_title = in_head && line < dialect_.header_line;
  const bool is_repeat = !in_head && repeats_header(row);
  const bool may_be_kept =
      in_head ? is_title && !row.empty() && !options_.header_rows : is_fence || is_repeat;
  if (may_be_kept && options_.rules.keeps_any && kept_.has(line)) {
    report_.has_kept_rows = true;
    return Role::entrant;
  }
  if (is_fence) {
    ++report_.blank_rows;
    return Role::skipped;
  }
  if (in_head) return take_head_row(row, line);
  if (row.empty()) {
    // A ballot with no mark is still a ballot.
    if (rows_stay_whole_ && options_.header_rows && record.cells() > 1) return Role::entrant;
    ++report_.blank_rows;
    if (!in_body_) ++report_.head_records;
    return Role::blank;
  }
  if (!std::exchange(in_body_, true) && !report_.header) report_.width = record.cells();
  if (is_repeat) {
    report_.like({Finding::repeated_header, Ruling::skip, "skipped for repeating the header"})
        .add(line, row);
    return Role::repeat;
  }
  if (!options_.rules.skipped.has(line)) return Role::entrant;
  report_.like({Finding::left_out, Ruling::skip, "skipped, as when the list was committed"})
      .add(line, row);
  return Role::skipped;
}

// A caller who prints rows whole prints the head too.
Role RowReader::take_head_row(std::string_view row, size_t line) {
  if (line >= dialect_.first_line) ++report_.head_records;
  if (row.empty()) {
    ++report_.blank_rows;
  } else if (line >= dialect_.header_line && !report_.header) {
    report_.header = row;
    report_.header_line = line;
    report_.width = record.cells();
    first_heading_ = comparison_key(value_at(row, 0));
  } else if (!rows_stay_whole_) {
    const bool is_asked = options_.header_line || options_.header_rows;
    report_
        .like({report_.header ? Finding::header_row : Finding::title,
               is_asked ? Ruling::asked : Ruling::skip, "skipped as a part of the header"})
        .add(line, row);
  }
  if (report_.header) ++report_.header_rows;
  if (options_.header_rows) report_.width = std::max(report_.width, record.cells());
  return Role::head;
}

// Values are only folded here. The checks find a repeat that has invisible marks.
bool RowReader::repeats_header(std::string_view row) {
  if (!report_.header) return false;
  // A letter before more ASCII is the start of its key.
  const auto is_ascii = [&](size_t at) { return static_cast<int8_t>(row[at]) > ' '; };
  if (row.size() > 1 && is_ascii(0) && is_ascii(1) && (row[0] | 32) != (first_heading_[0] | 32))
    return false;
  key_.clear();
  append_key(value_at(row, 0), key_);
  return key_ == first_heading_ &&
         std::ranges::equal(values_of(row), values_of(*report_.header), {}, folded, folded);
}

void RowReader::require_whole_head() const {
  if (report_.head_records < dialect_.head_rows)
    throw UsageError("there are fewer rows than --header-rows names");
  if (report_.has_kept_rows && dialect_.header_line != 0 && !report_.header)
    throw UsageError("the list ends before the line that --header-line names");
}

void RowReader::admit() {
  if (record.cells() <= report_.width || !in_body_) return;
  const size_t width = width_of(record.row());
  if (width <= report_.width) return;
  const bool reads_columns = !options_.columns().empty();
  if (!report_.header && !reads_columns) {
    report_.width = width;
  } else if (reads_columns || !rows_stay_whole_) {
    throw error_on_line(
        record.line(),
        "the row has " + counted(width, "value") + ", and the first has " +
            std::to_string(report_.width) +
            "; put quotes around a value that holds the separator, or give --separator");
  } else if (!kept_.has(record.line())) {
    report_
        .like({Finding::shifted_values, Ruling::doubt,
               quote_row(record.row()) + " looks like a row with more values than the header"})
        .add(record.line());
  }
}

}  // namespace fairdice
