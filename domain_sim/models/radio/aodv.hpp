#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "domain_sim/models/radio/aodv_table.hpp"
#include "domain_sim/models/radio/dcf.hpp"
#include "proxy/summary/area_summary.hpp"

namespace fedsim {

/// AODV (RFC 3561) on all radios, over their MAC. It learns of broken links from the MAC alone.
class Aodv final : private LinkUser {
 public:
  /// What a node takes along to another domain. Routes and packets go with their flows.
  struct Identity {
    RadioIndex radio = 0;
    std::uint32_t sequence = 0;
    RandomStream jitter;
    RandomStream back_off;

    void serialize(auto& archive) { archive(radio, sequence, jitter, back_off); }
  };

  /// A search for a route.
  struct Discovery {
    RadioIndex destination = 0;
    FlowId flow{};
    Time deadline{};
    std::uint8_t ttl = 0;
    std::uint8_t retries = 0;

    void serialize(auto& archive) { archive(destination, flow, deadline, ttl, retries); }
  };

  /// All radios are off.
  Aodv(const RadioSpec& spec, std::uint64_t seed);

  [[nodiscard]] Time next_time() const { return dcf_.agenda.next_time(); }
  /// Handles the next timer.
  void step();
  /// Sends a flow's packet on from a radio, which looks for a route if it has none.
  void send(RadioIndex radio, const AirPacket& packet, Time now);
  /// Has a radio pass on a request from outside, which nobody here answers.
  void flood(RadioIndex radio, std::uint8_t ttl, Time at);

  // For state that moves; see aodv_moves.cpp.
  [[nodiscard]] const Medium& medium() const { return dcf_.medium; }
  void switch_on(RadioIndex radio) { dcf_.medium.set_on(radio, true); }
  /// A radio that carries traffic stays on.
  void switch_off_if_idle(RadioIndex radio, Time now);
  [[nodiscard]] Identity identity(RadioIndex radio) const;
  void take_on(const Identity& identity);
  [[nodiscard]] std::vector<AirPacket> data_at(RadioIndex radio) const;
  void remove_data(RadioIndex radio, const std::function<bool(const AirPacket&)>& is_chosen);
  [[nodiscard]] const std::vector<Discovery>& discoveries(RadioIndex radio) const {
    return nodes_[radio].discoveries;
  }
  /// Goes on with a search from another domain, unless the radio has a route or a search already.
  void resume(RadioIndex radio, const Discovery& discovery, Time now);
  [[nodiscard]] AodvTable& table(RadioIndex radio) { return nodes_[radio].table; }
  [[nodiscard]] const AodvTable& table(RadioIndex radio) const { return nodes_[radio].table; }

  void serialize(auto& archive) { archive(dcf_, nodes_, outside_floods_); }

  /// The flows' packets that have left the air. The caller clears it.
  std::vector<std::pair<AirPacket, AirFate>> fates;
  /// If `logs_requests`, each request that a radio sent for a flow, with its time in the run.
  std::vector<FloodEntry> request_log;
  bool logs_requests = false;

 private:
  static constexpr Time kActiveRouteTimeout = 3s;

  struct Node {
    AodvTable table;
    std::vector<AirPacket> waiting;  // For a route.
    std::vector<Discovery> discoveries;
    std::vector<std::pair<Time, AirPacket>> broadcasts;  // Each waits for its time.
    RandomStream jitter;
    Time carries_until{};
    Time next_hello{};
    // When each rate limit will have recovered fully.
    Time requests_paid{};
    Time errors_paid{};
    std::uint32_t sequence = 0;

    [[nodiscard]] bool searches_for(RadioIndex destination) const {
      return std::ranges::count(discoveries, destination, &Discovery::destination) > 0;
    }
    void serialize(auto& archive) {
      archive(table, waiting, discoveries, broadcasts, jitter, carries_until, next_hello,
              requests_paid, errors_paid, sequence);
    }
  };

  void on_packet(RadioIndex radio, RadioIndex from, const AirPacket& packet, Time now) override;
  void on_failure(RadioIndex radio, const AirDelivery& delivery, Time now) override;
  void on_timer(RadioIndex radio, Time now);
  void on_data(RadioIndex radio, RadioIndex from, AirPacket packet, Time now);
  void enqueue(RadioIndex radio, RadioIndex to, const AirPacket& packet, Time now);
  void broadcast_soon(RadioIndex radio, const AirPacket& packet, Time now);
  void release_waiting(RadioIndex radio, RadioIndex destination, Time now);
  std::vector<AirPacket> end_discovery(RadioIndex radio, RadioIndex destination);

  // These are in aodv_messages.cpp.
  void discover(RadioIndex radio, const AirPacket& packet, Time now);
  void request(RadioIndex radio, Discovery& discovery, Time now);
  /// Returns false if the discovery has failed.
  bool widen(RadioIndex radio, Discovery& discovery, Time now);
  void learn(RadioIndex radio, const AodvRoute& offer, Time now);
  void on_request(RadioIndex radio, RadioIndex from, const AirPacket& heard, Time now);
  bool answer(RadioIndex radio, AirPacket& request, Time now);
  void pass_reply(RadioIndex radio, const AirPacket& reply, Time now);
  void on_reply(RadioIndex radio, RadioIndex from, AirPacket reply, Time now);
  void on_error(RadioIndex radio, RadioIndex from, const AirPacket& error, Time now);
  void greet(RadioIndex radio, Time now);
  void on_hello(RadioIndex radio, const AirPacket& hello, Time now);
  void break_route(RadioIndex radio, AodvRoute& route, Time now);
  void report_error(RadioIndex radio, const AodvRoute& route, Time now);

  Dcf dcf_;
  bool is_direct_;
  Time hello_period_;
  std::vector<Node> nodes_;
  std::uint32_t outside_floods_ = 0;
};

}  // namespace fedsim
