#include "client/lists/checks/row.hpp"

#include <algorithm>
#include <charconv>
#include <string>

#include "client/lists/checks/vocabulary.hpp"
#include "client/words/text.hpp"

namespace fairdice {
namespace {

bool is_figure(char c) { return c >= '0' && c <= '9'; }

// The first byte of a letter. Signs of currencies, and spaces, start with 0xC2 or 0xE2.
bool starts_letter(char c) {
  const auto byte = static_cast<uint8_t>(c);
  return ((byte | 32) >= 'a' && (byte | 32) <= 'z') || (byte > 0xC2 && byte != 0xE2);
}

std::optional<double> double_of(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc{} && end == text.end() ? std::optional(value) : std::nullopt;
}

}  // namespace

ValueKind kind_of(std::string_view value) {
  if (value.empty()) return ValueKind::empty;
  if (has_email_address(value)) return ValueKind::address;
  size_t letters = 0;
  for (const char c : value) {
    if (starts_letter(c) && ++letters > 3) return ValueKind::text;
  }
  if (std::ranges::none_of(value, is_figure)) return ValueKind::text;
  const bool has_currency = value.starts_with("R$") || value.starts_with("kr") ||
                            (letters == 3 && value.size() > 4 && value[3] == ' ' &&
                             value[2] <= 'Z' && !value.starts_with("SUM"));
  return !starts_letter(value[0]) || has_currency ? ValueKind::number : ValueKind::text;
}

bool stands_for_nothing(std::string_view value) {
  const std::string key = comparison_key(value);
  return is_term(Term::missing, key) ||
         (words_of(key).empty() && std::ranges::none_of(key, is_figure));
}

bool says_none(std::string_view key) {
  const bool denies = (key.starts_with("no ") || key.starts_with("not ")) &&
                      words_of(key).size() == 2 && std::ranges::none_of(key, is_figure);
  return denies || key == "0" || is_term(Term::no, key) || stands_for_nothing(key);
}

std::optional<Amount> amount_of(std::string_view value) {
  const char* const first = std::ranges::find_if(value, is_figure);
  if (first == value.end()) return std::nullopt;
  const std::string_view before(value.begin(), first);
  const std::string_view core(first, std::find_if(value.rbegin(), value.rend(), is_figure).base());
  std::string digits = before.find('-') == std::string_view::npos ? "" : "-";
  if (before == "." || before == ",") digits += "0.";
  for (const char c : core) {
    if (c == '/' || c == ':') return std::nullopt;
    if (c > ' ' && c < 0x7F && c != '\'') digits += c == ',' ? '.' : c;
  }
  // Only the last mark can be the decimal one, and it is not if it comes twice.
  const size_t last = digits.rfind('.');
  const size_t mark = core.find_last_of(".,");
  const bool once = mark == std::string_view::npos || core.find(core[mark]) == mark;
  const bool may_group = last != std::string::npos && last + 4 == digits.size() && core[0] != '0';
  if (!once && !may_group) return std::nullopt;
  const bool is_sole = digits.find('.') == last;
  while (digits.find('.') != digits.rfind('.')) digits.erase(digits.find('.'), 1);
  const std::optional<double> decimal = double_of(digits);
  if (!decimal) return std::nullopt;
  if (!once) return Amount{*decimal * 1000, *decimal * 1000};
  return Amount{may_group && is_sole ? *decimal * 1000 : *decimal, *decimal};
}

[[gnu::flatten]] void CheckedRow::assign(std::string_view row) {
  text = row;
  values.clear();
  counts = {};
  for (size_t end = 0; end != std::string_view::npos && values.size() < checked_columns;
       row.remove_prefix(end + 1)) {
    end = row.find('\0');
    RowValue& value = values.emplace_back();
    value.text = trimmed(row.substr(0, end));
    uint64_t whole = 0;
    const char* const stop = std::from_chars(value.text.begin(), value.text.end(), whole).ptr;
    if (stop == value.text.end() && !value.text.empty()) {
      value.kind = ValueKind::number;
      value.amount = Amount{static_cast<double>(whole), static_cast<double>(whole)};
    } else {
      value.kind = kind_of(value.text);
      if (value.kind == ValueKind::number) value.amount = amount_of(value.text);
    }
    ++counts.at(static_cast<size_t>(value.kind));
  }
}

}  // namespace fairdice
