#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "bgp/router/router.hpp"

namespace fedsim::testing {

[[nodiscard]] Prefix net(const std::string& text);
[[nodiscard]] Address ip(const std::string& text);

/// Routers joined by fixed delays, with no packets. A copy goes on from where the original is.
class SpeakerLab {
 public:
  static constexpr Time kDelay = 1ms;

  struct Sent {
    Time at{};
    int from = 0;
    int to = 0;
    TransportRequest request;

    [[nodiscard]] const UpdateMessage* update() const {
      return request.kind == TransportRequest::Kind::kSend
                 ? std::get_if<UpdateMessage>(&request.message)
                 : nullptr;
    }
  };
  struct Logged {
    Time at{};
    int router = 0;
    SessionChange change;
  };

  /// Router n has the id and loopback 1.0.0.n+1.
  int add(AsNumber as_number);
  [[nodiscard]] static Address loopback(int router);
  /// The nth link is 172.16.0.0 + 8n, a /29, with `a` at .1 and `b` at .2.
  void link(int a, int b);
  /// A link, and a session across it that `a` dials.
  void join(int a, int b, const NeighborSettings& at_a = {}, const NeighborSettings& at_b = {});
  /// A session between the loopbacks.
  void join_loopbacks(int a, int b, const NeighborSettings& at_a = {},
                      const NeighborSettings& at_b = {});
  /// Returns its place among the router's neighbours. Its id and address are 192.0.2.place+1.
  std::uint32_t add_replayed(int router, AsNumber as_number, const NeighborSettings& settings = {});

  // Changes count from `start` or `reconfigure` on.
  RouterConfig& config(int router) { return configs_[router]; }
  Policy& policy(int router) { return policies_[router]; }
  void change(int router, int peer, const std::function<void(NeighborSettings&)>& edit);
  void reconfigure(int router);

  /// Switches all routers on, and runs until their sessions are up.
  void start(Time settling = 2s);
  void run(Time span);
  /// Runs for `settling` afterwards.
  void order(int router, const RouterOrder& order, Time settling = 100ms);
  void announce(int router, Prefix prefix) { order(router, Originate{prefix, true}); }
  void withdraw(int router, Prefix prefix) { order(router, Originate{prefix, false}); }
  void replay(int router, std::uint32_t neighbor, Prefix prefix, const PathAttributes& attributes);
  /// All between the two is lost from now on, or no longer.
  void silence(int a, int b, bool is_silent = true);
  /// The same, and both notice.
  void set_link(int a, int b, bool is_up);
  void require_keepalives(int a, int b);

  [[nodiscard]] std::uint32_t place(int router, int peer) const;
  [[nodiscard]] ArcId arc(int from, int to) const { return arcs_.at({from, to}); }
  [[nodiscard]] std::optional<TableEntry> best(int router, Prefix prefix) const;
  /// Of the best route; `-` if there is none.
  [[nodiscard]] std::string path(int router, Prefix prefix) const;
  [[nodiscard]] std::vector<Sent> updates(int from, int to) const;
  [[nodiscard]] std::vector<SessionChange::Cause> causes(int router) const;
  [[nodiscard]] ArcId forwards(int router, Prefix prefix) const;
  /// All that was sent, as bytes to compare.
  [[nodiscard]] std::string transcript() const;

  std::uint64_t seed = 1;
  Time now{};
  std::vector<Address> destinations;
  std::vector<Router> routers;
  std::vector<Sent> sent;
  std::vector<Logged> sessions;
  std::vector<std::pair<Time, int>> best_changes;

 private:
  struct Arrival {
    enum class Kind : std::uint8_t { kRequest, kAccepted, kMessage, kClosed };

    Kind kind = Kind::kMessage;
    int router = 0;
    std::uint32_t neighbor = 0;
    std::uint64_t connection = 0;
    BgpMessage message;
  };

  void pair_up(int a, int b, NeighborConfig at_a, NeighborConfig at_b);
  [[nodiscard]] std::shared_ptr<const RouterConfig> frozen_config(int router) const;
  void call(int router, const std::function<void(Router&, const RouterContext&)>& work);
  void post(int router, std::uint32_t neighbor, Arrival arrival);
  void deliver(const Arrival& arrival);

  std::vector<RouterConfig> configs_;
  std::vector<Policy> policies_;
  std::map<std::pair<int, int>, ArcId> arcs_;
  std::set<std::pair<int, int>> silent_;
  std::map<std::pair<int, std::uint32_t>, std::uint64_t> connections_;  // 0 is none.
  std::uint64_t last_connection_ = 0;
  std::multimap<Time, Arrival> arrivals_;
  std::set<std::pair<Time, int>> deadlines_;
  std::map<std::pair<int, Prefix>, ArcId> forwarding_;
};

/// Attributes with a plain AS path.
[[nodiscard]] PathAttributes via(std::vector<AsNumber> numbers);

}  // namespace fedsim::testing
