#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "domain_sim/kernel/air_port.hpp"
#include "domain_sim/models/radio/aodv.hpp"

namespace fedsim {

/// The radios of a domain, and how they join its network. A flow's path has one air link. A packet
/// that comes to it boards at one radio, and goes on from the next step once it lands at the other.
class RadioField {
 public:
  explicit RadioField(const Slice& slice) : aodv_(*slice.radio, slice.seed) {}

  /// Joins the network of a first or a later slice, with the state that other domains have shipped.
  void join(const Network& network, std::span<const std::string> shipments, Time now);
  /// The state of some radios, and of some flows: their packets, and the routes to their ends.
  [[nodiscard]] std::string ship(const Network& network, std::span<const FlowId> flows,
                                 std::span<const RadioIndex> radios, Time now) const;

  [[nodiscard]] Time next_time() const { return aodv_.fates.empty() ? aodv_.next_time() : joined_; }
  /// Handles the next timer.
  void step(AirPort port);
  /// Takes the packets that have come to an air link.
  void board(AirPort port);
  /// Adds the hops between radios to the counts of the air links.
  void drain(Tally& tally);

  [[nodiscard]] Aodv& aodv() { return aodv_; }
  [[nodiscard]] const Aodv& aodv() const { return aodv_; }

  /// What an attempt has seen, by flow and by radio. Only a field that is cut keeps these.
  std::vector<AirOutcome> outcomes;
  std::vector<Time> busy_before;

  void serialize(auto& archive) { archive(aodv_, aodv_.fates, hops_, joined_); }

 private:
  void land(AirPort port, Time now);
  void find_air_steps(const Network& network);

  Aodv aodv_;
  Time joined_{};
  std::vector<std::uint64_t> hops_;  // By link.
  // These follow from the slice.
  std::vector<std::array<std::uint32_t, 2>> air_steps_;  // By flow and direction, or kNoIndex.
  std::vector<bool> is_flow_end_;                        // By radio.
};

}  // namespace fedsim
