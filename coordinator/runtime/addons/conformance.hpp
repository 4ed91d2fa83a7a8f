#pragma once

#include <span>
#include <string_view>

#include "proxy/protocol/program.hpp"

namespace fedsim {

/// A conversation with a fresh program, whose right answers are known in closed form.
struct ConformanceCheck {
  std::string_view name;
  /// Throws RunError with what was wrong.
  void (*converse)(protocol::Program&);
  bool needs_tcp = false;
  bool offers_only_json = false;
};

[[nodiscard]] std::span<const ConformanceCheck> conformance_checks();

}  // namespace fedsim
