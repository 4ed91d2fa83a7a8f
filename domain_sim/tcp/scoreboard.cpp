#include "domain_sim/tcp/scoreboard.hpp"

#include <algorithm>
#include <span>

namespace fedsim {

std::uint64_t Scoreboard::missing_in(std::uint64_t begin, std::uint64_t end) const {
  return begin < end ? end - begin - sacked_.count_in({begin, end}) : 0;
}

void Scoreboard::note_arrived(RangeSet::Range range) {
  lost_bytes_ -= missing_in(range.begin, std::min(range.end, lost_end_));
  resent_bytes_ -= missing_in(range.begin, std::min(range.end, resent_end_));
}

void Scoreboard::advance(std::uint64_t before, std::uint64_t after, std::uint16_t mss) {
  note_arrived({before, after});
  sacked_.erase_below(after);
  // All but the segment that filled the hole had been counted by duplicate ACKs.
  const std::uint64_t counted = after - before - std::min<std::uint64_t>(after - before, mss);
  unplaced_bytes_ -= std::min(unplaced_bytes_, counted);
  duplicates_ = 0;
}

void Scoreboard::note_sack_blocks(const Segment& ack, std::uint64_t unacknowledged,
                                  std::uint16_t mss) {
  const std::uint64_t known = sacked_.size();
  for (const Segment::SackBlock block : std::span(ack.sack).first(ack.sack_count)) {
    const RangeSet::Range range{std::max(ack.ack + block.begin, unacknowledged),
                                ack.ack + block.end};
    // Blocks are repeated, and grow at their ends, so most of one is known.
    const RangeSet::Range news{std::max(range.begin, sacked_.range_at(range.begin).end), range.end};
    if (news.begin < news.end) {
      note_arrived(news);
      sacked_.insert(news);
    }
  }
  duplicates_ += sacked_.size() > known ? 1 : 0;

  // A hole is lost once three ranges, or more than two segments, have arrived above it.
  std::uint64_t bytes_above = 0;
  for (std::size_t ranges_above = 1; bytes_above < sacked_.size(); ++ranges_above) {
    const RangeSet::Range range = sacked_.from_top(ranges_above - 1);
    bytes_above += range.end - range.begin;
    if (ranges_above == kDuplicateThreshold ||
        bytes_above > std::uint64_t{kDuplicateThreshold - 1} * mss) {
      declare_lost(unacknowledged, range.begin);
      break;
    }
  }
}

void Scoreboard::note_plain_duplicate(std::uint64_t outstanding_bytes, std::uint16_t mss) {
  ++duplicates_;
  unplaced_bytes_ = std::min(unplaced_bytes_ + mss, outstanding_bytes);
}

void Scoreboard::declare_lost(std::uint64_t unacknowledged, std::uint64_t end) {
  lost_bytes_ += missing_in(std::max(lost_end_, unacknowledged), end);
  lost_end_ = std::max(lost_end_, end);
}

void Scoreboard::forget_retransmissions() {
  resent_end_ = resent_bytes_ = unplaced_bytes_ = duplicates_ = 0;
}

void Scoreboard::note_retransmission(RangeSet::Range range) {
  resent_bytes_ += range.end - range.begin;
  resent_end_ = range.end;
}

std::uint64_t Scoreboard::pipe(std::uint64_t unacknowledged, std::uint64_t next) const {
  const std::uint64_t first_copies = next - unacknowledged - sacked_.size() - lost_bytes_;
  return first_copies - std::min(first_copies, unplaced_bytes_) + resent_bytes_;
}

RangeSet::Range Scoreboard::next_lost(std::uint64_t unacknowledged) const {
  const RangeSet::Range hole = sacked_.gap_from(std::max(unacknowledged, resent_end_), lost_end_);
  return hole.begin < lost_end_ ? RangeSet::Range{hole.begin, std::min(hole.end, lost_end_)}
                                : RangeSet::Range{};
}

RangeSet::Range Scoreboard::next_suspect(std::uint64_t unacknowledged) const {
  return sacked_.gap_from(std::max(unacknowledged, resent_end_), 0);
}

}  // namespace fedsim
