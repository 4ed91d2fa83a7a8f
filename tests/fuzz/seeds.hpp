#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fedsim::testing {

using Seeds = std::vector<std::string>;

/// The bytes of a file. Its path counts from the project's root.
[[nodiscard]] std::string project_file(const std::string& path);

/// The bytes of each file directly in a folder of the project, which need not exist.
[[nodiscard]] Seeds project_files(const std::string& folder, std::string_view ending = "");

}  // namespace fedsim::testing
