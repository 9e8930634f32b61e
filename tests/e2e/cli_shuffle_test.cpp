#include <gmock/gmock.h>
#include <csignal>

#include <algorithm>

#include "tests/support/daemon.hpp"
#include "tests/support/fixed_bits.hpp"
#include "tests/support/law.hpp"
#include "tests/support/refusals.hpp"

namespace fairdice {
namespace {

using namespace std::string_literals;
using testing::AnyOf;
using testing::UnorderedElementsAre;

// Each script prints something that chance does not decide. $S is the program.
TEST(Shuffle, AgreesWithShufFlagByFlag) {
  const TempDir folder;
  folder.write("in", "one\n\ntwo words\r\n\xFF\xFE\n\none\nnul\0here\nlast"s);
  folder.write("bits", fixed_bytes(9999));
  for (const std::string script :
       {"$S in | sort",
        "$S <in | sort",
        "$S - <in | sort",
        "$S -- in | sort",
        "$S /dev/null",
        "$S -e a 'b c' '' '[d,e]' int flip - ++ | sort",
        "$S --echo -- -x --y= | sort",
        "$S a b -e | sort",
        "$S -e",
        "$S -i 8-12 | sort",
        "$S --input-range=0-0",
        "$S -i5-4",
        "$S -i 18446744073709551614-18446744073709551615 -n2 | sort",
        "$S -n 3 in | wc -l",
        "$S -n99 in | sort",
        "$S --head-count=0 in",
        "$S -n 2 -n 5 in | wc -l",
        "$S in -n 99999999999999999999999 | sort",
        "$S -i 1-9 -n 20 | sort",
        "$S -o out in; sort out",
        "cp in f; $S --output=f f; sort f",
        "echo x >f; $S -n0 -o f in; cat f",
        "$S -r -n 5000 in | sort -u",
        "$S -rn5000 -i 1-6 | sort -u",
        "$S --repeat -e x | head -n 3 || true",
        "$S -r -n0 /dev/null",
        "$S -z in | sort -z",
        "$S --zero-terminated -e a b | sort -z",
        "$S -zi 1-3 | sort -z",
        "$S -z -n1 -e a",
        "cmp <($S --random-source=bits -i 1-99) <($S --random-source bits -i 1-99)"}) {
    const auto with = [&](const std::string& program) {
      return shell("set -e; export LC_ALL=C; cd " + folder.path() + "; S='" + program + "'; " +
                   script);
    };
    const Outcome theirs = with("shuf");
    const Outcome ours = with("fairdice --local shuffle");
    ASSERT_EQ(theirs.status, 0) << script << '\n' << theirs;
    EXPECT_EQ(ours.status, 0) << script << '\n' << ours;
    EXPECT_EQ(ours.out, theirs.out) << script;
    EXPECT_EQ(ours.err, "") << script;
  }
}

TEST(Shuffle, RefusesWhatShufRefuses) {
  for (const Words& words : {Words{"-e", "-i", "1-2"},
                             {"-i", "5-3"},
                             {"-i", "5"},
                             {"-i", "-1-2"},
                             {"-i", "1-2", "file"},
                             {"-i", "1-2", "-i", "1-3"},
                             {"-n", "-1"},
                             {"-n", "x"},
                             {"a", "b"},
                             {"/no/such/file"},
                             {"-r"},
                             {"-x"},
                             {"-e", "a", "-o", "/no/such/file"},
                             {"-e", "a", "b", "--random-source=/no/such/file"}}) {
    EXPECT_EQ(run(Words{"shuf"} + words).status, 1) << words[0];
    EXPECT_TRUE(refused(cli(Words{"shuffle"} + words), "fairdice")) << words[0];
  }
}

TEST(Shuffle, KeepsAHeaderFirstAndRecordsWhole) {
  for (uint64_t seed = 0; seed < 8; ++seed) {
    const auto shuffled = [&](const std::string& table) {
      return cli_on(fixed_bytes(9, seed), {"shuffle", "--csv"}, table).out;
    };
    EXPECT_THAT(shuffled("name\nA\nB\n"), AnyOf("name\nA\nB\n", "name\nB\nA\n"));
    EXPECT_THAT(shuffled("a;b\r\n1;\"x\r\ny\"\r\n2;z"),
                AnyOf("a;b\r\n1;\"x\r\ny\"\r\n2;z\r\n", "a;b\r\n2;z\r\n1;\"x\r\ny\"\r\n"));
  }
  EXPECT_THAT(cli({"shuffle", "--csv", "-n1"}, "name\nA\nB\n").out,
              AnyOf("name\nA\n", "name\nB\n"));
}

TEST(Shuffle, NumbersCastVoteRecordsInTheirNewOrder) {
  const std::string head = ",,Mayor\nid,batch,Ada\n";
  const Words options{"--header-rows", "2", "--renumber", "id", "--drop", "batch"};
  EXPECT_THAT(cli(Words{"shuffle", "--csv"} + options, head + "7,1,=\"1\"\n8,2,0\n").out,
              AnyOf(",Mayor\nid,Ada\n1,=\"1\"\n2,0\n", ",Mayor\nid,Ada\n1,0\n2,=\"1\"\n"));
  EXPECT_TRUE(refused(cli(Words{"shuffle"} + options, head), "need --csv"));
  EXPECT_TRUE(refused(cli({"shuffle", "--csv", "--encoding", "UTF-8", "--drop", "c"},
                          std::string("a\0b,c,d\n1,2,3\n", 14)),
                      "line 1: a heading holds a zero byte"));
}

TEST(Shuffle, LeavesNoMarkAndGluesNoLine) {
  for (const Words& options : {Words{}, Words{"-n", "2"}}) {
    EXPECT_THAT(lines_of(cli(Words{"shuffle"} + options,
                             "\xEF\xBB\xBF"
                             "a@example.org\nb")
                             .out),
                UnorderedElementsAre("a@example.org", "b"));
  }
  EXPECT_EQ(cli({"shuffle"},
                "\xFF\xFE"
                "a\0\n\0"s)
                .out,
            "a\n");
  EXPECT_EQ(cli({"shuffle", "--json", "-e", "a\"b"}).out, R"({"results":["a\"b"]})"
                                                          "\n");
}

