#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "common/ids.hpp"
#include "common/units/time.hpp"
#include "scenarios/model/size_distribution.hpp"

namespace fedsim {

inline constexpr std::uint16_t kUdpHeaderBytes = 28;
inline constexpr std::uint16_t kTcpHeaderBytes = 40;
inline constexpr std::uint16_t kMaxPayloadBytes = 65'000;
inline constexpr std::uint32_t kMaxWindowBytes = 1U << 30;
inline constexpr std::uint64_t kMaxTransferBytes = 1ULL << 60;

enum class FlowType : std::uint8_t {
  kUdp,
  /// One connection that carries `bytes`, or sends until `stop`.
  kTcp,
  /// A connection per transfer from `from` to `to`: Poisson arrivals, or those of a trace.
  kTransfers,
  /// The client `from` thinks, sends a request, and reads the response of `to`, over and over.
  kWeb,
};

enum class Arrivals : std::uint8_t {
  kConstant,
  kPoisson,
  /// A packet every `interval` while on; on and off periods are exponential.
  kOnOff,
};

struct TcpSpec {
  /// One of kCongestionControls.
  std::string congestion = "newreno";
  std::uint32_t window = 16U << 20;  // The receive window in bytes, at least one segment.
  std::uint16_t mss = 1460;
  std::uint16_t initial_window = 10;  // Segments.
  std::uint8_t ack_every = 2;         // Segments; 1 turns delayed ACKs off.
  bool sack = true;
  bool ecn = false;  // DCTCP uses ECN whatever this says.
  bool handshake = true;
  Time ack_delay = 200ms;
  Time min_timeout = 1s;

  friend bool operator==(const TcpSpec&, const TcpSpec&) = default;
  void serialize(auto& archive) {
    archive(congestion, window, mss, initial_window, ack_every, sack, ecn, handshake, ack_delay,
            min_timeout);
  }
};

/// One line of a flow trace.
struct TracedTransfer {
  Time start{};                      // Counted from the start of the flow.
  std::uint64_t bytes = 0;           // From `from` to `to`; at least 1.
  std::uint64_t response_bytes = 0;  // Sent back once those have arrived.

  friend bool operator==(const TracedTransfer&, const TracedTransfer&) = default;
  void serialize(auto& archive) { archive(start, bytes, response_bytes); }
};

/// The settings that many flows have in common, stored once.
struct FlowProfile {
  FlowType type = FlowType::kUdp;
  Arrivals arrivals = Arrivals::kConstant;  // UDP.
  Time mean_on = 1s;                        // UDP, on and off.
  Time mean_off = 1s;
  TcpSpec tcp;
  std::uint32_t request_bytes = 400;  // Web; at least 1.
  /// Sizes of transfers or of web responses. Without points, each has the flow's `bytes`.
  SizeDistribution sizes;
  /// Transfers in order of start. If there are any, they replace the Poisson arrivals.
  std::vector<TracedTransfer> trace;

  friend bool operator==(const FlowProfile&, const FlowProfile&) = default;
  void serialize(auto& archive) {
    archive(type, arrivals, mean_on, mean_off, tcp, request_bytes, sizes, trace);
  }
};

/// What a flow sends, and when.
struct Traffic {
  std::shared_ptr<const FlowProfile> profile;
  Time start{};
  /// No new packet, data or transfer starts from then on. kNever is the end of the run.
  Time stop = kNever;
  /// Positive. UDP: between packets. Transfers: the mean between starts. Web: the mean think time.
  Time interval = 10ms;
  /// UDP: the payload of a packet. Otherwise the size of a transfer or response; for kTcp, 0 is
  /// without end.
  std::uint64_t bytes = 0;

  [[nodiscard]] bool uses_tcp() const { return profile->type != FlowType::kUdp; }

  void serialize(auto& archive) { archive(profile, start, stop, interval, bytes); }
};

struct FlowSpec {
  std::string name;
  NodeId from{};
  NodeId to{};  // Never the same as `from`.
  Traffic traffic;
};

}  // namespace fedsim
