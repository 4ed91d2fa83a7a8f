#include "common/process/usage.hpp"

#include <malloc.h>
#include <sched.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <ctime>
#include <fstream>

namespace fedsim {
namespace {

double seconds_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
}

}  // namespace

double process_cpu_s() {
  return seconds_on(CLOCK_PROCESS_CPUTIME_ID);
}

double thread_cpu_s() {
  return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

double peak_rss_mib() {
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") {
      status >> kibibytes;
      break;
    }
  }
  return kibibytes / 1024;
}

std::string host_name() {
  std::array<char, HOST_NAME_MAX + 1> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

void keep_freed_memory() {
  constexpr int kLargeBlock = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, kLargeBlock);
  mallopt(M_TRIM_THRESHOLD, 2 * kLargeBlock);
}

void release_freed_memory() {
  malloc_trim(0);
}

unsigned available_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

}  // namespace fedsim
