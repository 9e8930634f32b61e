#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "client/cli/arguments/list_arguments.hpp"
#include "client/cli/commands/commands.hpp"
#include "client/cli/output/number_rows.hpp"
#include "client/games/line_sample.hpp"
#include "proto/os/atomic_file.hpp"
#include "proto/os/huge_pages.hpp"
#include "proto/sampling/deck.hpp"

namespace fairdice {
namespace {

// Empty for a range such as 5-4, which shuf takes for no lines.
std::optional<IntegerRange> parse_input_range(std::string_view text) {
  const size_t dash = text.find('-');
  if (dash == 0 || dash == std::string_view::npos) {
    throw UsageError(quote(text) + " is not a range; write it like 1-100");
  }
  const std::string_view lo = text.substr(0, dash);
  const std::string_view hi = text.substr(dash + 1);
  if (Integer{parse_count(lo, "LO")} == Integer{parse_count(hi, "HI")} + 1) return std::nullopt;
  return parse_range(lo, hi);
}

// Each line misses the cache twice, for its place and for its text, so both are asked for early.
void write_lines(Output& out, const Lines& lines, std::span<const uint64_t> indices) {
  constexpr size_t ahead = 24;
  for (size_t i = 0; i < indices.size() + (2 * ahead); ++i) {
    if (i < indices.size()) __builtin_prefetch(&lines.starts[indices[i]]);
    if (i - ahead < indices.size()) __builtin_prefetch(lines[indices[i - ahead]].data());
    if (i >= 2 * ahead) out.write(lines[indices[i - (2 * ahead)]]);
  }
}

// The roller runs carry. Under fdr, above all, the same bits must give the same lines as ever.
bool may_roll_here(Client& client) {
  return nlohmann::json::parse(client.status()).at("method") == "carry";
}

// As Client::sample_each. The rolls fill the time that a large deck would wait for memory.
template <class Sink>
void roll_sample(Client& client, uint64_t max, uint64_t count, Sink& sink) {
  Roller roller(client);
  Deck deck(max, count, advise_huge_pages);
  for (std::array<uint64_t, 512> batch{}; count > 0;) {
    const auto items = std::span(batch).first(std::min<uint64_t>(count, batch.size()));
    deck.roll_and_deal(items, [&](uint64_t n) { return roller.uniform(n); });
    sink(items);
    count -= items.size();
  }
}

class ShuffleCommand final : public Command {
 public:
  Usage usage() override {
    return {"shuffle", "Lines in a random order, in place of shuf",
            "fairdice shuffle -n 5 names.txt",
            with_file_arguments(
                table_,
                {{"FILE", &operands_, "The input (default: standard input); with -e, the lines"},
                 {"-e,--echo", &echo_, "The arguments are the lines"},
                 {"-i,--input-range", &range_, "The numbers LO to HI are the lines", "LO-HI"},
                 {"-n,--head-count", &counts_, "Print at most this many", "COUNT"},
                 {"-o,--output", &output_, "Replace this file, all at once", "FILE"},
                 {"-r,--repeat", &repeat_, "Lines can come again; without -n, for ever"},
                 {"-z,--zero-terminated", &zero_, "Lines end in a zero byte"},
                 {"--random-source", &random_source_, "The same as --source replay:FILE", "FILE"},
                 {"--csv", &csv_, "Shuffle the records of a table under its header"},
                 {"--drop", &columns_.drop, "Leave this column out; repeatable", "COL"},
                 {"--renumber", &columns_.renumber, "Number this column anew, from 1; repeatable",
                  "COL"},
                 {"--allow-rising", &columns_.allow_rising, "This column may show the old order",
                  "COL"}})};
  }

  void run(Session& session) override {
    check_arguments(session.options);
    const LineFormat format{zero_ ? '\0' : '\n', csv_, session.options.json, table_, columns_};
    const std::optional<IntegerRange> range = range_ ? parse_input_range(*range_) : std::nullopt;
    if (range && !repeat_ && !limit_ && range->max_offset >= UINT32_MAX) {
      throw UsageError("a whole shuffle is limited to 4294967295 numbers; take fewer with -n");
    }
    std::optional<AtomicFile> file;
    std::optional<Output> file_out;
    if (output_) file_out.emplace(file.emplace(*output_).fd());
    Output& out = output_ ? *file_out : session.out;

    if (range) {
      NumberRows rows(out, session.options.json, *range, std::nullopt, format.end);
      draw(session, range->max_offset, rows);
      rows.finish();
    } else {
      shuffle_lines(session, out, read(session, format));
    }
    out.flush();
    if (file) file->commit();
  }

