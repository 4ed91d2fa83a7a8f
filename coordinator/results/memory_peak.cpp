#include "coordinator/results/memory_peak.hpp"

#include <malloc.h>

#include <fstream>

namespace fedsim {

bool reset_memory_peak() {
  constexpr char kResetPeak = '5';  // See proc(5).
  malloc_trim(0);
  return (std::ofstream("/proc/self/clear_refs") << kResetPeak << std::flush).good();
}

}  // namespace fedsim
