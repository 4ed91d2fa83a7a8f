#pragma once

#include <cstdint>

#include "domain_sim/tcp/range_set.hpp"
#include "domain_sim/tcp/segment.hpp"

namespace fedsim {

/// What a sender knows of the holes in its unacknowledged data (RFC 6675). Without SACK, each
/// duplicate ACK stands for one segment that arrived (RFC 6582).
class Scoreboard {
 public:
  static constexpr std::uint32_t kDuplicateThreshold = 3;

  /// Notes an ACK that moved the first unacknowledged number from `before` to `after`.
  void advance(std::uint64_t before, std::uint64_t after, std::uint16_t mss);
  void note_sack_blocks(const Segment& ack, std::uint64_t unacknowledged, std::uint16_t mss);
  void note_plain_duplicate(std::uint64_t outstanding_bytes, std::uint16_t mss);
  /// Declares lost whatever has not arrived below `end`.
  void declare_lost(std::uint64_t unacknowledged, std::uint64_t end);
  /// After a timeout, retransmissions count as lost too.
  void forget_retransmissions();
  void note_retransmission(RangeSet::Range range);

  [[nodiscard]] bool empty() const { return sacked_.empty() && duplicates_ == 0; }
  [[nodiscard]] bool suggests_loss(std::uint64_t unacknowledged) const {
    return duplicates_ >= kDuplicateThreshold || lost_end_ > unacknowledged;
  }
  /// The bytes still in the network, of those from `unacknowledged` to `next`.
  [[nodiscard]] std::uint64_t pipe(std::uint64_t unacknowledged, std::uint64_t next) const;
  /// The first hole not yet sent again that counts as lost; empty if there is none.
  [[nodiscard]] RangeSet::Range next_lost(std::uint64_t unacknowledged) const;
  /// The same among all holes below data that has arrived.
  [[nodiscard]] RangeSet::Range next_suspect(std::uint64_t unacknowledged) const;

  void serialize(auto& archive) {
    archive(sacked_, lost_end_, lost_bytes_, resent_end_, resent_bytes_, unplaced_bytes_,
            duplicates_);
  }

 private:
  [[nodiscard]] std::uint64_t missing_in(std::uint64_t begin, std::uint64_t end) const;
  void note_arrived(RangeSet::Range range);

  RangeSet sacked_;
  // Holes below these ends are lost, or were sent again. The bytes are their sums.
  std::uint64_t lost_end_ = 0;
  std::uint64_t lost_bytes_ = 0;
  std::uint64_t resent_end_ = 0;
  std::uint64_t resent_bytes_ = 0;
  std::uint64_t unplaced_bytes_ = 0;  // Arrived, going by duplicate ACKs without SACK.
  std::uint32_t duplicates_ = 0;
};

}  // namespace fedsim
