#pragma once

#include <filesystem>

#include "coordinator/store/result_json.hpp"

namespace fedsim {

/// The JSON file that says what a folder is. Throws InputError if it has none.
[[nodiscard]] std::filesystem::path find_reportable_index(const std::filesystem::path& folder);

/// All that the page shows of the folder with this index, as page/types.js describes it. Its size
/// is bounded, however large the run. Throws InputError.
[[nodiscard]] Json read_report(const std::filesystem::path& index_file);

}  // namespace fedsim
