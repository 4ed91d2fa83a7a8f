#include <doctest/doctest.h>
#include <array>

#include "common/random/random_stream.hpp"
#include "common/text/csv.hpp"
#include "common/text/printable.hpp"
#include "common/text/suggest.hpp"
#include "tests/support/refusal.hpp"

namespace fedsim {

TEST_CASE("the nearest word is suggested, and only a near one") {
  constexpr std::array<std::string_view, 4> kKnown{"rate", "delay", "queue", "to"};
  CHECK(did_you_mean("rtae", kKnown) == "; did you mean 'rate'?");
  CHECK(did_you_mean("DELAY", kKnown) == "; did you mean 'delay'?");
  CHECK(did_you_mean("bandwidth", kKnown).empty());
}

TEST_CASE("printable text cannot steer a terminal") {
  CHECK(printable("Zürich") == "Zürich");
  CHECK(printable("a\x1b[2J\n\xff\xc2\x9b") == "a\\x1b[2J\\x0a\\xff\\xc2\\x9b");
  CHECK(printable(std::string(10'000, 'x')).size() < 100);
}

TEST_CASE("a table reads alike with any separator, header case and blank rows") {
  for (const char* text :
       {"from,to\na,\"b \"\"c\"\"\"\n", "# note\n\nFrom ; TO;\n;;\n a ;\"b \"\"c\"\"\";",
        "sep=\t\nfrom\tto\n\na\tb \"c\"\n\n"}) {
    CsvReader table(text, "t.csv");
    REQUIRE(table.next_row());
    CHECK(table.field(table.column("from")) == "a");
    CHECK(table.field(table.column("to")) == "b \"c\"");
    CHECK_FALSE(table.next_row());
  }
}

TEST_CASE("a broken table is refused with its line") {
  const auto check_table = [](const char* text, std::string_view expected) {
    testing::check_refusal(
        [text] {
          CsvReader table(text, "t.csv");
          while (table.next_row()) {
          }
          return table.column("b");
        },
        expected);
  };
  check_table("", "t.csv: is empty");
  check_table("a,A\n", "t.csv:1: duplicate column");
  check_table("\na,c\n", "t.csv:2: the header row has no column 'b'");
  check_table("a,b\n\"1\n1\",2\n3", "t.csv:4: this row has 1 fields");
  check_table("a,b\n1,\"2", "t.csv:2: a quote is never closed");
}

TEST_CASE("written fields are no formulas, and read back") {
  CHECK(csv_field("=1+1") == "'=1+1");
  constexpr std::string_view kAlphabet = "a ,;\t\n\"'=-@#";
  RandomStream random(1, 0, Purpose::kTest);
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text(random.below(5), ' ');
    for (char& character : text) {
      character = kAlphabet[random.below(kAlphabet.size())];
    }
    CsvReader table("a,b\n" + csv_field(text) + ",x\n", "t.csv");
    REQUIRE(table.next_row());
    REQUIRE(table.field(0) == text);
  }
}

}  // namespace fedsim
