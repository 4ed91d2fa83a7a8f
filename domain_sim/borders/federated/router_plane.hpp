#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "domain_sim/engine/engine.hpp"
#include "domain_sim/engine/pulse.hpp"
#include "domain_sim/messages/orders.hpp"

namespace fedsim {

/// A domain's routers in the federated mode. They have an engine of their own, so that a rerun for
/// BGP repeats no traffic. Proxy neighbours collect the packets that leave; the packets that come
/// are inserted at their times after a rollback.
class RouterPlane {
 public:
  RouterPlane(Slice slice, Pulse& pulse) : engine_(std::move(slice)), pulse_(pulse) {}
  /// Between two conversations, the engine is all its state.
  RouterPlane(Engine accepted, Pulse& pulse) : engine_(std::move(accepted)), pulse_(pulse) {}

  void converse(const Converse& order, DomainReply& reply);
  /// Returns the results since the last call.
  [[nodiscard]] std::vector<Findings> conclude(bool is_agreed);

  /// The accepted state, to be run in windows.
  [[nodiscard]] Engine& engine() { return engine_; }
  void accept_exact_run() { findings_.push_back(findings_of(engine_.drain(), engine_.layout())); }

  /// From now on, packets meet the queues that the flows have just made on the domain's arcs.
  void assume_traffic(std::span<const Tally> tallies, const Layout& layout);

 private:
  /// All that one domain sends another in a conversation, encoded. What arrives after the end of it
  /// is no reason to rerun.
  struct Packets {
    std::string due;
    std::string later;

    friend bool operator==(const Packets&, const Packets&) = default;
    void serialize(auto& archive) { archive(due, later); }
  };

  void run(Engine& engine);
  void publish(DomainReply& reply);
  void insert(Engine& engine, std::string Packets::*part) const;

  Engine engine_;
  Pulse& pulse_;
  std::vector<Findings> findings_;

  // The present conversation.
  Time end_{};
  Time series_{};
  std::optional<Engine> trial_;  // Empty while nothing happens in it.
  std::map<DomainId, Packets> heard_;
  std::map<DomainId, Packets> said_;
};

}  // namespace fedsim
