#pragma once

#include <string_view>

namespace fedsim {

/// The `format` of run.json and compare.json. It rises when a file, column or key changes its
/// meaning or goes away, and not when one is added.
inline constexpr int kResultFormat = 1;

inline constexpr std::string_view kRunFile = "run.json";
inline constexpr std::string_view kCompareFile = "compare.json";
inline constexpr std::string_view kScenarioFile = "scenario.yaml";
inline constexpr std::string_view kPartitionFile = "partition.json";
inline constexpr std::string_view kFlowsFile = "flows.csv";
inline constexpr std::string_view kLinksFile = "links.csv";
inline constexpr std::string_view kIntervalsFile = "intervals.csv";
inline constexpr std::string_view kTransfersFile = "transfers.csv";
inline constexpr std::string_view kFlowSeriesFile = "flow_series.csv";
inline constexpr std::string_view kLinkSeriesFile = "link_series.csv";

}  // namespace fedsim
