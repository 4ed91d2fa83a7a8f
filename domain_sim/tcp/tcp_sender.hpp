#pragma once

#include <algorithm>
#include <cstdint>

#include "common/containers/lazy_box.hpp"
#include "domain_sim/tcp/retransmission_timer.hpp"
#include "domain_sim/tcp/scoreboard.hpp"
#include "domain_sim/tcp/tcp_context.hpp"

namespace fedsim {

/// The sending half of a TCP end point. Its segments leave the ACK fields to the other half.
class TcpSender {
 public:
  TcpSender() = default;
  explicit TcpSender(const TcpSpec& spec);

  void write(std::uint64_t bytes) { data_end_ += bytes; }
  /// Ends the stream after what was written.
  void close() { closed_ = true; }
  /// Ends the stream after what was sent. Returns whether anything written is left out.
  bool cut_short();

  void on_ack(const Segment& segment, const TcpContext& context);
  void on_timeout(const TcpContext& context);
  /// Sends whatever the windows allow.
  void send(const TcpContext& context);

  [[nodiscard]] Time deadline() const { return timer_.deadline(); }
  [[nodiscard]] std::uint64_t next_sequence() const { return next_; }
  [[nodiscard]] bool is_finished() const { return closed_ && unacknowledged_ > data_end_; }
  [[nodiscard]] const CongestionState& congestion() const { return congestion_; }
  [[nodiscard]] bool is_syn_acknowledged() const { return unacknowledged_ > 0; }
  [[nodiscard]] std::uint64_t unsent_bytes() const { return bytes_from(next_); }
  [[nodiscard]] std::uint64_t unacknowledged_bytes() const { return bytes_from(unacknowledged_); }
  [[nodiscard]] std::uint32_t peer_window() const { return peer_window_; }
  [[nodiscard]] double smoothed_rtt_s() const { return timer_.smoothed_rtt_s(); }
  void forget_control() { congestion_.memory.reset(); }

  void serialize(auto& archive) {
    archive(unacknowledged_, next_, data_end_, episode_end_, congestion_, timer_, holes_,
            peer_window_, phase_, closed_, window_is_limit_, owes_reduction_notice_,
            owes_first_hole_, timed_out_here_);
  }

 private:
  /// Each phase but kOpen lasts until `episode_end_` is acknowledged.
  enum class Phase : std::uint8_t { kOpen, kReducedByMark, kFastRecovery, kAfterTimeout };

  [[nodiscard]] std::uint64_t bytes_from(std::uint64_t sequence) const {
    return data_end_ - std::clamp<std::uint64_t>(sequence, 1, data_end_);
  }
  void on_syn_acknowledged(const TcpContext& context);
  void on_new_ack(const Segment& segment, const TcpContext& context);
  void look_for_loss(const Segment& segment, bool advanced, const TcpContext& context);
  void begin_episode(Phase phase, CongestionSignal signal, const TcpContext& context);
  void send_with_holes(const TcpContext& context);
  bool send_new(const TcpContext& context);
  void resend(RangeSet::Range hole, const TcpContext& context);
  Segment& emit(RangeSet::Range range, const TcpContext& context);
  [[nodiscard]] bool window_has_room(std::uint64_t in_flight, std::uint16_t mss);

  // The SYN is number 0, the data runs from 1 to `data_end_`, and the FIN is that number.
  std::uint64_t unacknowledged_ = 0;
  std::uint64_t next_ = 0;
  std::uint64_t data_end_ = 1;
  std::uint64_t episode_end_ = 0;
  CongestionState congestion_;
  RetransmissionTimer timer_;
  LazyBox<Scoreboard> holes_;
  std::uint32_t peer_window_ = 0;
  Phase phase_ = Phase::kOpen;
  bool closed_ = false;
  bool window_is_limit_ = false;
  bool owes_reduction_notice_ = false;
  bool owes_first_hole_ = false;
  bool timed_out_here_ = false;
};

}  // namespace fedsim
