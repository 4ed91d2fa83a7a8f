#include "coordinator/partition/load/earlier_run.hpp"

#include <fmt/core.h>

#include <string>

#include "common/errors/errors.hpp"
#include "common/files/read_text.hpp"
#include "common/text/csv.hpp"
#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/store/result_format.hpp"

namespace fedsim {
namespace {

/// A result table with a row for each arc, checked against the scenario.
class ProfileTable {
 public:
  ProfileTable(const std::filesystem::path& file, const Scenario& scenario)
      : rows(read_text(file), file.string()),
        scenario_(scenario),
        from_(rows.column("from")),
        to_(rows.column("to")),
        sent_(rows.column("sent_packets")) {}

  [[nodiscard]] auto parsed(std::size_t column, const auto& parse) const {
    try {
      return parse(rows.field(column));
    } catch (const InputError& error) {
      rows.fail(rows.header()[column] + ": " + error.what());
    }
  }
  [[nodiscard]] double sent_packets() const {
    return static_cast<double>(parsed(sent_, parse_count));
  }

  [[nodiscard]] bool is_about(ArcId arc) const {
    return rows.field(from_) == name_of(scenario_.tail(arc)) &&
           rows.field(to_) == name_of(scenario_.head(arc));
  }
  void expect_link(std::size_t link) const {
    if (link >= scenario_.wire_count()) {
      rows.fail(fmt::format("the profile is of another network: the scenario has only {} links",
                            scenario_.wire_count()));
    }
  }
  void expect(ArcId arc) const {
    expect_link(link_of(arc));
    if (!is_about(arc)) {
      rows.fail(fmt::format(
          "the profile is of another network: it has a link from '{}' to '{}' where the scenario "
          "has one from '{}' to '{}'",
          printable(rows.field(from_)), printable(rows.field(to_)),
          printable(name_of(scenario_.tail(arc))), printable(name_of(scenario_.head(arc)))));
    }
  }

  CsvReader rows;

 private:
  [[nodiscard]] const std::string& name_of(NodeId node) const {
    return scenario_.nodes[index(node)].name;
  }

  const Scenario& scenario_;
  std::size_t from_;
  std::size_t to_;
  std::size_t sent_;
};

std::vector<ByPeriod> read_arc_totals(const std::filesystem::path& file, const Scenario& scenario) {
  ProfileTable table(file, scenario);
  std::vector<ByPeriod> packets;
  while (table.rows.next_row()) {
    table.expect(id_at<ArcId>(packets.size()));
    packets.push_back({{table.sent_packets()}});
  }
  if (packets.size() < scenario.wired_arc_count()) {
    throw InputError(file.string(), 0,
                     fmt::format("the profile is of another network: it has {} links and the "
                                 "scenario has {}",
                                 packets.size() / 2, scenario.wire_count()));
  }
  packets.resize(scenario.arc_count());
  return packets;
}

std::vector<ByPeriod> read_arc_series(const std::filesystem::path& file, const Scenario& scenario) {
  ProfileTable table(file, scenario);
  const std::size_t start = table.rows.column("start_s");
  const std::size_t end = table.rows.column("end_s");
  const std::size_t link_number = table.rows.column("link");
  std::vector<ByPeriod> packets(scenario.arc_count());
  while (table.rows.next_row()) {
    const std::size_t link = table.parsed(link_number, parse_count);
    table.expect_link(link);
    const ArcId arc = arc_of(link, !table.is_about(arc_of(link, false)));
    table.expect(arc);
    packets[index(arc)] +=
        ByPeriod::spread(table.sent_packets(), table.parsed(start, parse_seconds),
                         table.parsed(end, parse_seconds), scenario.duration);
  }
  return packets;
}

}  // namespace

std::vector<ByPeriod> read_earlier_packets(const std::filesystem::path& folder,
                                           const Scenario& scenario) {
  std::error_code error;
  if (!std::filesystem::exists(folder / kLinksFile, error)) {
    throw InputError(folder.string(), 0,
                     fmt::format("a profile must be a result folder with a {}", kLinksFile));
  }
  std::vector<ByPeriod> totals = read_arc_totals(folder / kLinksFile, scenario);
  const auto series_bytes = std::filesystem::file_size(folder / kLinkSeriesFile, error);
  if (error || series_bytes > kMaxInputBytes) {
    return totals;
  }
  return read_arc_series(folder / kLinkSeriesFile, scenario);
}

}  // namespace fedsim
