#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "bgp/record/route_records.hpp"
#include "coordinator/store/result_folder.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// A name that is safe in any file system and shell, and that no other node of the scenario gets.
[[nodiscard]] std::string router_file_stem(const Scenario& scenario, NodeId router);

/// The files that are about one router each: views of its table, and MRT dumps.
class RouterFiles {
 public:
  RouterFiles(const Scenario& scenario, ResultFolder& folder, std::filesystem::path subfolder);

  /// Both take each router's records in order.
  void add(const TableView& view);
  /// Passes over routers that are not dumped.
  void add(const SessionRecord& record);
  void finish();

 private:
  void flush(NodeId router, std::string& bytes);

  const Scenario& scenario_;
  ResultFolder& folder_;
  std::filesystem::path subfolder_;
  std::map<NodeId, std::string> unwritten_updates_;
  std::map<std::pair<NodeId, TakeView::Form>, Time> latest_views_;
};

}  // namespace fedsim
