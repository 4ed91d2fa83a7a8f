#include "domain_sim/tcp/tcp_sender.hpp"

#include <algorithm>
#include <utility>

namespace fedsim {

TcpSender::TcpSender(const TcpSpec& spec) : peer_window_(spec.window) {
  congestion_.window = spec.initial_window;
  if (!spec.handshake) {
    unacknowledged_ = next_ = 1;
  }
}

bool TcpSender::cut_short() {
  const std::uint64_t sent_end = std::clamp<std::uint64_t>(next_, 1, data_end_);
  closed_ = true;
  return std::exchange(data_end_, sent_end) > sent_end;
}

void TcpSender::on_ack(const Segment& segment, const TcpContext& context) {
  if (segment.ack < std::max<std::uint64_t>(unacknowledged_, 1) || segment.ack > next_) {
    return;
  }
  peer_window_ = segment.window;
  if (unacknowledged_ == 0) {
    on_syn_acknowledged(context);
    return;
  }
  const bool advanced = segment.ack > unacknowledged_;
  if (advanced) {
    on_new_ack(segment, context);
  }
  if (holes_ || !advanced || segment.sack_count > 0) {
    look_for_loss(segment, advanced, context);
  }
  // Marks on data sent before the last reduction have been answered (RFC 3168, 6.1.2).
  if (segment.has(Segment::kEcnEcho) && phase_ == Phase::kOpen && segment.ack > episode_end_) {
    begin_episode(Phase::kReducedByMark, CongestionSignal::kMark, context);
  }
}

void TcpSender::on_syn_acknowledged(const TcpContext& context) {
  unacknowledged_ = 1;
  timer_.on_ack(context.now, 1);
  timer_.stop();
  if (std::exchange(timed_out_here_, false)) {
    timer_.after_lost_syn();
    congestion_.window = 1;  // RFC 5681, 3.1.
  }
}

void TcpSender::on_new_ack(const Segment& segment, const TcpContext& context) {
  const double mss = context.spec.mss;
  const std::uint64_t before = std::exchange(unacknowledged_, segment.ack);
  timed_out_here_ = false;
  timer_.on_ack(context.now, segment.ack);
  if (unacknowledged_ == next_) {
    timer_.stop();
  } else {
    timer_.restart(context.now, context.spec.min_timeout);
  }
  if (holes_) {
    holes_->advance(before, unacknowledged_, context.spec.mss);
  }

  const bool echoes_mark = segment.has(Segment::kEcnEcho);
  const bool phase_allows = phase_ == Phase::kOpen || phase_ == Phase::kAfterTimeout;
  context.control.on_ack(
      congestion_, {.now = context.now,
                    .segments = static_cast<double>(unacknowledged_ - before) / mss,
                    .outstanding_segments = static_cast<double>(next_ - unacknowledged_) / mss,
                    .smoothed_rtt_s = timer_.smoothed_rtt_s(),
                    .echoes_mark = echoes_mark,
                    .may_grow = window_is_limit_ && phase_allows && !echoes_mark});
  // Without SACK, a timeout repeats data that had arrived, and the duplicate ACKs that this brings
  // say nothing of a new loss (RFC 6582, 4).
  const bool expects_duplicates =
      phase_ == Phase::kAfterTimeout && !context.spec.sack && unacknowledged_ == episode_end_;
  if (unacknowledged_ >= episode_end_ && !expects_duplicates) {
    phase_ = Phase::kOpen;
  }
}

[[gnu::noinline]] void TcpSender::look_for_loss(const Segment& segment, bool advanced,
                                                const TcpContext& context) {
  const std::uint16_t mss = context.spec.mss;
  const bool is_bare =
      segment.payload == 0 && (segment.flags & (Segment::kSyn | Segment::kFin)) == 0;
  if (segment.sack_count > 0) {
    holes_.get_or_make().note_sack_blocks(segment, unacknowledged_, mss);
  } else if (!context.spec.sack && !advanced && is_bare && next_ > unacknowledged_ &&
             phase_ != Phase::kAfterTimeout) {
    holes_.get_or_make().note_plain_duplicate(next_ - unacknowledged_, mss);
  }
  if (!holes_ || phase_ == Phase::kAfterTimeout) {
    return;
  }

  const bool recovering = phase_ == Phase::kFastRecovery;
  const bool is_new_loss = !recovering && holes_->suggests_loss(unacknowledged_);
  if (is_new_loss) {
    begin_episode(Phase::kFastRecovery, CongestionSignal::kLoss, context);
  }
  // Without SACK, a partial ACK is the only news of the next hole (RFC 6582).
  if (is_new_loss || (recovering && advanced && !context.spec.sack)) {
    holes_->declare_lost(unacknowledged_, std::min(unacknowledged_ + mss, next_));
    owes_first_hole_ = true;
  } else if (!recovering && holes_->empty()) {
    holes_.reset();
  }
}

[[gnu::noinline]] void TcpSender::begin_episode(Phase phase, CongestionSignal signal,
                                                const TcpContext& context) {
  // One window of data pays for one signal, and a timeout that repeats changes nothing.
  const bool has_paid =
      signal == CongestionSignal::kTimeout ? timed_out_here_ : phase_ == Phase::kReducedByMark;
  if (!has_paid) {
    const double flight = static_cast<double>(next_ - unacknowledged_) / context.spec.mss;
    congestion_.threshold = std::max(
        2.0,
        context.control.on_congestion(congestion_, signal, std::min(flight, congestion_.window)));
  }
  congestion_.window = signal == CongestionSignal::kTimeout
                           ? 1
                           : std::min(congestion_.window, congestion_.threshold);
  phase_ = phase;
  episode_end_ = next_;
  owes_reduction_notice_ = context.uses_ecn();
}

[[gnu::noinline]] void TcpSender::on_timeout(const TcpContext& context) {
  timer_.back_off(context.spec.min_timeout);
  timer_.on_retransmission();
  timer_.stop();
  if (unacknowledged_ == 0) {
    emit({0, 1}, context);
  } else {
    begin_episode(Phase::kAfterTimeout, CongestionSignal::kTimeout, context);
    Scoreboard& holes = holes_.get_or_make();
    holes.forget_retransmissions();
    holes.declare_lost(unacknowledged_, next_);
  }
  timed_out_here_ = true;
}

bool TcpSender::window_has_room(std::uint64_t in_flight, std::uint16_t mss) {
  window_is_limit_ = static_cast<double>(in_flight + mss) > congestion_.window * mss;
  return !window_is_limit_;
}

void TcpSender::send(const TcpContext& context) {
  if (unacknowledged_ == 0) {
    if (next_ == 0) {
      emit({0, next_ = 1}, context);
      timer_.on_new_segment(context.now, next_);
    }
  } else if (holes_) {
    send_with_holes(context);
  } else {
    while (window_has_room(next_ - unacknowledged_, context.spec.mss) && send_new(context)) {
    }
  }
}

// The order of choice is that of NextSeg in RFC 6675.
[[gnu::noinline]] void TcpSender::send_with_holes(const TcpContext& context) {
  if (std::exchange(owes_first_hole_, false)) {
    resend(holes_->next_lost(unacknowledged_), context);
  }
  while (window_has_room(holes_->pipe(unacknowledged_, next_), context.spec.mss)) {
    RangeSet::Range hole = holes_->next_lost(unacknowledged_);
    if (hole.begin == hole.end) {
      if (send_new(context)) {
        continue;
      }
      hole = holes_->next_suspect(unacknowledged_);
      if (hole.begin == hole.end || phase_ != Phase::kFastRecovery) {
        return;
      }
    }
    resend(hole, context);
  }
}

bool TcpSender::send_new(const TcpContext& context) {
  if (next_ > data_end_) {
    return false;
  }
  const std::uint64_t data_until = std::min(next_ + context.spec.mss, data_end_);
  const std::uint64_t end = data_until + (closed_ && data_until == data_end_ ? 1 : 0);
  if (end == next_ || data_until > unacknowledged_ + peer_window_) {
    return false;
  }
  Segment& segment = emit({std::exchange(next_, end), end}, context);
  timer_.on_new_segment(context.now, end);
  if (segment.payload > 0 && context.uses_ecn()) {
    segment.flags |= Segment::kEcnCapable;
    if (std::exchange(owes_reduction_notice_, false)) {
      segment.flags |= Segment::kWindowReduced;
    }
  }
  return true;
}

void TcpSender::resend(RangeSet::Range hole, const TcpContext& context) {
  if (hole.begin == hole.end) {
    return;
  }
  // The FIN takes no room in a segment.
  if (std::min(hole.end, data_end_) > hole.begin + context.spec.mss) {
    hole.end = hole.begin + context.spec.mss;
  }
  holes_->note_retransmission(hole);
  timer_.on_retransmission();
  emit(hole, context);
}

Segment& TcpSender::emit(RangeSet::Range range, const TcpContext& context) {
  Segment& segment = context.output.add();
  segment.sequence = range.begin;
  if (range.begin == 0) {
    segment.flags = Segment::kSyn;
  } else {
    segment.payload = static_cast<std::uint16_t>(std::min(range.end, data_end_) - range.begin);
    segment.flags = range.end > data_end_ ? Segment::kFin : 0;
  }
  if (timer_.deadline() == kNever) {
    timer_.restart(context.now, context.spec.min_timeout);
  }
  return segment;
}

}  // namespace fedsim
