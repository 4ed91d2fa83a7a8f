#include "coordinator/results/memory_peak.hpp"

#include <malloc.h>

#include <fstream>
#include <string>

namespace fedsim {

double memory_peak_mib() {
  std::ifstream status("/proc/self/status");
  double kib = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") {
      status >> kib;
    }
  }
  return kib / 1024;
}

bool reset_memory_peak() {
  constexpr char kResetPeak = '5';  // See proc(5).
  malloc_trim(0);
  return (std::ofstream("/proc/self/clear_refs") << kResetPeak << std::flush).good();
}

}  // namespace fedsim
