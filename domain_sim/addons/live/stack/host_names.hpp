#pragma once

#include <optional>
#include <string>
#include <unordered_map>

#include "domain_sim/addons/live/base/live_setup.hpp"

namespace fedsim {

/// The virtual name service.
class HostNames {
 public:
  explicit HostNames(const LiveSetup& setup);

  /// As in the DNS, letter case and a final dot matter only between nodes that differ in them.
  [[nodiscard]] std::optional<NodeId> find(std::string name) const;
  [[nodiscard]] std::optional<NodeId> find(Address address) const;

 private:
  std::unordered_map<std::string, NodeId> by_name_;
  std::unordered_map<Address, NodeId> by_address_;
};

}  // namespace fedsim
