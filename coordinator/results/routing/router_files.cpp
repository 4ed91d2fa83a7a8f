#include "coordinator/results/routing/router_files.hpp"

#include <fmt/core.h>

#include "bgp/mrt/mrt_dumps.hpp"
#include "bgp/views/show_ip_bgp.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/store/result_format.hpp"
#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {
namespace {

bool is_safe_in_file_name(char letter, bool is_first) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
         (letter >= '0' && letter <= '9') || letter == '_' ||
         (!is_first && (letter == '.' || letter == '-'));
}

}  // namespace

std::string router_file_stem(const Scenario& scenario, NodeId router) {
  constexpr std::size_t kLongestStem = 100;
  const std::string& name = scenario.nodes[index(router)].name;
  std::string stem;
  for (const char letter : name.substr(0, kLongestStem)) {
    stem += is_safe_in_file_name(letter, stem.empty()) ? letter : '_';
  }
  // No name that is left as it is has a plus.
  return stem == name ? stem : fmt::format("{}+{}", stem, index(router));
}

RouterFiles::RouterFiles(const Scenario& scenario, ResultFolder& folder,
                         std::filesystem::path subfolder)
    : scenario_(scenario), folder_(folder), subfolder_(std::move(subfolder)) {
  for (const NodeId router : scenario.routing->dumped_routers) {
    unwritten_updates_.try_emplace(router);
  }
}

void RouterFiles::add(const TableView& view) {
  const auto [latest, is_first] = latest_views_.try_emplace({view.router, view.form}, view.at);
  if (!is_first && std::exchange(latest->second, view.at) == view.at) {
    return;  // It would have the name of the one before.
  }
  const bool is_last_instant = view.at + Time{1} >= scenario_.duration;
  const std::string name = router_file_stem(scenario_, view.router) + "@" +
                           (is_last_instant ? "end" : format_time(view.at));
  if (view.form == TakeView::Form::kText) {
    folder_.append(subfolder_ / kViewsFolder / (name + ".txt"), show_ip_bgp(view));
  } else {
    folder_.append(subfolder_ / kTableDumpsFolder / (name + ".mrt"), mrt_table_dump(view));
  }
}

void RouterFiles::add(const SessionRecord& record) {
  constexpr std::size_t kPieceBytes = 1 << 12;
  const auto found = unwritten_updates_.find(record.router);
  if (found == unwritten_updates_.end()) {
    return;
  }
  found->second += mrt_session_record(record);
  if (found->second.size() >= kPieceBytes) {
    flush(record.router, found->second);
  }
}

void RouterFiles::finish() {
  for (auto& [router, bytes] : unwritten_updates_) {
    flush(router, bytes);
  }
}

void RouterFiles::flush(NodeId router, std::string& bytes) {
  folder_.append(subfolder_ / kUpdateDumpsFolder / (router_file_stem(scenario_, router) + ".mrt"),
                 bytes);
  bytes.clear();
}

}  // namespace fedsim
