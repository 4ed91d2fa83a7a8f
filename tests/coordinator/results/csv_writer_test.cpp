#include "coordinator/store/csv_writer.hpp"

#include <doctest/doctest.h>

#include <sstream>

namespace fedsim {

TEST_CASE("a table holds times to the picosecond, and numbers in full") {
  std::ostringstream out;
  CsvWriter table(out, "a,b,c,d");
  table.row(Time{0}, Time{1}, Time{10'050ms}, kMaxTime - Time{1});
  table.row(800000.0, 0.1 + 0.2, std::optional<double>(), std::uint64_t{1} << 63);
  CHECK(out.str() ==
        "a,b,c,d\n"
        "0,0.000000000001,10.05,1999999.999999999999\n"
        "800000,0.30000000000000004,,9223372036854775808\n");
}

}  // namespace fedsim
