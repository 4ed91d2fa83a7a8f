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
inline constexpr std::string_view kFlowRecordsFile = "flow_records.csv";
inline constexpr std::string_view kPcapFolder = "pcap";

inline constexpr std::string_view kProgramsFile = "programs.csv";
inline constexpr std::string_view kProgramsFolder = "programs";
inline constexpr std::string_view kTraceFile = "trace.csv";
inline constexpr std::string_view kReplayFile = "replay.yaml";

inline constexpr std::string_view kRoutesFile = "routes.csv";
inline constexpr std::string_view kConvergenceFile = "convergence.csv";
inline constexpr std::string_view kUpdatesFile = "updates.csv";
inline constexpr std::string_view kSessionsFile = "sessions.csv";
inline constexpr std::string_view kViewsFolder = "views";
inline constexpr std::string_view kTableDumpsFolder = "mrt/tables";
inline constexpr std::string_view kUpdateDumpsFolder = "mrt/updates";

}  // namespace fedsim
