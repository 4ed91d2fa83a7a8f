#pragma once

#include <string>

namespace fedsim {

/// CPU time so far, of all threads of this process.
[[nodiscard]] double process_cpu_s();
[[nodiscard]] double thread_cpu_s();
/// The most memory that this program has held. Unlike getrusage, it leaves out the parent's.
[[nodiscard]] double peak_rss_mib();
[[nodiscard]] std::string host_name();
/// The cores that this process may use.
[[nodiscard]] unsigned available_cores();

}  // namespace fedsim
