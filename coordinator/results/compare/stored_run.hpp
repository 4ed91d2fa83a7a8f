#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "coordinator/results/compare/stored_routing.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// What became of a flow's packets, or of those of several flows.
struct Delivery {
  double sent_packets = 0;
  double received_packets = 0;
  double lost_packets = 0;
  double total_delay_s = 0;
  double goodput_bps = 0;
  std::optional<double> completion_s;  // Only a single flow has one.

  void add(const Delivery& other) {
    sent_packets += other.sent_packets;
    received_packets += other.received_packets;
    lost_packets += other.lost_packets;
    total_delay_s += other.total_delay_s;
    goodput_bps += other.goodput_bps;
  }
  /// The mean over the packets that arrived.
  [[nodiscard]] std::optional<double> delay_s() const {
    return received_packets > 0 ? std::optional(total_delay_s / received_packets) : std::nullopt;
  }
};

/// Without a completion time.
[[nodiscard]] inline Delivery sum_of_flows(std::span<const Delivery> flows) {
  Delivery sum;
  for (const Delivery& flow : flows) {
    sum.add(flow);
  }
  return sum;
}

/// A row of links.csv.
struct StoredLink {
  double sent_packets = 0;
  double dropped_packets = 0;
  double utilization = 0;
  std::optional<double> wait_s;
};

struct StoredTransfer {
  double bytes = 0;  // Both ways.
  std::optional<double> completion_s;
};

struct StoredLoss {
  std::string_view cause;
  std::string_view column;  // Of flows.csv.
};

inline constexpr std::array<StoredLoss, 4> kStoredLosses{{{"all", "lost_packets"},
                                                          {"no_route", "lost_no_route"},
                                                          {"ttl", "lost_ttl"},
                                                          {"link_down", "lost_link_down"}}};
/// Their sums over all flows.
using StoredLosses = std::array<std::uint64_t, kStoredLosses.size()>;

/// How a run was made, and what it cost.
struct RunFacts {
  std::string mode;
  std::uint64_t seed = 0;
  std::uint64_t domains = 0;
  double wall_s = 0;
  double simulation_s = 0;
  double critical_path_s = 0;
  std::uint64_t intervals = 0;
  double iterations_per_interval = 0;
  std::uint64_t unconverged_intervals = 0;
  double largest_worker_mib = 0;
  double all_processes_mib = 0;  // The sum of their peaks.
};

/// A result folder, as far as a comparison needs it.
struct StoredRun {
  RunFacts facts;
  std::vector<Delivery> flows;  // By FlowId.
  std::vector<StoredTransfer> transfers;
  std::vector<StoredLink> links;  // By ArcId, of the wires.
  StoredLosses losses{};          // Only if routes can change.
  // Only with BGP.
  std::vector<StoredRoute> routes;
  std::vector<StoredPhase> phases;
  std::optional<double> session_resets;
};

struct RunPair {
  const StoredRun& baseline;
  const StoredRun& trial;
};

/// Gives the path of a result file from its name.
using ResultLocator = std::function<std::filesystem::path(std::string_view)>;

/// Throws InputError unless the files are a result in a format that this version knows.
[[nodiscard]] RunFacts read_run_facts(const std::filesystem::path& run_file);
[[nodiscard]] StoredRun read_stored_run(const ResultLocator& locate, const Scenario& scenario);
[[nodiscard]] Scenario load_stored_scenario(const std::filesystem::path& folder);

}  // namespace fedsim
