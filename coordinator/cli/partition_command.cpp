#include <fmt/core.h>

#include <iostream>

#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/options/shared_options.hpp"
#include "coordinator/partition/assignment_file.hpp"
#include "coordinator/partition/load/load_estimates.hpp"
#include "coordinator/partition/partition_quality.hpp"
#include "coordinator/store/result_json.hpp"

namespace fedsim {
namespace {

/// An assignment file with the quality added, so that `--partition` reads it too.
void print_partition_json(const Scenario& scenario, const Partition& partition,
                          const std::string& method, const PartitionQuality& quality) {
  // With keys in order of insertion, each node's would be compared with all before it.
  auto json = nlohmann::json::parse(format_assignment(scenario, partition));
  json["method"] = method;
  json["domains"] = partition.domain_count();
  json["lookahead_s"] = nullptr;
  if (quality.lookahead != kNever) {
    json["lookahead_s"] = to_seconds(quality.lookahead);
  }
  json["imbalance"] = quality.imbalance;
  json["cut_traffic"] = quality.cut_traffic;
  json["cut_links"] = quality.cut_links;
  json["efficiency"] = quality.efficiency;
  json["load_shares"] = quality.load_shares;
  std::cout << json.dump(2) << '\n';
}

void print_partition_table(const Partition& partition, const std::string& method,
                           const PartitionQuality& quality) {
  const auto line = [](std::string_view label, const auto& value) {
    std::cout << fmt::format("{:<22}{}\n", label, value);
  };
  line("method", method);
  line("domains", partition.domain_count());
  line("cut links", quality.cut_links);
  line("lookahead", quality.lookahead == kNever ? "unlimited" : format_time(quality.lookahead));
  line("imbalance", fmt::format("{:.3f}", quality.imbalance));
  line("traffic cut", fmt::format("{:.1f}%", 100 * quality.cut_traffic));
  line("predicted efficiency", fmt::format("{:.1f}%", 100 * quality.efficiency));

  std::vector<std::size_t> sizes(partition.domain_count());
  for (const DomainId domain : partition.domain_of_node) {
    ++sizes[index(domain)];
  }
  std::cout << "\n   nodes    load  domain\n";
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    std::cout << fmt::format("{:8}{:7.1f}%  {}\n", sizes[i], 100 * quality.load_shares[i],
                             printable(partition.names[i]));
  }
}

void partition_scenario_operand(const Arguments& arguments) {
  PartitionRequest request = read_partition_request(arguments, "method");
  request.federated = arguments.choice("mode", {"conservative", "federated"}) == 1;
  const Messages messages(arguments.has("quiet"));
  const Scenario scenario = read_scenario_operand(arguments, messages).scenario;
  if (scenario.radio) {
    messages.note(
        "these figures are for wires; only 'radio.areas' cuts a radio field, and only when "
        "a federated run follows the labels");
  }
  const Routes routes = compute_routes(scenario);
  LoadEstimates estimates(scenario, routes, request.profile);
  const Partition partition = make_partition(estimates, request);
  const PartitionQuality quality = assess_partition(estimates, partition, request);
  if (partition.domain_count() == 1 && !arguments.has("domains")) {
    messages.note("the network is one domain; --domains N cuts it");
  }
  if (const auto file = arguments.text("save")) {
    save_assignment(*file, scenario, partition);
  }
  if (arguments.has("json")) {
    print_partition_json(scenario, partition, partition_method_name(request), quality);
  } else {
    print_partition_table(partition, partition_method_name(request), quality);
  }
}

}  // namespace

Command partition_command() {
  return {.name = "partition",
          .summary = "Cut a network into domains, and judge the cut",
          .usages = {"SCENARIO --domains N [options]"},
          .description = "Without --domains or --method, it judges the scenario's own labels.",
          .min_operands = 1,
          .max_operands = 1,
          .groups = {{"Options",
                      {{"json", "", "print JSON, with the domain of every node"},
                       {"save", "FILE", "write the assignment, for --partition FILE"},
                       {"mode",
                        "MODE",
                        "the mode to cut for: conservative (default) or federated",
                        false,
                        {"conservative", "federated"}},
                       quiet_option()}},
                     partition_options("method"),
                     scenario_options()},
          .refused_options = {{"partition", "here it is called --method"},
                              {"out", "--save FILE writes the assignment"}},
          .examples = {"fedsim partition backbone.graphml --domains 4",
                       "fedsim partition flat.yaml --domains 16 --method top --save cut.json"},
          .action = partition_scenario_operand};
}

}  // namespace fedsim
