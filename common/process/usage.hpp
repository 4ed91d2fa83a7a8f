#pragma once

#include <string>

namespace fedsim {

/// CPU time so far, of all threads of this process.
[[nodiscard]] double process_cpu_s();
[[nodiscard]] double thread_cpu_s();
/// The most memory that this program has held. Unlike getrusage, it leaves out the parent's.
[[nodiscard]] double peak_rss_mib();
[[nodiscard]] std::string host_name();
/// Has malloc keep freed memory. Rollback points and messages free and take large blocks all the
/// time, and the page faults of getting them anew would cost more than filling them.
void keep_freed_memory();
/// Gives the system back what malloc has kept.
void release_freed_memory();
/// The cores that this process may use.
[[nodiscard]] unsigned available_cores();

}  // namespace fedsim
