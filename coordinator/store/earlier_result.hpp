#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace fedsim {

/// Says why replacing `folder` would lose something. There is no reason if it is absent or empty,
/// or holds only checkpoints and the files that its run.json or compare.json lists.
[[nodiscard]] std::optional<std::string> reason_to_keep(const std::filesystem::path& folder);

}  // namespace fedsim
