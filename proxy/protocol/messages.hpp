#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "common/units/time.hpp"

/// The open domain protocol of docs/domain-protocol.md. Each struct names its keys in `keys`, for
/// both encodings and both directions.
namespace fedsim::protocol {

inline constexpr std::uint32_t kVersion = 1;

// From fedsim to the program.

struct Offer {
  static constexpr std::string_view kType = "hello";
  std::uint32_t version = kVersion;
  std::vector<std::string> encodings;

  void keys(auto& key) { key("version", version)("encodings", encodings); }
};

struct Queue {
  std::string discipline = "droptail";
  std::uint32_t limit = 1000;
  bool in_bytes = false;
  bool ecn = false;
  std::uint32_t mark_threshold = 0;
  double red_min = 0;
  double red_max = 0;
  double red_weight = 0;
  double red_probability = 0;
  std::uint32_t red_packet_bytes = 0;
  bool red_gentle = false;
  Time codel_target{};
  Time codel_interval{};

  void keys(auto& key) {
    key("discipline", discipline)("limit", limit)("in_bytes", in_bytes)("ecn", ecn);
    key("mark_threshold", mark_threshold);
    if (discipline == "red") {
      key("min_threshold", red_min)("max_threshold", red_max)("weight", red_weight);
      key("max_probability", red_probability)("mean_packet_bytes", red_packet_bytes);
      key("gentle", red_gentle);
    } else if (discipline == "codel") {
      key("target_s", codel_target)("interval_s", codel_interval);
    }
  }
};

/// One direction of a link.
struct Link {
  std::uint32_t from = 0;
  std::uint32_t to = 0;
  bool is_own = true;  // Or else a shadow.
  double rate_bps = 0;
  Time delay{};
  std::uint32_t framing = 0;
  Queue queue;

  void keys(auto& key) {
    key("from", from)("to", to)("own", is_own)("rate_bps", rate_bps)("delay_s", delay);
    key("framing", framing)("queue", queue);
  }
};

/// A link of the slice, or a stand-in for remote links in a row.
struct Stage {
  std::uint32_t to = 0;
  double loss = 0;
  std::optional<std::uint32_t> link;
  Time delay{};
  double seconds_per_byte = 0;
  double spacing_per_byte = 0;

  void keys(auto& key) {
    key("to", to)("loss", loss).optional("link", link);
    if (!link) {
      key("delay_s", delay)("s_per_byte", seconds_per_byte)("spacing_s_per_byte", spacing_per_byte);
    }
  }
};

/// The way of one direction of a flow.
struct Route {
  std::string flow;
  std::uint32_t from = 0;
  std::vector<Stage> stages;

  void keys(auto& key) { key("flow", flow)("from", from)("stages", stages); }
};

/// A flow for which the program runs both ends of TCP.
struct TcpFlow {
  std::uint32_t out = 0;
  std::uint32_t back = 0;
  Time stop{};                  // No transfer starts from then on.
  bool is_cut_at_stop = false;  // Nor is any more data sent.
  std::string congestion = "newreno";
  std::uint32_t window = 0;
  std::uint32_t mss = 1460;
  std::uint32_t initial_window = 10;
  std::uint32_t ack_every = 2;
  Time ack_delay = 200ms;
  Time min_timeout = 1s;
  bool sack = true;
  bool ecn = false;
  bool handshake = true;

  void keys(auto& key) {
    key("out", out)("back", back)("stop_s", stop)("congestion", congestion)("window", window);
    key("mss", mss)("initial_window", initial_window)("ack_every", ack_every);
    key("ack_delay_s", ack_delay)("min_timeout_s", min_timeout)("sack", sack)("ecn", ecn);
    key("handshake", handshake)("cut_at_stop", is_cut_at_stop);
  }
};

struct Slice {
  static constexpr std::string_view kType = "slice";
  std::string domain;
  std::uint64_t seed = 1;
  Time duration{};
  std::vector<std::string> nodes;
  std::vector<Link> links;
  std::vector<Route> routes;
  std::vector<TcpFlow> tcp_flows;

  void keys(auto& key) {
    key("domain", domain)("seed", seed)("duration_s", duration)("nodes", nodes)("links", links);
    key("routes", routes)("tcp_flows", tcp_flows);
  }
};

/// Packets of one size that enter a route, and need no answer.
struct Sends {
  std::uint32_t route = 0;
  std::uint32_t bytes = 0;
  bool is_ecn_capable = false;
  std::vector<Time> times;

  void keys(auto& key) {
    key("route", route)("bytes", bytes)("ecn", is_ecn_capable)("times_s", times);
  }
};

/// What remote queues do to the packets of a stand-in, by time bin.
struct Effect {
  std::uint32_t route = 0;
  std::uint32_t stage = 0;
  bool is_congested = false;
  std::vector<double> wait_s;
  std::vector<double> drop;
  std::vector<double> mark;

