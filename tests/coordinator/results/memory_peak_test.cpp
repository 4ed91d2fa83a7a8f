#include "coordinator/results/memory_peak.hpp"

#include <doctest/doctest.h>

#include <string>

#include "common/process/usage.hpp"

namespace fedsim {

TEST_CASE("a reset forgets the memory that was given back") {
  double peak = 0;
  {
    const std::string large(std::size_t{64} << 20, 'x');
    peak = peak_rss_mib();
    CHECK(large.find('y') == std::string::npos);
  }
  CHECK(peak > 64);
  if (reset_memory_peak()) {
    CHECK(peak_rss_mib() < peak - 32);
  }
}

}  // namespace fedsim
