#pragma once

#include <filesystem>
#include <string>

namespace fedsim {

/// One file of a folder of configurations.
struct ConfigText {
  std::string name;  // Its path in the folder, such as `r1.cfg` or `r1/bgpd.conf`.
  std::string text;

  friend bool operator==(const ConfigText&, const ConfigText&) = default;
};

struct ConfigOptions {
  /// Messages put it before the names of files.
  std::filesystem::path folder;
  /// An unsupported line that affects routing is then a warning, and no error.
  bool skips_unsupported = false;
};

}  // namespace fedsim
