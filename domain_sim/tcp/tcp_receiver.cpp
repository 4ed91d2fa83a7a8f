#include "domain_sim/tcp/tcp_receiver.hpp"

#include <algorithm>

namespace fedsim {

void TcpReceiver::on_segment(const Segment& segment, const TcpContext& context) {
  const bool has_syn_or_fin = (segment.flags & (Segment::kSyn | Segment::kFin)) != 0;
  const std::uint64_t end = segment.sequence + segment.payload + (has_syn_or_fin ? 1 : 0);
  if (end == segment.sequence) {
    return;
  }
  if (echoes_mark_ || segment.has(Segment::kMarked)) {
    note_marks(segment, context);
  }

  // Anything but the next data, with no hole in sight, is answered at once (RFC 5681, 4.2).
  const bool is_routine = segment.sequence == next_ && !early_ && !has_syn_or_fin;
  const bool can_wait = is_routine && ++unacknowledged_segments_ < context.spec.ack_every;
  ack_deadline_ =
      std::min(ack_deadline_, context.now + (can_wait ? context.spec.ack_delay : Time{}));

  if (segment.sequence > next_) {
    store_early({segment.sequence, end}, segment.has(Segment::kFin));
  } else if (end > next_) {
    next_ = end;
    has_fin_ = segment.has(Segment::kFin);
    if (early_) {
      take_early();
    }
  }
}

void TcpReceiver::note_marks(const Segment& segment, const TcpContext& context) {
  const bool marked = segment.has(Segment::kMarked);
  if (!context.control.counts_marks()) {
    echoes_mark_ = marked || !segment.has(Segment::kWindowReduced);
  } else if (marked != echoes_mark_) {
    echoes_mark_ = marked;
    ack_deadline_ = context.now;
  }
}

[[gnu::noinline]] void TcpReceiver::store_early(RangeSet::Range range, bool has_fin) {
  EarlyData& early = early_.get_or_make();
  if (has_fin) {
    early.fin_end = range.end;
  }
  // The range of the newest segment is reported first, then those reported last (RFC 2018, 4).
  const RangeSet::Range whole = early.ranges.insert(range);
  const auto earlier = early.latest;
  early.latest = {range.begin};
  std::size_t count = 1;
  for (const std::uint64_t number : earlier) {
    if (count < early.latest.size() && (number < whole.begin || number >= whole.end)) {
      early.latest[count++] = number;
    }
  }
}

[[gnu::noinline]] void TcpReceiver::take_early() {
  next_ = early_->ranges.gap_from(next_, next_).begin;
  has_fin_ = has_fin_ || next_ == early_->fin_end;
  early_->ranges.erase_below(next_);
  if (early_->ranges.empty()) {
    early_.reset();
  }
}

void TcpReceiver::acknowledge(Segment& segment, const TcpContext& context) {
  segment.ack = next_;
  segment.window = context.spec.window;
  segment.flags |= echoes_mark_ ? Segment::kEcnEcho : 0;
  ack_deadline_ = kNever;
  unacknowledged_segments_ = 0;
  if (!early_ || !context.spec.sack) {
    return;
  }
  for (const std::uint64_t number : early_->latest) {
    if (const RangeSet::Range range = early_->ranges.range_at(number); range.begin < range.end) {
      segment.sack[segment.sack_count++] = {static_cast<std::uint32_t>(range.begin - next_),
                                            static_cast<std::uint32_t>(range.end - next_)};
    }
  }
}

}  // namespace fedsim
