#pragma once

#include <string>
#include <vector>

#include "common/process/descriptor.hpp"
#include "domain_sim/addons/live/base/live_setup.hpp"
#include "domain_sim/addons/live/preload/calls.hpp"

namespace fedsim {

/// What programs find around them: the preloaded library, the list of hosts, and their variables.
/// The files have no name on any disk, so nothing is left behind.
class Surroundings {
 public:
  explicit Surroundings(const LiveSetup& setup);

  /// For a StartOrder.
  [[nodiscard]] std::vector<std::string> variables_of(std::uint32_t program,
                                                      PreloadSettings settings) const;

 private:
  const LiveSetup& setup_;
  Descriptor library_;
  Descriptor hosts_;
};

}  // namespace fedsim
