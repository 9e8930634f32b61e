#include "client/lists/entrants/entrants.hpp"

#include <algorithm>
#include <array>

#include "client/lists/entrants/weights.hpp"
#include "client/lists/formats/csv.hpp"
#include "client/lists/text/key_index.hpp"
#include "client/words/text.hpp"
#include "proto/wire/limits.hpp"

namespace fairdice {
namespace {

// What tells one entrant from another.
void make_key(const Entrants& list, std::string_view row, const ListOptions& options,
              std::string& key) {
  if (!list.unique_column) return make_row_key(row, key);
  key.clear();
  (options.rules.ignores_marks ? append_key : append_folded)(value_at(row, *list.unique_column),
                                                             key);
}

std::string way_to_allow(const ListOptions& options) {
  return options.for_plan ? "correct it, or put allow_unmatched = true in the plan"
                          : "correct it, or give --allow-unmatched";
}

// For each row of the table.
std::vector<bool> find_unmet(Entrants& list, const ColumnUses& uses, const ListOptions& options) {
  std::vector<bool> unmet(list.table.size());
  for (const auto& [column, use] : uses) {
    if (use.wanted.empty()) continue;
    const ColumnValues values(list.table, column, use.several);
    const std::vector<bool> matches = values.matching(use.wanted);
    for (size_t row = 0; row < unmet.size(); ++row)
      unmet[row] = unmet[row] || !matches[values.cell_of_row[row]];
    for (const std::string& condition : options.where) {
      const size_t sign = condition.find('=');
      if (!options.allow_unmatched && find_column(list, condition.substr(0, sign)) == column &&
          !values.by_key.contains(comparison_key(condition.substr(sign + 1)))) {
        list.findings.push_back({Finding::unmatched, Ruling::warn,
                                 "--where " + quote(condition) + " matches nobody",
                                 way_to_allow(options)});
      }
    }
  }
  return unmet;
}

// Likewise.
std::vector<bool> find_excluded(Entrants& list, const std::vector<Exclusions>& files,
                                const ListOptions& options) {
  std::vector<bool> excluded(list.table.size());
  std::unordered_map<std::string, bool> matched;
  for (const Exclusions& file : files) {
    for (const Exclusions::Value& value : file.values) matched[row_key(value.text)] = false;
  }
  std::string key;
  for (size_t row = 0; row < excluded.size() && !matched.empty(); ++row) {
    make_key(list, list.table[row], options, key);
    if (const auto found = matched.find(key); found != matched.end())
      excluded[row] = found->second = true;
  }
  for (const Exclusions& file : files) {
    std::map<size_t, std::string_view> strangers;
    for (const auto& [text, line] : file.values) strangers.emplace(line, text);
    for (const auto& [text, line] : file.values) {
      if (matched[row_key(text)]) strangers.erase(line);
    }
    if (strangers.empty() || options.allow_unmatched) continue;
    const auto& [line, text] = *strangers.begin();
    list.findings.push_back({Finding::unmatched, Ruling::warn,
                             file.name + ", " + on_line(line, quote_row(text)) + " matches nobody" +
                                 and_more(strangers.size()) +
                                 (list.width > 1 && !list.unique_column
                                      ? "; whole rows are compared, unless --unique names a column"
                                      : ""),
                             way_to_allow(options)});
  }
  return excluded;
}

class Selector {
 public:
  Selector(Entrants& list, const ListOptions& options)
      : list_(list),
        options_(options),
        weights_(list.separator, options),
        seen_(list.table.size()) {}

  // Each row is announced fewer than `ahead` rows before it is taken.
  static constexpr size_t ahead = 16;
  void announce(uint32_t index) {
    auto& [key, hash] = keys_[index % ahead];
    make_key(list_, list_.table[index], options_, key);
    hash = seen_.expect(key);
  }

  // Returns whether the row is a new entrant.
  bool take(uint32_t index) {
    const std::string_view row = list_.table[index];
    const size_t line = list_.table.lines[index];
    const auto& [key, hash] = keys_[index % ahead];
    if (list_.unique_column && key.empty()) {
      throw error_on_line(line, std::string(options_.for_plan ? "the id" : "the --unique column") +
                                    " is empty; fill it in, or remove the row");
    }
    const size_t first =
        seen_.add(key, hash, list_.size(), [&](size_t entrant) -> const std::string& {
          make_key(list_, list_.row(entrant), options_, other_key_);
          return other_key_;
        });
    if (first != list_.size()) duplicates_.add(line);
    const bool stays = first == list_.size() || !list_.unique_column;
    if ((list_.weight_column || options_.sum) && (stays || !options_.keep_last)) {
      const Weight weight = list_.weight_column
                                ? weights_.read(value_at(row, *list_.weight_column), line)
                                : Weight{1};
      if (stays && list_.size() == max_weights)
        throw UsageError("the list passes the limit of " + counted(max_weights, "entrant"));
      if (stays || options_.sum || options_.for_plan)
        weights_.add(weight, stays ? list_.size() : options_.sum ? first : WeightColumn::nobody);
      if (!stays && weight.digits > 0 && !options_.sum && !options_.keep_first) {
        list_
            .like({Finding::lost_weight, Ruling::warn,
                   "--unique drops this row, and its weight with it",
                   "give --sum to add up each entrant's weights, or --keep-first to count the "
                   "first alone"})
            .add(line);
      }
    }
    stays ? list_.chosen.push_back(index) : void(list_.repeats.emplace_back(index, first));
    return stays;
  }

