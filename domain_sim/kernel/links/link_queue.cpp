#include "domain_sim/kernel/links/link_queue.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fedsim {

double LinkQueue::backlog(const Transmitter& transmitter) const {
  if (!link_->queue.in_bytes) {
    return memory_.turns.size() + held_.size();
  }
  if (memory_.turns.empty()) {
    return static_cast<double>(held_bytes_);
  }
  const Time waiting = transmitter.busy_until - memory_.turns.front();
  return std::round(static_cast<double>(waiting.count()) / transmitter.picoseconds_per_byte);
}

Verdict LinkQueue::signal(const Event& packet) const {
  return link_->queue.ecn && (packet.flags & Event::kEcnCapable) != 0 ? Verdict::kMark
                                                                      : Verdict::kDrop;
}

Verdict LinkQueue::count(Verdict verdict) {
  counters_.dropped_packets += verdict == Verdict::kDrop ? 1 : 0;
  counters_.marked_packets += verdict == Verdict::kMark ? 1 : 0;
  return verdict;
}

Verdict LinkQueue::judge_arrival(const Event& packet, const Transmitter& transmitter) {
  const QueueSpec& spec = link_->queue;
  const double waiting = backlog(transmitter);
  Red::Advice advice = Red::Advice::kAccept;
  if (spec.discipline == Discipline::kRed) {
    advice = memory_.red.judge(*link_, waiting, packet.time - transmitter.busy_until, packet.bytes);
  }
  const double size = spec.in_bytes ? packet.bytes + link_->framing : 1;
  const bool overflows = packet.time < transmitter.busy_until && waiting + size > spec.limit;
  // A turn past kMaxTime never comes, and would overflow the clock.
  if (overflows || advice == Red::Advice::kDrop || transmitter.busy_until > kMaxTime) {
    return Verdict::kDrop;
  }
  if (advice == Red::Advice::kSignal) {
    return signal(packet);
  }
  const bool over_threshold = spec.mark_threshold > 0 && waiting >= spec.mark_threshold;
  return over_threshold && (packet.flags & Event::kEcnCapable) != 0 ? Verdict::kMark
                                                                    : Verdict::kPass;
}

Verdict LinkQueue::admit(const Event& packet, const Transmitter& transmitter) {
  forget_turns(packet.time);
  const Verdict verdict = count(judge_arrival(packet, transmitter));
  if (verdict == Verdict::kDrop) {
    return verdict;
  }
  if (holds_packets()) {
    Event held = packet;
    held.flags |= verdict == Verdict::kMark ? Event::kMarked : 0;
    hold(held);
  } else if (packet.time < transmitter.busy_until) {
    wait(packet.time, transmitter);
  }
  return verdict;
}

void LinkQueue::hold(const Event& packet) {
  held_.push_back(packet);
  held_bytes_ += packet.bytes + link_->framing;
}

Event LinkQueue::evict() {
  const Event packet = held_.front();
  held_.pop_front();
  held_bytes_ -= packet.bytes + link_->framing;
  return packet;
}

Verdict LinkQueue::release(Time now, Event& packet) {
  packet = evict();
  const auto bytes = static_cast<std::uint16_t>(std::min(packet.bytes + link_->framing, 0xffff));
  const Time sojourn = now - packet.time;
  const Verdict verdict =
      memory_.codel.should_signal(link_->queue.codel, now, sojourn, held_bytes_, bytes)
          ? count(signal(packet))
          : Verdict::kPass;
  if (verdict != Verdict::kDrop) {
    counters_.waited += sojourn;
  }
  return verdict;
}

void LinkQueue::apply_failure(Time now, Transmitter& transmitter) {
  if (now < memory_.fails_at) {
    return;
  }
  const Time failure = std::exchange(memory_.fails_at, kNever);
  forget_turns(failure - Time{1});
  for (; !memory_.turns.empty(); memory_.turns.pop_front()) {
    --transmitter.packets;
  }
  transmitter.busy -= transmitter.busy_until - failure;
  transmitter.busy_until = failure;
}

bool LinkQueue::try_to_capture() {
  const bool has_room = memory_.captured_packets < link_->pcap_packets;
  memory_.captured_packets += has_room ? 1 : 0;
  return has_room;
}

void LinkQueue::restart_counts(Time now, Transmitter& transmitter) {
  // A turn at `now` itself belongs to the time to come.
  forget_turns(now - Time{1});
  transmitter.packets = memory_.turns.size();
  transmitter.busy = std::max(Time{}, transmitter.busy_until - now);
}

ArcCounters LinkQueue::drain(Time now, Transmitter& transmitter) {
  apply_failure(now, transmitter);
  ArcCounters counters = std::exchange(counters_, {});
  counters.sent_packets = transmitter.packets;
  counters.busy = transmitter.busy;
  restart_counts(now, transmitter);
  counters.sent_packets -= transmitter.packets;
  counters.busy -= transmitter.busy;
  return counters;
}

}  // namespace fedsim
