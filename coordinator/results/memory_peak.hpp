#pragma once

namespace fedsim {

/// The most memory that this process has held since its start, or since the last reset.
[[nodiscard]] double memory_peak_mib();

/// Gives free memory back and forgets the peak, so that the next run in this process has its own.
/// Returns false if the system does not allow it.
[[nodiscard]] bool reset_memory_peak();

}  // namespace fedsim