  void finish() {
    list_.notes += "; " + counted(duplicates_.count, "duplicate");
    if (duplicates_.count > 0) {
      list_.notes += !list_.unique_column ? " kept, each with its own chance"
                     : options_.sum       ? " merged, with the weights added up"
                     : options_.keep_last ? " merged, with the last row alone counting"
                     : options_.for_plan  ? " merged, with the first row alone counting"
                                          : " dropped";
      list_.notes += (options_.keep_last ? " (one is dropped on line " : " (first on line ") +
                     std::to_string(duplicates_.first_line()) + ')';
    }
    if (list_.weight_column || options_.sum) list_.weights = weights_.finish(list_.notes);
    list_.has_plain_weights = weights_.is_plain;
    list_.possible_winners =
        list_.size() - static_cast<size_t>(std::ranges::count(list_.weights, 0));
    if (!list_.weight_column || !options_.sum) return;
    for (const auto& [index, entrant] : list_.repeats) {
      const std::string_view row = list_.table[list_.chosen[entrant]];
      const std::string_view old = value_at(row, *list_.weight_column);
      if (const auto [sum, is_new] = list_.sums.try_emplace(entrant, row); is_new) {
        sum->second.replace(static_cast<size_t>(old.data() - row.data()), old.size(),
                            weights_.text_of(list_.weights[entrant]));
      }
    }
  }

 private:
  Entrants& list_;
  const ListOptions& options_;
  WeightColumn weights_;
  KeyIndex seen_;
  std::array<std::pair<std::string, uint32_t>, ahead> keys_;
  std::string other_key_;
  Finding duplicates_;
};

}  // namespace

void select_entrants(Entrants& list, const ColumnUses& uses, const std::vector<Exclusions>& files,
                     const ListOptions& options, Meter& progress) try {
  const std::vector<bool> unmet = find_unmet(list, uses, options);
  const std::vector<bool> excluded = find_excluded(list, files, options);
  Finding by_where{Finding::left_out, Ruling::asked, "left out by --where"};
  Finding by_exclude{Finding::left_out, Ruling::asked, "left out by --exclude"};
  Selector selector(list, options);
  progress.begin("comparing the rows", list.table.size());
  const size_t count = list.table.size();
  const auto row_at = [&](size_t step) {
    return static_cast<uint32_t>(options.keep_last ? count - 1 - step : step);
  };
  list.chosen.reserve(count);
  for (size_t step = 0, announced = 0; step < count; ++step, progress.advance(1)) {
    for (; announced < std::min(count, step + Selector::ahead); ++announced)
      if (!unmet[row_at(announced)]) selector.announce(row_at(announced));
    const uint32_t row = row_at(step);
    if (unmet[row] || (excluded[row] && !options.for_plan)) {
      (unmet[row] ? by_where : by_exclude).add(list.table.lines[row]);
    } else if (selector.take(row) && excluded[row]) {
      list.excluded.push_back(static_cast<uint32_t>(list.size() - 1));
    }
  }
  for (const Finding* rows : {&by_where, &by_exclude}) {
    if (rows->count > 0) list.notes += "; " + rows->message();
  }
  selector.finish();
  if (list.size() == 0 && !options.may_be_empty)
    throw UsageError("no entrant is left" + list.told(true));
} catch (const UsageError& error) {
  // A row that is in doubt may be the cause.
  std::string message = error.what();
  for (const std::string& warning : list.warnings()) message += ". Also, " + warning;
  throw UsageError(message);
}

std::string Entrants::summary(const std::optional<std::string>& headline) const {
  const size_t hopeless = size() - possible_winners;
  return headline.value_or(counted(size(), "entrant")) +
         (hopeless > 0 ? " (" + std::to_string(hopeless) + " with a weight of 0)" : "") +
         (header ? "; header " + quote_row(*header) : "; no header") + "; " +
         counted(blank_rows, "blank row") + " skipped" + told(true) + origin;
}

void require_winners(const Entrants& list, uint64_t count, bool replace) {
  if (list.possible_winners == 0) throw UsageError("every weight is 0, so nobody can win");
  if (count > list.possible_winners && !replace) {
    throw UsageError("cannot pick " + std::to_string(count) + ": only " +
                     counted(list.possible_winners, "entrant") +
                     " can win; lower -n, or allow repeats with --replace");
  }
}

}  // namespace fairdice