 private:
  void check_arguments(CommonOptions& common) {
    if (echo_ && range_) throw UsageError("-e and -i both give the lines; choose one");
    if (csv_ && (echo_ || range_ || zero_)) throw UsageError("--csv cannot go with -e, -i or -z");
    if (!csv_ && (table_ != ListOptions{} || columns_ != ColumnChoice{}))
      throw UsageError("the options of a table need --csv");
    if (const size_t files = range_ ? 0 : 1; !echo_ && operands_.size() > files) {
      throw UsageError("extra operand " + quote(operands_[files]) +
                       "; to shuffle the arguments, use -e");
    }
    for (const std::string& count : counts_) {
      const bool beyond_any_input = all_digits(count) && count.size() >= 20 && count[0] != '0';
      limit_ = std::min(limit_.value_or(UINT64_MAX),
                        beyond_any_input ? UINT64_MAX : parse_count(count, "COUNT"));
    }
    if (limit_ == UINT64_MAX) limit_.reset();
    if (random_source_ && common.source)
      throw UsageError("choose one of --random-source and --source");
    if (random_source_) common.source = "replay:" + *random_source_;
  }

  Lines read(Session& session, const LineFormat& format) const {
    if (echo_ || range_ || (limit_ == 0 && !csv_))
      return lines_from(echo_ ? operands_ : std::vector<std::string>{}, format);
    const std::string path = operands_.empty() ? "-" : operands_[0];
    if (!limit_ || repeat_) return read_lines(path, format, session.progress);
    std::optional<Roller> roller;
    const auto roller_if_allowed = [&]() -> Roll {
      if (!may_roll_here(session.client())) return nullptr;
      return [&dice = roller.emplace(session.client())](uint64_t n) { return dice.uniform(n); };
    };
    return read_sample(path, format, *limit_, session.draws, roller_if_allowed, session.progress);
  }

  void shuffle_lines(Session& session, Output& out, Lines lines) const {
    report(lines.report, lines.report.told(true).erase(0, 2), table_.quiet, session);
    out.warnings = session.out.warnings;
    if (lines.size() == 0 && repeat_ && limit_ != 0)
      throw UsageError("there are no lines to repeat");
    const auto as_json = [&](std::string_view line) {
      line.remove_suffix(std::min<size_t>(line.size(), csv_ && line.ends_with("\r\n") ? 2 : 1));
      return json_string(line);
    };
    std::optional<JsonResults> json;
    if (session.options.json) {
      json.emplace(out, csv_ ? R"("header":)" + as_json(lines.head) + ',' : "");
    } else {
      out.write(lines.head);
    }
    uint64_t number = 0;
    const auto write = [&](std::span<const uint64_t> indices) {
      if (!json && !lines.columns.changes_rows()) return write_lines(out, lines, indices);
      for (const uint64_t index : indices) {
        const std::string_view line = lines.columns.edit(lines[index], ++number);
        json ? json->add(as_json(line)) : out.write(line);
      }
    };
    if (lines.size() > 0) draw(session, lines.size() - 1, write);
    if (json) json->finish();
  }

  template <class Sink>
  void draw(Session& session, uint64_t max, Sink& sink) const {
    uint64_t count = limit_.value_or(UINT64_MAX);
    if (!repeat_ && count > max) count = max + 1;
    const auto counting = session.progress.drawing(count == UINT64_MAX ? 0 : count, sink);
    if (repeat_) return session.client().uniform_each(max, count, counting);
    // Lines, and a sparse deck, keep this core busy enough without the rolls.
    if (range_ && count >= 1'000'000 && count > max / 8 && may_roll_here(session.client()))
      return roll_sample(session.client(), max, count, counting);
    session.client().sample_each(max, count, 1, counting);
  }

  std::vector<std::string> operands_;
  std::vector<std::string> counts_;
  std::optional<std::string> range_;
  std::optional<std::string> output_;
  std::optional<std::string> random_source_;
  bool echo_ = false;
  bool repeat_ = false;
  bool zero_ = false;
  bool csv_ = false;
  ListOptions table_;
  ColumnChoice columns_;
  std::optional<uint64_t> limit_;  // the least -n
};

}  // namespace

std::unique_ptr<Command> shuffle_command() { return std::make_unique<ShuffleCommand>(); }

}  // namespace fairdice