TEST(Shuffle, ASampleOfAHugeInputHoldsOnlyTheSample) {
  const Daemon daemon;
  const long at_rest = daemon.cli({"shuffle", "-e", "a"}).peak_kib;
  const Outcome numbers = daemon.cli({"shuffle", "-i", "1-100000000000", "-n", "256"});
  EXPECT_EQ(lines_of(numbers.out).size(), 256U);
  EXPECT_LT(numbers.peak_kib, at_rest + 2048);

  // Under AddressSanitizer, freed memory would otherwise be held back.
  const Outcome piped = shell(
      "head -c 200000000 < <(yes " + std::string(99, 'x') +
      ") | ASAN_OPTIONS=quarantine_size_mb=1 fairdice shuffle -n 3 --socket " + daemon.socket());
  EXPECT_EQ(piped.out.size(), 300U) << piped;
  EXPECT_LT(piped.peak_kib, at_rest + 30'000);
}

TEST(Shuffle, ASampleOfALongInputFavoursNoPartOfIt) {
  std::string input;
  Law law;
  for (int part = 10; part < 30; ++part) {
    law[std::to_string(part)] = 1;
    for (int line = 0; line < 30'000; ++line) input += std::to_string(part) + '\n';
  }
  const auto sample =
      lines_of(cli_on(fixed_bytes(2'000'000), {"shuffle", "-n", "20000"}, input).out);
  ASSERT_EQ(sample.size(), 20'000U);
  EXPECT_TRUE(follow(sample, law));
  EXPECT_TRUE(follow({sample.begin(), sample.begin() + 1000}, law));
}

TEST(Shuffle, AFewOfALongInputCostFewBitsAndFavourNoPartOfIt) {
  const ReplayDaemon daemon(fixed_bytes(2'000'000));
  const TempDir folder;
  const std::string file = folder.write("lines", shell("seq 100000 499999").out);
  EXPECT_EQ(lines_of(daemon.cli({"shuffle", "-n", "10", file}).out).size(), 10U);
  EXPECT_LT(daemon.status_count("bits_consumed"), 20'000U);
  Law law;
  for (int part = 10; part < 50; ++part) law[std::to_string(part)] = 1;
  for (const Words& format : {Words{}, {"--csv", "--no-header"}}) {
    Words parts = lines_of(daemon.cli(Words{"shuffle", "-n", "4000", file} + format).out);
    EXPECT_EQ(std::set(parts.begin(), parts.end()).size(), 4000U);
    for (std::string& line : parts) line.resize(2);
    EXPECT_TRUE(follow(parts, law));
  }
}

TEST(Shuffle, UnderFdrASampleIsWhatReleaseOneOneGave) {
  const TempDir folder;
  EXPECT_EQ(shell("seq 400000 | fairdice shuffle -n 3 --method fdr --random-source " +
                  folder.write("bits", fixed_bytes(2'000'000)))
                .out,
            "145549\n374239\n16903\n");
}

TEST(Shuffle, ALongRangeIsWholeAndMixedAndUnderFdrIsWhatReleaseOneOneGave) {
  const TempDir folder;
  const std::string shuffle = "fairdice shuffle -i 1-1000000 --random-source ";
  const std::string bits = folder.write("bits", fixed_bytes(3'000'000));
  EXPECT_EQ(shell(shuffle + bits + " --method fdr | cksum").out, "3205406462 6888896\n");
  EXPECT_NE(shell(shuffle + bits + " --method batch | cksum").out,
            shell(shuffle + bits + " | cksum").out);
  // log2(1000000!) is 2,311,110.6 bytes.
  const std::string enough = folder.write("enough", fixed_bytes(2'311'130));
  EXPECT_EQ(shell(shuffle + enough + " | sort -n | cksum").out, shell("seq 1000000 | cksum").out);
  EXPECT_EQ(shell(shuffle + folder.write("few", fixed_bytes(2'311'100))).status, 1);
  // Within five standard deviations of 250.
  const int in_the_last_half =
      std::stoi(shell(shuffle + enough + " | head -500000 | grep -c '^[5-9]..000$'").out);
  EXPECT_NEAR(in_the_last_half, 250, 56);
}

TEST(Shuffle, AFileThatIsReplacedStaysWholeIfTheProgramIsKilled) {
  const TempDir folder;
  const std::string old = shell("seq 1000000").out;
  const std::string file = folder.write("f", old);
  // The bits stop half way, and so does the writing.
  const TempDir aside;
  const std::string half = aside.write("half", fixed_bytes(1'200'000));
  ASSERT_EQ(run({"mkfifo", aside / "bits"}).status, 0);
  const Process feeder(
      {"bash", "-c", "exec 3<>" + aside / "bits" + "; cat " + half + " >&3; exec sleep 600"});
  Process shuffle({cli_path, "shuffle", "--random-source", aside / "bits", "-o", file, file});
  ASSERT_TRUE(eventually([&] {
    const std::string counts = read_file("/proc/" + std::to_string(shuffle.pid()) + "/io");
    return std::stoull(counts.substr(counts.find("wchar:") + 6)) > 2'000'000;
  }));
  shuffle.signal(SIGKILL);
  EXPECT_EQ(shuffle.wait().status, 128 + SIGKILL);
  EXPECT_TRUE(read_file(file) == old);

  EXPECT_TRUE(
      refused(cli({"shuffle", "--random-source", half, "-o", file, file}), "too few bits", 1));
  EXPECT_TRUE(read_file(file) == old);
}

TEST(Shuffle, AReplacedFileKeepsItsModeAndItsLinks) {
  const TempDir folder;
  folder.write("f", "a\nb\n");
  EXPECT_EQ(shell("cd " + folder.path() +
                  "; chmod 640 f; ln -s f link; fairdice --local shuffle -o link -e c; "
                  "stat -c '%a %F' f link; cat f; ls -A")
                .out,
            "640 regular file\n777 symbolic link\nc\nf\nlink\n");
  EXPECT_TRUE(refused(cli({"shuffle", "-e", "a", "-o", "/dev/full"}), "No space left", 1));
}

}  // namespace
}  // namespace fairdice
