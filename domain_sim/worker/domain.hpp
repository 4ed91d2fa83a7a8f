#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "domain_sim/addons/foreign/foreign_domain.hpp"
#include "domain_sim/borders/federated/router_plane.hpp"
#include "domain_sim/borders/federated/trial.hpp"
#include "domain_sim/engine/engine.hpp"
#include "domain_sim/engine/pulse.hpp"
#include "domain_sim/messages/messages.hpp"

namespace fedsim {

/// One domain in a worker: its accepted state, its results, and the orders that it obeys.
class Domain {
 public:
  Domain(DomainId id, Pulse& pulse) : id_(id), pulse_(pulse) {}

  void obey(Order order);
  /// Returns what the orders since the last call have produced.
  [[nodiscard]] DomainReply take_reply();

  [[nodiscard]] DomainId id() const { return id_; }
  /// What runs in windows: in the federated mode, the routers.
  [[nodiscard]] Engine& exact_engine() { return routers_ ? routers_->engine() : engine(); }
  /// Counts that engine's results up to its horizon as accepted.
  void accept_exact_run();
  void add_cpu(double seconds) { reply_.cpu_s += seconds; }
  /// What the domain's own program has spent since the last call.
  [[nodiscard]] double take_foreign_cpu_s() { return foreign_ ? foreign_->take_cpu_s() : 0; }
  /// The wall time that attempts have spent on events since the last call.
  [[nodiscard]] double take_running_s() { return std::exchange(running_s_, 0); }
  void set_reached(Time time) { reply_.reached = time; }

 private:
  [[nodiscard]] Engine& engine() { return engine_.value(); }
  void carry_out(Adopt order);
  void carry_out(const Ship& order);
  void carry_out(const Attempt& order);
  void carry_out(const Review& order);
  void carry_out(Accept order);
  void carry_out(Report order);
  void carry_out(AdoptRouters order);
  void carry_out(const Converse& order);
  void carry_out(Conclude order);
  void carry_out(ForeignSetup order);
  // These two are in saved_state.cpp.
  void carry_out(Save order);
  void carry_out(const Restore& order);

  DomainId id_;
  Pulse& pulse_;
  std::optional<Engine> engine_;  // In the federated mode, the rollback point.
  std::optional<ForeignDomain> foreign_;
  std::optional<Trial> trial_;
  std::optional<RouterPlane> routers_;
  Outside outside_;
  Tally totals_;
  double running_s_ = 0;
  DomainReply reply_;
};

}  // namespace fedsim
