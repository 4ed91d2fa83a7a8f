// Topology files. The content shows the format, so these targets differ mostly in their seeds.

#include <cmath>

#include "common/text/encoding.hpp"
#include "scenarios/import/import_topology.hpp"
#include "tests/fuzz/fuzz_target.hpp"

namespace fedsim::testing {
namespace {

void fuzz_topology(const std::string& input, ScratchFolder& folder) {
  const Topology topology = import_topology(decode_text(input, "net"), folder.path() / "net", {});
  for (const LinkSpec& link : topology.links) {
    const LinkProperties& wire = link.properties;
    require_promise(std::max(index(link.a), index(link.b)) < topology.nodes.size(),
                    "links join nodes");
    require_promise(wire.rate >= kMinRate && wire.rate <= kMaxRate, "rates are in range");
    require_promise(wire.delay >= Time{} && wire.delay <= kMaxTime, "delays are in range");
    require_promise(link.weight > 0 && std::isfinite(link.weight), "weights are in range");
  }
  for (const NodeSpec& node : topology.nodes) {
    require_promise(valid_text_length(node.name) == node.name.size(), "names are valid text");
  }
}

/// What follows a form feed is a dictionary beside the model.
void fuzz_dml(const std::string& input, ScratchFolder& folder) {
  const std::size_t end = std::min(input.find('\f'), input.size());
  folder.write("dictionary.dml", input.substr(std::min(end + 1, input.size())));
  fuzz_topology(input.substr(0, end), folder);
}

}  // namespace

FuzzTargets topology_targets() {
  return {
      {"graphml", "scenarios/import/formats/*graph* scenarios/import/draft/speed*", fuzz_topology,
       [] { return project_files("scenarios/examples", ".graphml"); }},
      {"gml", "scenarios/import/formats/g* scenarios/import/*/attr* scenarios/import/draft/speed*",
       fuzz_topology},
      {"dml", "scenarios/import/dml/* scenarios/import/formats/dml*", fuzz_dml},
      {"sndlib", "scenarios/import/formats/sndlib*", fuzz_topology},
      {"brite_inet_orbis", "scenarios/import/formats/brite*", fuzz_topology},
      {"rocketfuel", "scenarios/import/formats/rocketfuel*", fuzz_topology},
      {"caida", "scenarios/relationships/caida*", fuzz_topology},
  };
}

}  // namespace fedsim::testing
