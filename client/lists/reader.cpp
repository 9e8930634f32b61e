#include "client/lists/reader.hpp"

#include <algorithm>

#include "client/lists/formats/formats.hpp"
#include "client/lists/table_reader.hpp"
#include "client/lists/text/decoding.hpp"
#include "client/lists/text/input.hpp"
#include "client/words/text.hpp"

namespace fairdice {
namespace {

// A sheet read with --lines has no header, and a list that was saved anew as JSON has its own.
ListOptions as_format_has_it(ListOptions options, const ListSource& source, bool is_json) {
  options.no_header |= source.is_converted && options.lines && !options.header_given();
  if (is_json && options.rules.json && !options.header_line && !options.separator)
    options.no_header = !(options.header = source.has_header);
  return options;
}

void read_rows(Entrants& list, SavedList& saved, const ListOptions& given, Meter& progress) {
  const ListSource source = turn_into_text(saved, given, list, progress);
  const ListOptions options = as_format_has_it(given, source, list.is_json);
  const LineSet kept(options.keep, "--keep-lines");
  PackedRows& table = list.table;
  table.text = std::move(saved.bytes);
  table.starts.reserve(table.text.size() / 16);  // a guess, which costs no memory until it is used
  table.lines.reserve(table.text.size() / 16);
  list.origin = source.origin;
  TableReader reader(table.text, source, options, list);
  Finding short_rows{.what = "kept with values missing"};
  progress.begin("checking the list", table.text.size());
  for (std::string_view rest = table.text; !rest.empty() && !reader.is_done();) {
    const size_t size = reader.read(rest);
    rest.remove_prefix(size);
    progress.advance(size);
    if (reader.role < Role::waiting) continue;
    const RecordReader& record = reader.record;
    if (record.cells() < list.width && list.header && record.cells() < width_of(*list.header)) {
      short_rows.add(record.line());
      if (!kept.has(record.line())) list.short_rows.add(record.line(), record.line());
    }
    table.put(record.row(), record.line());
  }
  table.erase(reader.finish());
  table.text.resize(table.starts.back());
  if (const size_t last = options.window().last; last != SIZE_MAX)
    list.notes += "; nothing read after line " + std::to_string(last);
  if (short_rows.count > 0) list.notes += "; " + short_rows.message();
  if (table.size() == 0 && !options.may_be_empty) {
    throw UsageError(list.header
                         ? "there are no entrants under the header " + quote_row(*list.header)
                         : "there are no entrants");
  }
}

ColumnUses find_uses(Entrants& list, const ListOptions& options) {
  ColumnUses uses;
  const auto column = [&](const std::string& name) {
    // A layout has numbers alone, whatever the headings are.
    const uint64_t number = !options.rules.asks && all_digits(name) ? parse_count(name, "COL") : 0;
    const size_t index = number >= 1 && number <= list.width ? number - 1 : find_column(list, name);
    uses.try_emplace(index, ColumnUse{name});
    return index;
  };
  if (options.weight) uses[*(list.weight_column = column(*options.weight))].weighs = true;
  if (options.unique) uses[*(list.unique_column = column(*options.unique))].identifies = true;
  if (options.print) uses[*(list.print_column = column(*options.print))].is_shown = true;
  if (options.cards) uses[column(*options.cards)].weighs = true;
  if (list.width == 1 && !list.in_cells.empty()) uses[column("1")].is_shown = true;
  for (const std::string& name : options.several) uses[column(name)].several = true;
  for (const std::string& name : options.exact) uses[column(name)].exact = true;
  for (const std::string& condition : options.where) {
    const size_t sign = condition.find('=');
    uses[column(condition.substr(0, sign))].wanted.insert(
        comparison_key(condition.substr(sign + 1)));
  }
  return uses;
}

// The other ways to treat the rows that the checks found. An earlier release may have ruled
// otherwise on each of a few totals, or on all the rows of a finding.
std::vector<ListOptions> other_rulings(ListOptions options, const ListReport& found) {
  std::vector<LineSet> choices(1);
  const auto vary = [&](const LineSet& more, bool is_sure) {
    is_sure |= choices.size() >= 32;  // each choice costs a whole reading
    if (!is_sure) std::ranges::copy(std::vector(choices), std::back_inserter(choices));
    for (LineSet& lines : std::span(choices).first(choices.size() / (is_sure ? 1 : 2)))
      lines.add(more);
  };
  for (const Finding& finding : found.findings) {
    if (finding.kind < Finding::left_out ||
        (finding.ruling != Ruling::skip && finding.ruling != Ruling::doubt))
      continue;
    if (finding.kind != Finding::total || finding.count > 3) {
      vary(finding.lines, finding.ruling == Ruling::skip && finding.kind != Finding::total);
      continue;
    }
    for (const auto& [from, to] : finding.lines.ranges) {
      for (size_t line = from; line <= to; ++line) vary(LineSet(std::to_string(line), ""), false);
    }
  }
  if (!choices.back().empty()) choices.emplace_back();
  std::erase(choices, found.skipped_lines());
  std::vector<ListOptions> others;
  options.rules.checks = false;
  for (LineSet& lines : choices) others.emplace_back(options).rules.skipped = std::move(lines);
  return others;
}

}  // namespace

SavedList load_list(const std::string& path, const ListOptions& options, Meter& progress) {
  options.check();
  if (path == "-" && std::ranges::count(options.exclude, "-") > 0)
    throw UsageError("the list and --exclude cannot both come from standard input");
  Input input(path, progress);
  SavedList saved{path, input.name(), {}};
  input.read_more(saved.bytes);
  const bool is_text = !is_workbook(saved.bytes);
  if (is_text) naming(saved.name, [&] { refuse_binary(saved.bytes, options.encoding); });
  input.reserve_for_all(saved.bytes);
  const size_t start = saved.bytes.find_first_not_of(" \t\r\n\xEF\xBB\xBF\xFF\xFE");
  const bool may_be_json = start != std::string::npos && saved.bytes[start] == '[';
  const bool is_table = is_text && !may_be_json && options.is_table(path);
  while (input.read_more(saved.bytes)) {
    // UTF-32 takes four bytes for one. Parsing applies the exact limit.
    const std::string_view tail =
        std::string_view(saved.bytes)
            .substr(saved.bytes.size() - std::min(saved.bytes.size(), 5 * max_row_size));
    if (is_table && tail.size() == 5 * max_row_size &&
        tail.find_last_of("\r\n") == std::string_view::npos) {
      const auto lines = static_cast<size_t>(std::ranges::count(saved.bytes, '\n'));
      naming(saved.name, [&] { throw row_too_long(lines + 1); });
    }
  }
  return saved;
}

Entrants read_table(SavedList saved, const ListOptions& options, Meter& progress) {
  Entrants list;
  list.name = saved.name;
  naming(list.name, [&] { read_rows(list, saved, options, progress); });
  return list;
}

Entrants choose_entrants(Entrants list, const ListOptions& options, Meter& progress) {
  if (list.table.size() == 0) return list;
  naming(list.name, [&] {
    const ColumnUses uses = find_uses(list, options);
    if (options.rules.checks) check_values(list.table, list.short_rows, uses, options, list);
    std::vector<Exclusions> files;
    files.reserve(options.exclude.size());
    for (const std::string& path : options.exclude)
      files.push_back(read_exclusions(path, list, progress));
    select_entrants(list, uses, files, options, progress);
  });
  Finding unprinted{.what = "kept with nothing to print"};
  for (size_t entrant = 0; list.print_column && entrant < list.size(); ++entrant) {
    if (value_at(list.row(entrant), *list.print_column).empty()) unprinted.add(list.line(entrant));
  }
  if (unprinted.count > 0) list.notes += "; " + unprinted.message();
  return list;
}

Entrants parse_entrants(SavedList saved, const ListOptions& options, Meter& progress) {
  Entrants list =
      choose_entrants(read_table(std::move(saved), options, progress), options, progress);
  naming(list.name, [&] { refuse_warnings_if(options.strict, list); });
  return list;
}

bool find_reading(const SavedList& saved, std::vector<ListOptions> readings, Meter& progress,
                  const std::function<bool(Entrants table, const ListOptions&)>& is_right) {
  std::optional<std::string> refusal;
  bool was_read = false;
  for (size_t index = 0; index < readings.size(); ++index) {
    const ListOptions options = readings[index];
    try {
      Entrants table = read_table(saved, options, progress);
      if (options.rules.checks) {
        const std::vector<ListOptions> others = other_rulings(options, table);
        readings.insert(readings.begin() + static_cast<ptrdiff_t>(index) + 1, others.begin(),
                        others.end());
      }
      if (is_right(std::move(table), options)) return true;
      was_read = true;
    } catch (const UsageError& error) {
      if (!refusal) refusal = error.what();
    }
  }
  return was_read || !refusal ? false : throw NotAList(*refusal);
}

}  // namespace fairdice
