#pragma once

#include <string>

namespace fedsim {

/// Replaces a value of the scenario file, as `--set KEY=VALUE` does.
struct Override {
  std::string key;  // Dotted, such as `defaults.link.rate` or `flows.f1.payload`.
  std::string value;
  std::string origin;  // Names it in errors, such as `--duration`.
};

}  // namespace fedsim
