#pragma once

#include <algorithm>
#include <cstdint>

#include "domain_sim/tcp/tcp_receiver.hpp"
#include "domain_sim/tcp/tcp_sender.hpp"

namespace fedsim {

/// One end of a TCP connection: a byte stream in each direction, of which only the length is
/// simulated. After any other call, `flush` sends what has become due; the owner calls it again at
/// `deadline`.
class TcpEndpoint {
 public:
  TcpEndpoint() = default;
  explicit TcpEndpoint(const TcpSpec& spec) : sender_(spec), receiver_(spec) {}

  void write(std::uint64_t bytes) { sender_.write(bytes); }
  void close() { sender_.close(); }
  /// Closes, and drops what was written and not yet sent. Returns whether there was any.
  bool cut_short() { return sender_.cut_short(); }

  void receive(const Segment& segment, const TcpContext& context);
  void flush(const TcpContext& context);
  void send_bare_ack(const TcpContext& context);
  /// Comes before another congestion control takes over.
  void forget_control() { sender_.forget_control(); }

  [[nodiscard]] Time deadline() const { return std::min(sender_.deadline(), receiver_.deadline()); }
  [[nodiscard]] std::uint64_t delivered_bytes() const { return receiver_.delivered_bytes(); }
  [[nodiscard]] bool is_established() const { return sender_.is_syn_acknowledged(); }
  [[nodiscard]] bool was_reset() const { return was_reset_; }
  [[nodiscard]] const TcpSender& sender() const { return sender_; }
  [[nodiscard]] bool peer_has_closed() const { return receiver_.has_fin(); }
  /// Whether the end point can be forgotten. There is no TIME-WAIT: the host answers a late
  /// segment with a reset.
  [[nodiscard]] bool is_finished() const {
    return was_reset_ || (sender_.is_finished() && receiver_.has_fin());
  }
  [[nodiscard]] const CongestionState& congestion() const { return sender_.congestion(); }

  void serialize(auto& archive) { archive(sender_, receiver_, was_reset_); }

 private:
  TcpSender sender_;
  [[no_unique_address]] TcpReceiver receiver_;  // The flag then fits in its padding.
  bool was_reset_ = false;
};

}  // namespace fedsim
