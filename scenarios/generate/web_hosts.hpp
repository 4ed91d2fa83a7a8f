#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "scenarios/generate/generate.hpp"

namespace fedsim {

/// Hosts that browse and serve the web, after MaSSF's experiments.
class WebHosts {
 public:
  /// A generator's options, followed by those that this reads.
  [[nodiscard]] static std::vector<GeneratorOption> with_options(std::vector<GeneratorOption> own);

  explicit WebHosts(const GeneratorSettings& settings);

  [[nodiscard]] std::size_t count() const { return count_; }
  /// Attaches each host to one of the routers, and gives each client a flow to one of the servers.
  void add_to(Scenario& scenario, std::span<const NodeId> routers) const;

 private:
  std::size_t count_;
  double server_share_;
  LinkProperties access_;
  Traffic traffic_;
};

}  // namespace fedsim