  void keys(auto& key) {
    key("route", route)("stage", stage)("congested", is_congested)("wait_s", wait_s);
    key("drop", drop)("mark", mark);
  }
};

/// A connection to open: at a time, or some time after the flow's previous one has ended.
struct Transfer {
  std::uint32_t tcp_flow = 0;
  std::uint32_t number = 0;
  std::uint64_t bytes = 0;  // 0 sends until the flow stops.
  std::uint64_t response_bytes = 0;
  std::optional<Time> start;
  std::optional<Time> think;

  void keys(auto& key) {
    key("tcp_flow", tcp_flow)("number", number)("bytes", bytes)("response_bytes", response_bytes);
    key.optional("start_s", start).optional("think_s", think);
  }
};

struct Run {
  static constexpr std::string_view kType = "run";
  Time until{};
  std::uint32_t bins = 1;
  std::vector<Sends> sends;
  std::vector<Effect> effects;
  std::vector<Transfer> transfers;

  void keys(auto& key) {
    key("until_s", until)("bins", bins)("sends", sends)("effects", effects);
    key("transfers", transfers);
  }
};

struct RollBack {
  static constexpr std::string_view kType = "roll_back";
  void keys(auto& /*key*/) {}
};

struct Accept {
  static constexpr std::string_view kType = "accept";
  void keys(auto& /*key*/) {}
};

using Request = std::variant<Offer, Slice, Run, RollBack, Accept>;

// From the program to fedsim.

struct Hello {
  static constexpr std::string_view kType = "hello";
  std::uint32_t version = kVersion;
  std::string simulator;
  std::string encoding = "json";
  bool has_tcp = false;

  void keys(auto& key) {
    key("version", version);
    if (version == kVersion) {
      key("simulator", simulator)("encoding", encoding).optional("tcp", has_tcp);
    }
  }
};

struct Ready {
  static constexpr std::string_view kType = "ready";
  void keys(auto& /*key*/) {}
};

struct Progress {
  static constexpr std::string_view kType = "progress";
  Time time{};

  void keys(auto& key) { key("time_s", time); }
};

struct Refusal {
  static constexpr std::string_view kType = "error";
  std::string message;

  void keys(auto& key) { key("message", message); }
};

/// What a stage did to the packets that reached it in one time bin.
struct Bin {
  std::uint32_t arrived = 0;
  std::uint64_t arrived_bytes = 0;
  std::uint32_t dropped = 0;
  std::uint32_t lost = 0;
  std::uint32_t passed = 0;
  std::uint64_t passed_bytes = 0;
  std::uint32_t marked = 0;
  double wait_s = 0;

  Bin& operator+=(const Bin& other) {
    arrived += other.arrived;
    arrived_bytes += other.arrived_bytes;
    dropped += other.dropped;
    lost += other.lost;
    passed += other.passed;
    passed_bytes += other.passed_bytes;
    marked += other.marked;
    wait_s += other.wait_s;
    return *this;
  }
  friend bool operator==(const Bin&, const Bin&) = default;
  void keys(auto& key) {
    key.optional("arrived", arrived).optional("arrived_bytes", arrived_bytes);
    key.optional("dropped", dropped).optional("lost", lost).optional("passed", passed);
    key.optional("passed_bytes", passed_bytes).optional("marked", marked);
    key.optional("wait_s", wait_s);
  }
};

[[nodiscard]] inline Bin total_of(const std::vector<Bin>& bins) {
  Bin total;
  for (const Bin& bin : bins) {
    total += bin;
  }
  return total;
}

struct RouteSummary {
  // These count packets that carry payload.
  std::uint32_t sent = 0;
  std::uint32_t received = 0;
  std::uint32_t lost = 0;
  double delay_s = 0;
  std::uint64_t delivered_bytes = 0;
  std::vector<std::vector<Bin>> stages;

  friend bool operator==(const RouteSummary&, const RouteSummary&) = default;
  void keys(auto& key) {
    key.optional("sent", sent).optional("received", received).optional("lost", lost);
    key.optional("delay_s", delay_s).optional("delivered_bytes", delivered_bytes);
    key("stages", stages);
  }
};

/// A transfer has begun, or ended.
struct TransferNews {
  std::uint32_t tcp_flow = 0;
  std::uint32_t number = 0;
  Time start{};
  std::optional<Time> end;

  friend bool operator==(const TransferNews&, const TransferNews&) = default;
  void keys(auto& key) {
    key("tcp_flow", tcp_flow)("number", number)("start_s", start).optional("end_s", end);
  }
};

struct Summary {
  static constexpr std::string_view kType = "summary";
  std::vector<RouteSummary> routes;
  std::vector<TransferNews> transfers;
  double cpu_s = 0;

  void keys(auto& key) {
    key("routes", routes).optional("transfers", transfers).optional("cpu_s", cpu_s);
  }
};

using Answer = std::variant<Hello, Ready, Progress, Refusal, Summary>;

}  // namespace fedsim::protocol
