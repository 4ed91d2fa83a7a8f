#include "coordinator/experiment/progress.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <sstream>

namespace fedsim {

TEST_CASE("a terminal gets a bar with the time left, which is erased at the end") {
  std::ostringstream out;
  {
    ProgressMeter meter(40s, 80, out);
    meter.show(10s, 5s);
    meter.show(11s, 5001ms);
    CHECK(out.str() == "\r\x1b[K[######------------------]  25%  10 of 40 s, 15 s left");
  }
  CHECK(out.str().ends_with("left\r\x1b[K"));
}

TEST_CASE("a log gets few lines, and no control characters") {
  std::ostringstream out;
  {
    ProgressMeter meter(1000s, 0, out);
    for (int step = 0; step < 1000; ++step) {
      meter.show(step * 1s, step * 100ms);
    }
  }
  const std::string log = out.str();
  CHECK(log.starts_with(" 10%  100 of 1000 s, 90 s left\n"));
  CHECK(std::ranges::count(log, '\n') == 9);
  CHECK(log.find_first_of("\r\x1b") == std::string::npos);
}

}  // namespace fedsim
