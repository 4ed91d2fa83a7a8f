#include "domain_sim/addons/live/stack/host_names.hpp"

#include "common/text/strings.hpp"

namespace fedsim {

HostNames::HostNames(const LiveSetup& setup) {
  for (const ProgramSpec& program : setup.programs) {
    by_address_.emplace(setup.host(program.host).address, program.host);
  }
  for (std::size_t node = 0; node < setup.hosts.size(); ++node) {
    by_name_[setup.hosts[node].name] = id_at<NodeId>(node);
    by_name_.emplace(lower_case(setup.hosts[node].name), id_at<NodeId>(node));
    by_address_.emplace(setup.hosts[node].address, id_at<NodeId>(node));
  }
}

std::optional<NodeId> HostNames::find(std::string name) const {
  if (!by_name_.contains(name)) {
    name = lower_case(name.ends_with('.') ? name.substr(0, name.size() - 1) : name);
  }
  const auto found = by_name_.find(name);
  return found != by_name_.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<NodeId> HostNames::find(Address address) const {
  const auto found = by_address_.find(address);
  return found != by_address_.end() ? std::optional(found->second) : std::nullopt;
}

}  // namespace fedsim
