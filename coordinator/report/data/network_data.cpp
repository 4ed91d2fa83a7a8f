#include <algorithm>
#include <map>

#include "common/text/printable.hpp"
#include "coordinator/partition/assignment_file.hpp"
#include "coordinator/partition/label_partition.hpp"
#include "coordinator/report/data/map_groups.hpp"
#include "coordinator/report/data/report_data.hpp"
#include "coordinator/report/data/thinning.hpp"
#include "coordinator/store/result_format.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostMapMarks = 1200;
constexpr std::size_t kMostMapLines = 5000;
constexpr std::size_t kMostLinkRows = 200;

class NetworkPicture {
 public:
  explicit NetworkPicture(const ReportedRun& run)
      : scenario_(run.scenario),
        partition_(run.stored.facts.mode == "sequential"
                       ? partition_by_labels(scenario_)
                       : read_assignment(run.folder / kPartitionFile, scenario_)),
        arcs_(run.stored.links),
        places_(places_on_map(scenario_)),
        groups_(groups_on_map(scenario_, partition_, places_, kMostMapMarks)) {}

  [[nodiscard]] Json json() const {
    const bool is_geographic = std::ranges::all_of(places_, &Position::geographic);
    const char* placement = is_geographic ? "geographic" : "plane";
    Json data{{"node_count", scenario_.nodes.size()},
              {"link_count", scenario_.wire_count()},
              {"has_radios", scenario_.radio != nullptr},
              {"domain_count", partition_.domain_count()},
              {"placement", places_.empty() ? "layout" : placement},
              {"marks", marks()},
              {"busiest", Json::array()}};
    add_lines(data);
    for (const std::size_t arc : heaviest_positions(
             arcs_.size(), kMostLinkRows, [this](std::size_t i) { return arcs_[i].utilization; })) {
      data["busiest"].push_back(arc_json(id_at<ArcId>(arc)));
    }
    return data;
  }

 private:
  struct Mark {
    std::size_t hub = 0;  // The node with the most links, which gives its name.
    std::size_t nodes = 0;
    Position sum;
    double sent = 0;
    double dropped = 0;
    double utilization = 0;
  };

  struct Line {
    std::size_t links = 0;
    ArcId busiest{};
  };

  [[nodiscard]] std::vector<Mark> gather_marks() const {
    std::vector<Mark> marks(groups_.empty() ? 0 : std::ranges::max(groups_) + 1);
    std::vector<std::size_t> degrees(groups_.size());
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      const std::size_t node = index(scenario_.tail(id_at<ArcId>(i)));
      ++degrees[node];
      Mark& mark = marks[groups_[node]];
      mark.sent += arcs_[i].sent_packets;
      mark.dropped += arcs_[i].dropped_packets;
      mark.utilization = std::max(mark.utilization, arcs_[i].utilization);
    }
    for (std::size_t node = 0; node < groups_.size(); ++node) {
      Mark& mark = marks[groups_[node]];
      if (mark.nodes++ == 0 || degrees[node] > degrees[mark.hub]) {
        mark.hub = node;
      }
      if (!places_.empty()) {
        mark.sum.x += places_[node].x;
        mark.sum.y += places_[node].y;
      }
    }
    return marks;
  }

  [[nodiscard]] Json marks() const {
    Json data = Json::array();
    for (const Mark& mark : gather_marks()) {
      const std::size_t domain = index(partition_.domain_of_node[mark.hub]);
      data.push_back({{"name", printable(scenario_.nodes[mark.hub].name)},
                      {"nodes", mark.nodes},
                      {"domain", domain},
                      {"domain_name", printable(partition_.names[domain])},
                      {"x", mark.sum.x / static_cast<double>(mark.nodes)},
                      {"y", mark.sum.y / static_cast<double>(mark.nodes)},
                      {"sent", mark.sent},
                      {"dropped", mark.dropped},
                      {"utilization", mark.utilization}});
    }
    return data;
  }

  [[nodiscard]] std::pair<std::size_t, std::size_t> marks_at_ends(ArcId arc) const {
    return std::minmax(groups_[index(scenario_.tail(arc))], groups_[index(scenario_.head(arc))]);
  }

  void add_lines(Json& data) const {
    std::map<std::pair<std::size_t, std::size_t>, std::size_t> position_by_ends;
    std::vector<Line> lines;
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      const auto arc = id_at<ArcId>(i);
      const auto ends = marks_at_ends(arc);
      if (ends.first == ends.second) {
        continue;
      }
      const auto [entry, is_new] = position_by_ends.try_emplace(ends, lines.size());
      Line& line = is_new ? lines.emplace_back(Line{.busiest = arc}) : lines[entry->second];
      line.links += i % 2;
      if (arcs_[i].utilization > arcs_[index(line.busiest)].utilization) {
        line.busiest = arc;
      }
    }
    data["line_count"] = lines.size();
    data["lines"] = Json::array();
    const auto load = [&](std::size_t i) { return arcs_[index(lines[i].busiest)].utilization; };
    for (const std::size_t position : heaviest_positions(lines.size(), kMostMapLines, load)) {
      Json line = arc_json(lines[position].busiest);
      line["ends"] = marks_at_ends(lines[position].busiest);
      line["links"] = lines[position].links;
      data["lines"].push_back(line);
    }
  }

  [[nodiscard]] Json arc_json(ArcId arc) const {
    const StoredLink& row = arcs_[index(arc)];
    return {{"from", printable(scenario_.nodes[index(scenario_.tail(arc))].name)},
            {"to", printable(scenario_.nodes[index(scenario_.head(arc))].name)},
            {"rate_bps", scenario_.properties(arc).rate.bits_per_second()},
            {"sent", row.sent_packets},
            {"dropped", row.dropped_packets},
            {"utilization", row.utilization},
            {"queue_delay_s", json_or_null(row.wait_s)}};
  }

  const Scenario& scenario_;
  Partition partition_;
  const std::vector<StoredLink>& arcs_;
  std::vector<Position> places_;
  std::vector<std::size_t> groups_;
};

}  // namespace

Json network_page_data(const ReportedRun& run) {
  return NetworkPicture(run).json();
}

}  // namespace fedsim
