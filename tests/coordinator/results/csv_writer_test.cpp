#include "coordinator/store/csv_writer.hpp"

#include <doctest/doctest.h>

#include <sstream>

namespace fedsim {

TEST_CASE("fields hold times to the picosecond, and numbers in full") {
  CsvFields times;
  for (const Time time : {Time{0}, Time{1}, Time{10'050ms}, kMaxTime - Time{1}}) {
    times.add(time);
  }
  CHECK(times.text() == "0,0.000000000001,10.05,1999999.999999999999,");
  CsvFields numbers;
  numbers.add(800000.0);
  numbers.add(0.1 + 0.2);
  numbers.add(std::optional<double>());
  numbers.add(std::uint64_t{1} << 63);
  CHECK(numbers.text() == "800000,0.30000000000000004,,9223372036854775808,");
}

TEST_CASE("a table has its heading before any row, and repeats a part that was set") {
  const auto when = std::to_array<Column<Time>>({{"at_s", [](Time time) { return time; }}});
  const auto what = std::to_array<Column<std::string>>({
      {"text", [](auto& text) { return text; }},
      {"is, empty", [](auto& text) { return text.empty(); }},
  });
  std::ostringstream out;
  CsvWriter<Time, std::string> table(out, when, what);
  CHECK(out.str() == "at_s,text,\"is, empty\"\n");
  out.str("");
  table.set(Time{2s});
  table.add(std::string("a,b"));
  table.add(std::string());
  table.add(Time{3s}, std::string("c"));
  CHECK(out.str() == "2,\"a,b\",false\n2,,true\n3,c,false\n");
}

}  // namespace fedsim
