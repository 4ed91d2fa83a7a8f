#pragma once

#include <cstdint>
#include <vector>

#include "bgp/setup/router_context.hpp"
#include "common/containers/lazy_box.hpp"
#include "domain_sim/kernel/router_port.hpp"
#include "domain_sim/tcp/tcp_endpoint.hpp"
#include "scenarios/model/routing/router_config.hpp"

namespace fedsim {

/// The TCP connections between a domain's routers and their neighbours, one to each. It is a plain
/// value.
class Sessions {
 public:
  /// One end of a session, at the present moment.
  struct Site {
    RouterPort port;
    std::uint32_t node;
    std::uint32_t neighbor;
    const RouterConfig& config;
    Time now;
  };

  /// What a segment means for the router, in this order.
  struct News {
    bool is_opened = false;
    std::vector<StreamMessage> messages;
    bool is_ended = false;
  };

  Sessions() = default;
  explicit Sessions(std::span<const std::shared_ptr<const RouterConfig>> routers);

  /// After these, `flush` sends what has become due.
  void carry_out(const Site& site, TransportRequest request);
  [[nodiscard]] News receive(const Site& site, SessionPacket packet, bool accepts);
  void flush(const Site& site);
  void on_timeout(const Site& site);

  /// Whether the router still listens to the connection that brought its last news.
  [[nodiscard]] bool is_open(const Site& site) const {
    return ends_[first_ends_[site.node] + site.neighbor].phase == Phase::kOpen;
  }
  /// Drops a router's connections without a word.
  void forget(std::uint32_t node);

  void serialize(auto& archive) { archive(first_ends_, ends_); }

 private:
  enum class Phase : std::uint8_t { kNone, kDialling, kOpen, kClosing };

  /// The messages that TCP still deals with. A quiet session has none.
  struct Backlog {
    std::vector<StreamMessage> sent;
    std::size_t acknowledged = 0;      // Of those.
    std::vector<StreamMessage> early;  // Ahead of a hole, in order.

    void serialize(auto& archive) { archive(sent, acknowledged, early); }
  };

  struct End {
    TcpEndpoint endpoint;
    Time alarm = kNever;
    std::uint64_t written = 0;
    LazyBox<Backlog> backlog;
    std::uint32_t number = 0;  // Of the connection; it rises with each new one.
    Phase phase = Phase::kNone;

    void serialize(auto& archive) { archive(endpoint, alarm, written, backlog, number, phase); }
  };

  [[nodiscard]] End& end_at(const Site& site) {
    return ends_[first_ends_[site.node] + site.neighbor];
  }
  [[nodiscard]] TcpContext context(Time now);
  static void begin(End& end, std::uint32_t number, Phase phase);
  static void send(const Site& site, Segment segment, std::vector<StreamMessage> messages = {});
  static std::vector<StreamMessage> messages_in(const End& end, const Segment& segment);
  static std::vector<StreamMessage> put_in_order(End& end, std::uint64_t delivered_before,
                                                 std::vector<StreamMessage> arrived);
  static void forget_acknowledged(End& end, std::uint64_t ack);

  std::vector<std::uint32_t> first_ends_{0};  // By node.
  std::vector<End> ends_;
  SegmentOutput output_;
};

}  // namespace fedsim
