#include "coordinator/results/memory_peak.hpp"

#include <fstream>

#include "common/process/usage.hpp"

namespace fedsim {

bool reset_memory_peak() {
  constexpr char kResetPeak = '5';  // See proc(5).
  release_freed_memory();
  return (std::ofstream("/proc/self/clear_refs") << kResetPeak << std::flush).good();
}

}  // namespace fedsim
