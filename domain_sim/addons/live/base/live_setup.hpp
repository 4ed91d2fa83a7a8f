#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "common/net/ipv4.hpp"
#include "scenarios/model/program_spec.hpp"

namespace fedsim {

struct VirtualHost {
  std::string name;
  Address address{};
  double speed = 0;
  DomainId domain{};

  void serialize(auto& archive) { archive(name, address, speed, domain); }
};

/// All that a process needs to run the programs of its domains.
struct LiveSetup {
  std::vector<VirtualHost> hosts;  // By NodeId.
  std::vector<ProgramSpec> programs;
  /// The ends of the programs' flows, in order. Their ids count on from the first.
  std::vector<std::pair<NodeId, NodeId>> flow_ends;
  FlowId first_flow{};
  Time duration{};
  double time_ratio = 1;
  std::int64_t start_date_ns = 0;

  [[nodiscard]] const VirtualHost& host(NodeId node) const { return hosts.at(index(node)); }

  void serialize(auto& archive) {
    archive(hosts, programs, flow_ends, first_flow, duration, time_ratio, start_date_ns);
  }
};

}  // namespace fedsim
