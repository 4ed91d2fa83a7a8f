#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "bgp/router/table_entry.hpp"
#include "bgp/setup/router_context.hpp"
#include "scenarios/model/routing/router_orders.hpp"

namespace fedsim {

struct RouterState;
class WireReader;
class WireWriter;

/// One node's routing: its BGP speaker, and its table of connected, static, link-state and BGP
/// routes. It knows no clock and no network; the owner calls it, and carries out its output.
///
/// It is a value. Copies share their state until one changes, so a rollback point is cheap.
class Router {
 public:
  Router() = default;
  /// It is off until it gets SwitchPower, with all its links up.
  Router(NodeId node, std::shared_ptr<const RouterConfig> config, std::uint64_t seed);

  /// Any order but TakeView.
  void obey(const RouterOrder& order, const RouterContext& context);

  /// When `on_timer` is due, or kNever. Any call may move it.
  [[nodiscard]] Time deadline() const;
  void on_timer(const RouterContext& context);

  /// Whether it takes a new connection from the neighbour, in place of any that it has.
  [[nodiscard]] bool accepts(std::uint32_t neighbor) const;
  /// A connection is open, whichever end asked for it.
  void on_connected(std::uint32_t neighbor, const RouterContext& context);
  /// The connection was refused, reset, or closed by the other end.
  void on_disconnected(std::uint32_t neighbor, const RouterContext& context);
  void on_message(std::uint32_t neighbor, const BgpMessage& message, const RouterContext& context);

  /// An established session *rests* until this is called for it: it sends no keepalives, runs no
  /// hold timer, and so costs nothing. From then on it does both for good, as if it always had. The
  /// owner calls it at both ends once packets between them may be lost or late. It may come in any
  /// state, and more than once.
  void require_keepalives(std::uint32_t neighbor, const RouterContext& context);

  [[nodiscard]] const RouterConfig& config() const { return *config_; }
  /// Every path, or the best ones alone, in order of prefix.
  [[nodiscard]] std::vector<TableEntry> table(bool only_best) const;
  /// Whether it still has updates to work on or to send, or damped routes to release.
  [[nodiscard]] bool is_busy() const;

  void save(WireWriter& archive) const;
  void load(WireReader& archive);

 private:
  /// Gives it the state that it has when it is new.
  void make_state();
  /// Gives a host back the state that it had when it had started.
  void restore_state(const RouterContext& context);
  /// Runs `work` on a RouterCall, with a state that no copy shares.
  void call(const RouterContext& context, const auto& work);

  std::shared_ptr<const RouterConfig> config_;
  /// Most nodes are hosts to which nothing ever happens. So one without BGP has no state until it
  /// gets an order other than its first SwitchPower.
  std::shared_ptr<RouterState> state_;
  std::uint64_t seed_ = 0;
  NodeId node_{};
  bool has_started_ = false;  // Tells what a missing state stands for.
};

}  // namespace fedsim
