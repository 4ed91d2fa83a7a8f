#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "domain_sim/kernel/events/event_order.hpp"
#include "domain_sim/kernel/layout/layout.hpp"
#include "domain_sim/kernel/paths/mail.hpp"
#include "domain_sim/kernel/paths/tables.hpp"

namespace fedsim {

/// Turns the tables of a slice into steps, so that packets need not look them up.
///
/// When a node's table changes, the steps there become look-ups. The next packet at one restores it
/// or compiles the new way, so a packet that a change overtakes turns off just where it should.
/// Meanwhile the paths are *unsettled*, and have no chains. Settling compiles all that packets can
/// reach, drops the rest, and finds the chains.
class PathCompiler {
 public:
  /// What it works on.
  struct Site {
    const Layout& layout;
    Paths& paths;
    EventOrder& order;
    std::span<Mail> outboxes;
  };

  /// What is known of a compiled step.
  struct Stop {
    std::uint32_t header = 0;
    std::uint32_t node = 0;
    std::uint32_t link = kNoIndex;  // That it was compiled with. The next step lies beyond it.
    std::uint32_t next_at_node = kNoIndex;
    std::uint32_t hops = 0;  // So far.
  };

  /// For a slice whose paths are fixed.
  PathCompiler() = default;
  explicit PathCompiler(const Site& site);

  [[nodiscard]] const Tables& tables() const { return tables_; }
  [[nodiscard]] bool is_settled() const { return is_settled_; }
  [[nodiscard]] std::size_t step_count() const { return stops_.size(); }
  [[nodiscard]] const Stop& stop_at(std::uint32_t step) const { return stops_[step - first_step_]; }
  [[nodiscard]] const FlowHeader& header_at(std::uint32_t step) const {
    return headers_[stop_at(step).header];
  }

  /// Whether a change of the node's table could change a path. They must then be unsettled first.
  [[nodiscard]] bool has_steps_at(std::uint32_t node) const {
    return !first_at_node_.empty() && first_at_node_[node] != kNoIndex;
  }
  void unsettle(Paths& paths);
  void set_route(const Site& site, std::uint32_t node, Prefix prefix, std::uint32_t arc);
  /// The paths must be unsettled.
  void open_gate(const Site& site, DomainId from, const NewGate& gate);
  /// Makes a look-up into a link or a jump, unless its packets are lost there.
  [[nodiscard]] PathEnd look_up(const Site& site, std::uint32_t step);

  /// Renumbers the steps, and so changes the places of all packets of flows, which must be given.
  /// Those that queues hold have their next link behind them.
  void settle(const Site& site, std::span<Event> moving, std::span<Event> held);

  void serialize(auto& archive) {
    archive.flat(stops_);
    archive(tables_, headers_, header_places_, first_at_node_, exits_, is_settled_);
  }

 private:
  class Settler;

  std::uint32_t header_place(const FlowHeader& header);
  std::uint32_t add_step(const Site& site, Step step, Stop stop, std::uint32_t arc_in);
  void watch(std::uint32_t step);
  std::uint32_t compile(const Site& site, Stop stop, std::uint32_t arc_in);
  std::uint32_t exit_for(const Site& site, const Stop& stop, std::uint32_t arc);
  [[nodiscard]] bool has_arrived(const Site& site, const Stop& stop) const;
  [[nodiscard]] std::uint32_t way_from(const Stop& stop) const;

  Tables tables_{0};
  std::uint32_t first_step_ = 0;
  std::vector<Stop> stops_;
  std::vector<FlowHeader> headers_;
  std::map<std::pair<FlowId, Direction>, std::uint32_t> header_places_;  // Of gates.
  /// By node, a list of the steps that rely on its table. Empty if no flow can come.
  std::vector<std::uint32_t> first_at_node_;
  /// By flow and direction, arc, and hops.
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::uint32_t> exits_;
  bool is_settled_ = false;
};

}  // namespace fedsim
