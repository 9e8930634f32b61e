#include <gmock/gmock.h>

#include "client/games/drand.hpp"
#include "client/games/plans/result_rows.hpp"
#include "proto/records/drand.hpp"
#include "tests/support/files.hpp"

namespace fairdice {
namespace {

constexpr const char* pupils =
    "email,name,grade,sibling,tickets\n"
    "a@example.org,Ada,1,yes,2\n"
    "b@example.org,=Bo,K,no,1\n"
    "c@example.org,Cy,k,YES,0\n"
    "d@example.org,Di,1,no,1\n";
constexpr const char* by_email = "id = 'email'\n";
constexpr const char* one_prize = "[[stage]]\nname = 'Prize'\nplaces = 1\n";

Enrolment enrolled(const std::string& plan, const std::string& list = pupils,
                   const std::string& other = "", const std::string& name = "list.csv") {
  const TempDir folder;
  folder.write("other.csv", other);
  Meter progress;
  const PlanFile file(plan, folder / "plan.toml");
  const ListOptions options = options_for(file, {});
  return {file, read_table({name, name, list}, options, progress), options, progress};
}

// When every roll takes the first in the list.
std::string first_come(const Enrolment& enrolment) {
  std::string csv;
  const PlanData& plan = enrolment.draft.data;
  write_results(plan, {plan.book, plan.roster, [](uint64_t) { return uint64_t{0}; }},
                ResultRows(enrolment), [&](std::string_view piece) { csv += piece; });
  return csv;
}

void expect_plan_refusal(const std::string& plan, const std::string& cause,
                         const std::string& list = pupils, const std::string& other = "") {
  EXPECT_THAT([&] { enrolled(plan, list, other); },
              testing::ThrowsMessage<UsageError>(testing::HasSubstr(cause)))
      << plan;
}

TEST(PlanFile, GivesAStageForEachValueWithItsTiersAndLeavesOutWhoCannotWin) {
  const Enrolment enrolment = enrolled(R"(id = "EMAIL"
      weight = "tickets"
      exclude = ["other.csv"]
      [[stage]]
      name = "Seats"
      each = "grade"
      places = { 1 = 1, k = 2 }
      reserves = "all"
      priority = [{ sibling = "No" }])",
                                       pupils + std::string("e@example.org,Eve,1,no,1\n"),
                                       "email\nE@example.org\nx@example.org\n");
  EXPECT_EQ(first_come(enrolment),
            "stage,outcome,position,email,name,grade,sibling,tickets\n"
            "Seats: 1,place,1,d@example.org,Di,1,no,1\n"
            "Seats: 1,reserve,1,a@example.org,Ada,1,yes,2\n"
            "Seats: K,place,1,b@example.org,'=Bo,K,no,1\n");
  EXPECT_THAT(enrolment.list.excluded, testing::ElementsAre(4));
  EXPECT_THAT(enrolment.list.warnings(),
              testing::ElementsAre(testing::HasSubstr("line 3: 'x@example.org' matches nobody")));
}

TEST(PlanFile, TheLastRowOfAnIdCanStandAndNeedsNoNewFormat) {
  const Enrolment enrolment = enrolled(
      "id = 'id'\nweight = 'n'\nrepeats = 'last'\n[[stage]]\nname = 'P'\nplaces = 'all'\nmost = "
      "'points'",
      "id,n,points\nann,,many\nbob,2,9\nAnn,3,1\nANN,4,10\ncy,1,9.5\n");
  EXPECT_EQ(first_come(enrolment),
            "stage,outcome,position,id,n,points\nP,place,1,ANN,4,10\nP,place,2,cy,1,9.5\nP,place,3,"
            "bob,2,9\n");
  EXPECT_THAT(enrolment.draft.data.book.stages[0].priority,
              testing::ElementsAre("points = 10", "points = 9.5", "points = 9"));
  EXPECT_EQ(enrolment.draft.data.book.version, 2U);
}

TEST(PlanFile, RefusesPartiesSizesChoicesAndLimitsThatCannotWorkWithTheirLine) {
  const std::string list = "id,a,b,n,half,kin,none\nann,X,Y,1,1,F,n/a\nbob,Y,,2,0.5,F,n/a\n";
  const std::string single = "id = 'id'\nranking = 'single'\n";
  const std::string stage = "[[stage]]\nname = 'S'\n";
  const std::string ranked = stage + "choices = ['a', 'b']\nplaces = 1\n";
  const std::string limit = "[[limit]]\nname = 'L'\n";
  for (const auto& [plan, cause] : std::map<std::string, std::string>{
           {"id = 'id'\nsize = 'n'\n" + ranked, "line 2: size needs ranking = \"single\""},
           {"id = 'id'\n" + ranked, "line 4: choices needs ranking"},
           {"id = 'id'\ntogether = 'kin'\n" + std::string(one_prize),
            "line 2: together needs ranking"},
           {"id = 'id'\n" + (one_prize + limit) + "places = 1", "line 6: a limit needs ranking"},
           {single + "together = 'kin'\n" + ranked, "line 6: choices cannot go with together"},
           {single + ranked + "each = 'a'", "line 5: choices takes the place of 'each'"},
           {single + ranked + "most = 'n'\npriority = [{ a = 'X' }]",
            "line 7: most takes the place of 'priority'"},
           {single + stage + "choices = ['a', 'b']\nplaces = { X = 1 }",
            "line 6: there is no number of places for 'Y', on line 2"},
           {single + stage + "choices = []\nplaces = 1", "line 5: choices is an empty list"},
           {single + "several = ['a']\n" + ranked, "line 6: 'choices' takes one value in a cell"},
           {single + ranked + "most = 'a'", "line 2: the number 'X' is not a plain number"},
           {single + ranked + "most = 'id'", "would publish the ids"},
           {single + "size = 'half'\n" + ranked, "not '0.5', on line 3"},
           {single + "weight = 'n'\ntogether = 'kin'\n" + one_prize,
            "line 3: 'F' makes this row a party with line 2, which has another weight"},
           {single + "together = 'none'\n" + one_prize, "does not look like a party's name"},
           {single + stage + "choices = ['a', 'none']\nplaces = 1",
            "line 5: 'n/a', on line 2 of the list, would be a stage"},
           {single + ranked + limit + "places = '10%'",
            "line 9: places of a limit must be a whole"},
           {single + "if_no_room = 'wait'\n" + ranked, "line 3: if_no_room must be one of"},
           {single + "about = ' '\n" + ranked, "line 3: about is empty"},
           {single + ranked + limit + "places = { Z = 1 }",
            "line 9: no stage of this limit has the value 'Z'"},
           {single + ranked + limit + "places = 1\nstages = ['T']",
            "line 10: the plan has no stage named 'T'"},
           {single + ranked + limit + "places = 1\n" + limit + "places = 2",
            "line 11: two limits are named 'L'"}})
    expect_plan_refusal(plan, cause, list);

  const auto warnings = [&](const std::string& plan) {
    return enrolled(single + plan, list).warnings;
  };
  EXPECT_THAT(warnings("together = 'none'\nexact = ['none']\n" + stage + "each = 'a'\nplaces = 1"),
              testing::IsEmpty());
  EXPECT_THAT(warnings("size = 'n'\n" + ranked),
              testing::ElementsAre(testing::HasSubstr("line 3: this row is larger")));
  EXPECT_THAT(warnings("together = 'kin'\nstage = [{ name = 'A', places = 2, where = { a = 'X' } "
                       "}, { name = 'B', places = 2, where = { a = 'Y' } }]"),
              testing::ElementsAre(testing::HasSubstr("always passed over")));
  EXPECT_THAT(warnings("together = 'kin'\n" + stage + "places = 1"),
              testing::ElementsAre(testing::HasSubstr("line 3: this row's party is larger")));
  EXPECT_THAT(warnings("together = 'kin'\n" + stage + "places = 2"), testing::IsEmpty());
  EXPECT_THAT(warnings(stage + "choices = ['a', 'none']\nplaces = { X = 1, Y = 1, 'n/a' = 1 }"),
              testing::IsEmpty());
}

TEST(PlanFile, AsksAboutAPartyThatLooksLikeNoneOrLikeAnother) {
  const std::string plan =
      "id = 'id'\nranking = 'single'\ntogether = 'kin'\n[[stage]]\nname = 'S'\nplaces = 2";
  const auto list = [](const std::string& one, const std::string& other) {
    return "id,kin\nann," + one + "\nbob," + other + "\ncy,\n";
  };
  for (const char* filler : {"not applicable", "No sibling", "0"})
    expect_plan_refusal(plan, "does not look like a party's name", list(filler, filler));
  for (const char* other : {"Lee.", "Ｌｅｅ"})
    expect_plan_refusal(plan, "may mean 'lee'", list("Lee", other));
  for (const char* name : {"Noe", "Nott", "No 5", "No. 12 Elm Road", "\"Lee, Ann\""})
    EXPECT_EQ(enrolled(plan, list(name, name)).draft.data.roster.parties(), 1U) << name;
  EXPECT_EQ(enrolled(plan, list("Lee", "Leed")).draft.data.roster.parties(), 2U);
}

TEST(PlanFile, WhereNeedsEveryKeyAndAnyValue) {
  const std::string stage =
      "[[stage]]\nname = 'P'\nplaces = 'all'\nwhere = { sibling = 'yes', name = ['Ada', 'Cy', "
      "'Di'] }";
  EXPECT_THAT(
      lines_of(first_come(enrolled(by_email + stage))),
      testing::ElementsAre(testing::_, testing::HasSubstr("Ada"), testing::HasSubstr("Cy")));
}

TEST(PlanFile, RepeatsAreMergedAsItSays) {
  const std::string list = pupils + std::string(" A@Example.org,Ada,1,yes,5\n");
  const auto weight = [&](const std::string& settings) {
    return enrolled(by_email + settings + one_prize, list).draft.data.roster.rows.at(0).weight;
  };
  EXPECT_EQ(weight("weight = 'tickets'\nrepeats = 'sum'\n"), 7U);
  EXPECT_EQ(weight("weight = 'tickets'\nrepeats = 'first'\n"), 2U);
  EXPECT_EQ(weight("repeats = 'sum'\n"), 2U);
  expect_plan_refusal(std::string(by_email) + one_prize,
                      "line 6: the id 'a@example.org' is repeated from line 2", list);
}

TEST(PlanFile, ItsResultsShowTheSumThatWasDrawnWith) {
  const Enrolment enrolment =
      enrolled(std::string(by_email) + "weight = 'w'\nrepeats = 'sum'\n" + one_prize,
               "email,w\na@example.org,3\nA@example.org,2\n");
  EXPECT_THAT(first_come(enrolment), testing::EndsWith("a@example.org,5\n"));
  EXPECT_THAT(enrolment.list.summary(), testing::HasSubstr("1 duplicate merged"));
}

// Release 1.1 signed these weights, and a restore must give them again.
TEST(PlanFile, ScalesItsWeightsByEveryRow) {
  for (const auto& [repeats, weight] : {std::pair{"sum", 20U}, {"first", 10U}}) {
    const Enrolment enrolment =
        enrolled(std::string(by_email) + "weight = 'w'\nrepeats = '" + repeats + "'\n" + one_prize,
                 "email,w\na@example.org,1\na@example.org,0.5\na@example.org,0.5\n");
    EXPECT_EQ(enrolment.draft.data.roster.rows.at(0).weight, weight);
  }
}

TEST(PlanFile, RefusesAValueThatMayMissUntilAKeySettlesIt) {
  const std::string list =
      "email,flats,member\na@example.org,Small,yes\nb@example.org,\"Small, "
      "Large\",Y\nc@example.org,Large,no\n";
  const auto winners = [&](const std::string& plan) {
    return lines_of(first_come(enrolled(by_email + plan, list))).size() - 1;
  };
  const std::string all = "[[stage]]\nname = 'P'\nplaces = 'all'\n";
  expect_plan_refusal(by_email + all + "where = { flats = 'Small' }", "several = ['flats']", list);
  expect_plan_refusal(by_email + all + "each = 'flats'", "several = ['flats']", list);
  expect_plan_refusal(by_email + all + "priority = [{ member = 'yes' }]", "exact = ['member']",
                      list);
  expect_plan_refusal(by_email + all + "each = 'grade'", "'01' may mean '1'",
                      pupils + std::string("e@example.org,Eve,01,no,1\n"));
  EXPECT_EQ(winners("several = ['flats']\n" + all + "where = { flats = 'Small' }"), 2U);
  EXPECT_EQ(winners("exact = 'member'\n" + all + "where = { member = 'yes' }"), 1U);
  EXPECT_EQ(winners(all + "where = { member = ['yes', 'Y'] }"), 2U);
  const PlanData each =
      enrolled(by_email + ("several = ['flats']\n" + all) + "each = 'flats'", list).draft.data;
  EXPECT_THAT(each.roster.census(each.book),
              testing::ElementsAre(testing::ElementsAre(2), testing::ElementsAre(2)));
}

TEST(PlanFile, MayKeepATierThatNobodyIsIn) {
  const Enrolment enrolment =
      enrolled("allow_unmatched = true\n" + (by_email + std::string(one_prize)) +
               "priority = [{ grade = 'Staff' }, { sibling = 'yes' }]");
  EXPECT_THAT(enrolment.draft.data.book.stages[0].priority,
              testing::ElementsAre("grade = Staff", "sibling = yes"));
  EXPECT_THAT(enrolment.warnings, testing::IsEmpty());
}

TEST(PlanFile, ThatNamesNoHeadingTakesNoEntrantForOne) {
  const std::string plan = std::string("id = 1\n") + one_prize;
  EXPECT_EQ(enrolled(plan, "Ada\nBo\n", "", "names.txt").list.size(), 2U);
  expect_plan_refusal(plan, "--no-header", "Ada,Mayor\nBo,Clerk\n");
}

TEST(PlanFile, WarnsOfAStageThatNobodyCanWin) {
  EXPECT_THAT(
      enrolled(std::string(by_email) + one_prize + "where = { sibling = 'no', name = 'Cy' }")
          .warnings,
      testing::ElementsAre("nobody can win 'Prize'"));
}

TEST(PlanFile, ItsPublicTextShowsNoId) {
  const std::string plan =
      std::string(by_email) + one_prize + "priority = [{ email = 'b@example.org' }]";
  EXPECT_THAT(enrolled(plan).draft.data.book.json(), testing::Not(testing::HasSubstr("b@example")));
}

TEST(PlanFile, EachFaultIsRefusedWithItsLine) {
  const std::string start = std::string(by_email) + one_prize;
  for (const auto& [plan, cause] : std::map<std::string, std::string>{
           {"id = 'email", "line 1: this is not TOML"},
           {"[=]", "line 1: this is not TOML"},
           {start + std::string(1001, '.'), "line 5: the line passes the limit"},
           {"année = 1", "line 1: this is not TOML"},
           {"\nid = “email”", "the line has curly quotes"},
           {"# ann\xE9"
            "e\n" +
                start,
            "line 1: this is not UTF-8, and may be Windows-1252"},
           {R"(exclude = "C:\Users\past.csv")", "a Windows path"},
           {"exclude = \"old\\token.csv\"\n" + start, "a Windows path"},
           {"exclude = 'C:\\Users\\past.csv'\n" + start, "a Windows path"},
           {one_prize, "needs the key 'id'"},
           {by_email, "needs the key 'stage'"},
           {"wieght = 'tickets'\n" + start, "line 1: unknown key 'wieght'"},
           {"ranking = 'one'\n" + start, "line 1: ranking must be one of fresh, single"},
           {"publish = 'nom'\n" + start, "line 1: there is no column 'nom'"},
           {"weight = 'lots'\n" + start, "plan.toml': line 1: "},
           {"exclude = ['none.csv']\n" + start, "line 1: cannot read"},
           {start + "reserve = 1", "line 5: unknown key 'reserve'"},
           {start + "reserves = -1", "line 5: reserves must be a whole number"},
           {start + "reserves = 16777217", "line 5: reserves must be a whole number"},
           {start + "reserves = { 1 = 1 }", "line 5: reserves can be given by value only"},
           {start + one_prize, "line 6: two stages are named 'Prize'"},
           {start + "where = { town = 'Ely' }", "line 5: there is no column 'town'"},
           {start + "where = { grade = ['1', '2'] }", "line 5: '2' matches nobody"},
           {start + "where = { grade = [] }", "line 5: 'grade' has no value"},
           {start + "priority = [{ sibling = 'oui' }]", "line 5: 'oui' matches nobody"},
           {start + "each = 'email'", "line 5: 'each' would publish the ids"},
           {start + "each = 'grade'\nreserves = { 1 = 1 }",
            "line 6: there is no number of reserves for 'K', on line 3"},
           {start + "[[stage]]\nname = 'S'\neach = 'grade'\nplaces = { K = 1 }",
            "line 8: there is no number of places for '1', on line 2"},
           {start + "each = 'grade'\n[[stage]]\nname = 'Prize: 1'\nplaces = 1",
            "line 7: two stages are named 'Prize: 1'"}}) {
    expect_plan_refusal(plan, cause);
  }
  expect_plan_refusal(start, "line 6: the id is empty", pupils + std::string(",Eve,1,no,1\n"));
}

TEST(PlanFile, ARotationThatCannotBeMeantIsRefusedWithItsLine) {
  const std::string plan =
      "id = 1\npublish = 'name'\n[[stage]]\nname = 'Order'\neach = 'grade'\nplaces = 'all'\n"
      "[rotation]\nfile = 'other.csv'\nprecinct = 'Precinct'\nvoters = 'Voters'\ncontest = "
      "'Contest'\n";
  const std::string precincts = "Precinct,Voters,Contest\nNorth,10,1\nNorth,10,K\n";
  for (const auto& [row, cause] : std::map<std::string, std::string>{
           {"South,many,1", "line 4: the count of voters"},
           {"South,5,2", "line 4: no candidate stands in the contest '2'"},
           {"north,5,k", "line 4: the precinct 'north' is repeated"},
           {",5,k", "line 4: the precinct is empty"}}) {
    expect_plan_refusal(plan, cause, pupils, precincts + row);
  }
  expect_plan_refusal(plan, "line 6 of the list is empty, or is there twice",
                      pupils + std::string("e@example.org,ADA,1,no,1\n"), precincts);
}

TEST(DrandRound, IsTheFirstFromATimeThatHasAZone) {
  const uint64_t now = drand_due(1000);
  for (const auto& [when, round] :
       std::map<std::string, uint64_t>{{"77", 77},
                                       {"+2h", 3400},
                                       {"+1m1s", 1021},
                                       {"2023-08-23T15:59:24Z", 1000},
                                       {"2023-08-23T16:00Z", 1012},
                                       {"2023-08-23T18:00+02:00", 1012}}) {
    EXPECT_EQ(parse_round(when, now), round) << when;
  }
  for (const char* when :
       {"", "+", "+2", "+h", "-2h", "soon", "2027-03-01", "2027-03-01T18:00", "2027-02-30T18:00Z"})
    EXPECT_THROW(parse_round(when, now), UsageError) << when;
}

}  // namespace

}  // namespace fairdice
