#pragma once

#include <ns3/packet.h>

#include <cstdint>
#include <unordered_map>

#include "proxy/protocol/messages.hpp"

namespace fedsim::ns3_domain {

/// Follows each packet from stage to stage, and writes the summary. It sees packets only at the IP
/// layer and where they are dropped, so it measures any model of a link alike.
class Ledger {
 public:
  struct Flight {
    std::uint64_t number = 0;
    std::uint32_t route = 0;
    std::uint32_t stage = 0;
    std::uint32_t bytes = 0;
    bool has_payload = false;
    bool is_marked = false;
    Time sent_at{};
    Time arrived_at{};  // At its stage.
  };

  explicit Ledger(const protocol::Slice& slice) : slice_(slice) {}

  void begin(const protocol::Run& run);
  [[nodiscard]] protocol::Summary& summary() { return summary_; }
  /// A time of the present run, in bins.
  [[nodiscard]] double position_of(Time time) const;

  /// Tags a packet that enters its route now.
  void launch(const ns3::Packet& packet, std::uint32_t route, std::uint32_t bytes,
              bool has_payload);
  /// Null for a packet of no route, or one that is already accounted for.
  [[nodiscard]] Flight* find(const ns3::Packet& packet);
  /// It has come out of its stage. Returns whether it enters another; if not, the flight is over.
  bool pass(Flight& flight, bool is_marked);
  /// Ends the flight, and counts that under `fate`.
  void lose(const Flight& flight, std::uint32_t protocol::Bin::*fate);

 private:
  protocol::Bin& bin_of(const Flight& flight);
  void arrive(Flight& flight);

  const protocol::Slice& slice_;
  protocol::Summary summary_;
  Time start_{};
  Time until_{};
  std::uint32_t bins_ = 1;
  std::unordered_map<std::uint64_t, Flight> flights_;
  std::uint64_t launched_ = 0;
};

}  // namespace fedsim::ns3_domain
