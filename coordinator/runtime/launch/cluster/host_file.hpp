#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace fedsim {

struct ListedHost {
  std::string name;  // As ssh takes it.
  unsigned slots = 1;
  double speed = 1;
  std::string path;  // Of fedsim there; empty for the default.

  friend bool operator==(const ListedHost&, const ListedHost&) = default;
};

inline constexpr unsigned kMostHostSlots = 4096;
inline constexpr std::size_t kMostListedHosts = 4096;

/// Reads lines of HOST [SLOTS [SPEED]] [PATH], whose fields may also be given as KEY=VALUE. A host
/// that comes again gets more slots. Throws InputError.
[[nodiscard]] std::vector<ListedHost> read_host_file(const std::filesystem::path& file);

}  // namespace fedsim
