#pragma once

namespace fedsim {

/// Gives free memory back and restarts peak_rss_mib, so that the next run has its own peak.
/// Returns false if the system does not allow it.
[[nodiscard]] bool reset_memory_peak();

}  // namespace fedsim
