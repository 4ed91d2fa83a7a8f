#include "coordinator/runtime/launch/run_placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ostream>

#include "common/process/usage.hpp"
#include "coordinator/runtime/launch/cluster/cluster.hpp"
#include "coordinator/store/csv_writer.hpp"

namespace fedsim {
namespace {

struct PlacedDomain {
  std::string_view name;
  std::string_view host;
  std::uint32_t worker = 0;
  std::uint64_t nodes = 0;
  double work_share = 0;
};

constexpr auto kPlacementColumns = std::to_array<Column<PlacedDomain>>({
    {"domain", [](auto& row) { return row.name; }},
    {"host", [](auto& row) { return row.host; }},
    {"worker", [](auto& row) { return row.worker; }},
    {"nodes", [](auto& row) { return row.nodes; }},
    {"work_share", [](auto& row) { return VerbatimField{fmt::format("{:.4g}", row.work_share)}; }},
});

std::size_t wanted_workers(std::size_t domains, const RunOptions& options) {
  return options.workers > 0 ? std::min<std::size_t>(options.workers, domains) : domains;
}

std::vector<HostOffer> this_machine(std::size_t domains, const RunOptions& options) {
  const unsigned cores = available_cores();
  std::size_t slots = domains;
  if (options.workers == 0 && options.mode == Mode::kConservative) {
    slots = 1;  // Threads pass a window's mail a hundred times as fast as processes do.
  } else if (options.workers == 0 && domains > most_local_processes()) {
    slots = cores;
  }
  return {{host_name(), static_cast<unsigned>(slots), 1, cores}};
}

}  // namespace

std::size_t most_local_processes() {
  constexpr unsigned kFewProcesses = 8;  // So many share even one core without much loss.
  return std::max(kFewProcesses, available_cores());
}

unsigned expected_cores(const RunOptions& options) {
  if (!options.cluster) {
    return available_cores();
  }
  constexpr unsigned kLargestExpectedJob = 256;
  const unsigned open_size =
      options.cluster->way() == LaunchWay::kByHand ? available_cores() : kLargestExpectedJob;
  unsigned slots = 0;
  for (const HostOffer& host :
       options.cluster->expected_hosts(options.workers > 0 ? options.workers : open_size)) {
    slots += host.slots;
  }
  return options.workers > 0 ? std::min(slots, options.workers) : slots;
}

Placement place_run(std::size_t domains, const RunOptions& options) {
  const std::size_t wanted = wanted_workers(domains, options);
  return place_domains(
      domains, options.domain_graph.get(),
      options.cluster ? options.cluster->gather(wanted) : this_machine(domains, options), wanted);
}

std::string preview_placement(const RunPlan& plan, const WorkGraph& graph, std::ostream& out) {
  const RunOptions& options = plan.options;
  const std::size_t domains = plan.partition.domain_count();
  const std::size_t wanted = wanted_workers(domains, options);
  const Placement placement = place_domains(
      domains, options.domain_graph.get(),
      options.cluster ? options.cluster->expected_hosts(wanted) : this_machine(domains, options),
      wanted);

  std::vector<std::size_t> nodes(domains);
  for (const DomainId domain : plan.partition.domain_of_node) {
    ++nodes[index(domain)];
  }
  double crossing = 0;
  CsvWriter<PlacedDomain> table(out, kPlacementColumns);
  for (std::uint32_t domain = 0; domain < domains; ++domain) {
    const std::uint32_t worker = placement.worker_of_domain[domain];
    const Placement::Site& site = placement.site_of(worker);
    table.add(PlacedDomain{plan.partition.names[domain], site.host.name, worker, nodes[domain],
                           graph.work(domain).total() / graph.total_work().total()});
    for (const WorkGraph::Edge& edge : graph.edges(domain)) {
      crossing += site.workers.holds(placement.worker_of_domain[edge.to]) ? 0 : edge.cost / 2;
    }
  }
  const std::string counts =
      fmt::format("Domains: {}; workers: {}", domains, placement.worker_count());
  if (options.cluster && options.cluster->way() != LaunchWay::kSsh) {
    return counts + "; their hosts are known only once they have started";
  }
  return fmt::format("{}; hosts: {}; traffic between domains that leaves its host: {:.0f}%", counts,
                     placement.sites.size(),
                     crossing > 0 ? 100 * crossing / graph.total_cost() : 0);
}

}  // namespace fedsim
