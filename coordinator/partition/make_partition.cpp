#include "coordinator/partition/make_partition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "common/text/suggest.hpp"
#include "coordinator/partition/assignment_file.hpp"
#include "coordinator/partition/label_partition.hpp"
#include "coordinator/partition/load/load_estimates.hpp"
#include "coordinator/partition/methods/run_method.hpp"
#include "coordinator/partition/radio_domains.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kFromFile = "file";
constexpr std::string_view kFromLabels = "labels";

void check_machine_weights(const std::vector<double>& weights, std::size_t domains) {
  constexpr double kMaxRatio = 1000;
  constexpr double kMaxWeight = 1e100;
  if (weights.empty()) {
    return;
  }
  if (weights.size() != domains) {
    throw InputError(
        fmt::format("{} machine weights for {} domains; give one each", weights.size(), domains));
  }
  const auto [least, most] = std::ranges::minmax(weights);
  if (!(least > 0 && most <= kMaxWeight && most <= kMaxRatio * least)) {
    throw InputError(fmt::format(
        "machine weights must be positive, and within a factor of {} of each other", kMaxRatio));
  }
}

Partition read_requested_assignment(const Scenario& scenario, const PartitionRequest& request) {
  if (std::error_code error; !std::filesystem::exists(request.method, error)) {
    throw InputError(fmt::format("'{}' is neither a file nor a partitioning method ({}){}",
                                 printable(request.method), fmt::join(kPartitionMethods, ", "),
                                 did_you_mean(request.method, kPartitionMethods)));
  }
  Partition partition = read_assignment(request.method, scenario);
  if (request.domains && *request.domains != partition.domain_count()) {
    throw InputError(request.method, 0,
                     fmt::format("the file has {} domains, but {} were asked for",
                                 partition.domain_count(), *request.domains));
  }
  return partition;
}

std::size_t requested_domain_count(const Scenario& scenario, const PartitionRequest& request) {
  if (!request.domains && request.machine_weights.empty()) {
    return partition_by_labels(scenario).domain_count();
  }
  const std::size_t count = request.domains.value_or(request.machine_weights.size());
  if (count == 0) {
    throw InputError("there must be at least one domain");
  }
  if (count > scenario.nodes.size()) {
    throw InputError(fmt::format("more domains than nodes: cannot cut {} nodes into {} domains",
                                 scenario.nodes.size(), count));
  }
  return count;
}

Partition cut_automatically(LoadEstimates& estimates, const std::string& method,
                            const PartitionRequest& request) {
  const Scenario& scenario = estimates.scenario();
  std::size_t count = requested_domain_count(scenario, request);
  check_machine_weights(request.machine_weights, count);
  NodeGroups inseparable(scenario.nodes.size());
  join_radios(scenario, inseparable);
  count = std::min(count, inseparable.count());
  Partition partition{.domain_of_node = std::vector<DomainId>(scenario.nodes.size())};
  for (std::size_t domain = 0; domain < count; ++domain) {
    partition.names.push_back(fmt::format("d{}", domain));
  }
  if (count > 1) {
    CutProblem problem{scenario, machine_shares(count, request.machine_weights),
                       std::move(inseparable)};
    if (request.keep_as_whole) {
      join_each_as(scenario, problem.inseparable);
    }
    if (problem.inseparable.count() < count) {
      throw InputError(fmt::format("with ASes kept whole there can be at most {} domains, not {}",
                                   problem.inseparable.count(), count));
    }
    join_zero_delay_links(scenario, count, problem.inseparable);
    std::ranges::transform(run_method(method, std::move(problem), estimates, request),
                           partition.domain_of_node.begin(), id_at<DomainId>);
  }
  return partition;
}

void require_whole_ases(const Scenario& scenario, const Partition& partition) {
  std::map<std::uint32_t, DomainId> domain_of_as;
  for (std::size_t node = 0; node < scenario.nodes.size(); ++node) {
    const std::uint32_t as_number = scenario.nodes[node].as_number;
    const DomainId domain = partition.domain_of_node[node];
    if (as_number != 0 && domain_of_as.try_emplace(as_number, domain).first->second != domain) {
      throw InputError(fmt::format(
          "ASes are to be kept whole, but the labels or the assignment split AS {}", as_number));
    }
  }
}

}  // namespace

std::string partition_method_name(const PartitionRequest& request) {
  if (request.method.empty()) {
    const bool has_count = request.domains || !request.machine_weights.empty();
    return std::string(has_count ? kDefaultPartitionMethod : kFromLabels);
  }
  const std::string name = lower_case(request.method);
  return std::ranges::count(kPartitionMethods, name) > 0 ? name : std::string(kFromFile);
}

Partition make_partition(LoadEstimates& estimates, const PartitionRequest& request) {
  const std::string method = partition_method_name(request);
  Partition partition;
  if (method == kFromLabels) {
    partition = partition_by_labels(estimates.scenario());
  } else if (method == kFromFile) {
    partition = read_requested_assignment(estimates.scenario(), request);
    check_machine_weights(request.machine_weights, partition.domain_count());
  } else {
    partition = cut_automatically(estimates, method, request);
  }
  if (request.keep_as_whole) {
    require_whole_ases(estimates.scenario(), partition);
  }
  partition.machine_weights = request.machine_weights;
  partition.keeps_as_whole = request.keep_as_whole;
  fit_to_radios(estimates.scenario(), request.federated, partition);
  return partition;
}

Partition make_partition(const Scenario& scenario, const Routes& routes,
                         const PartitionRequest& request) {
  LoadEstimates estimates(scenario, routes, request.profile);
  return make_partition(estimates, request);
}

}  // namespace fedsim
