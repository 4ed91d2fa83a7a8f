#pragma once

#include <array>
#include <cstdint>

#include "common/containers/lazy_box.hpp"
#include "domain_sim/tcp/range_set.hpp"
#include "domain_sim/tcp/tcp_context.hpp"

namespace fedsim {

/// The receiving half of a TCP end point. The application reads at once, so the window stays open.
class TcpReceiver {
 public:
  TcpReceiver() = default;
  explicit TcpReceiver(const TcpSpec& spec) : next_(spec.handshake ? 0 : 1) {}

  /// Whether an ACK for earlier data must go out before this segment is taken, so that marked and
  /// unmarked data never share one (RFC 8257, 3.2).
  [[nodiscard]] bool must_ack_before(const Segment& segment, const TcpContext& context) const {
    return unacknowledged_segments_ > 0 && segment.payload > 0 &&
           segment.has(Segment::kMarked) != echoes_mark_ && context.control.counts_marks();
  }
  void on_segment(const Segment& segment, const TcpContext& context);
  /// Fills in the ACK fields of a segment that is about to leave.
  void acknowledge(Segment& segment, const TcpContext& context);

  /// When an ACK is due.
  [[nodiscard]] Time deadline() const { return ack_deadline_; }
  [[nodiscard]] bool has_syn() const { return next_ > 0; }
  [[nodiscard]] bool has_fin() const { return has_fin_; }
  /// The length of the stream that the application has been given.
  [[nodiscard]] std::uint64_t delivered_bytes() const {
    return next_ - (has_syn() ? 1 : 0) - (has_fin_ ? 1 : 0);
  }

  void serialize(auto& archive) {
    archive(next_, ack_deadline_, early_, unacknowledged_segments_, echoes_mark_, has_fin_);
  }

 private:
  /// What arrived ahead of a hole.
  struct EarlyData {
    RangeSet ranges;
    std::array<std::uint64_t, 3> latest{};  // A number in each recently reported range.
    std::uint64_t fin_end = 0;

    void serialize(auto& archive) { archive(ranges, latest, fin_end); }
  };

  void note_marks(const Segment& segment, const TcpContext& context);
  void store_early(RangeSet::Range range, bool has_fin);
  void take_early();

  std::uint64_t next_ = 0;
  Time ack_deadline_ = kNever;
  LazyBox<EarlyData> early_;
  std::uint8_t unacknowledged_segments_ = 0;
  bool echoes_mark_ = false;
  bool has_fin_ = false;
};

}  // namespace fedsim
