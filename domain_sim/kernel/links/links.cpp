#include "domain_sim/kernel/links/links.hpp"

#include <bit>
#include <cmath>
#include <utility>

namespace fedsim {
namespace {

/// Most links never queue, so several rings share a cache line at first.
constexpr std::uint32_t kFirstRingCells = 2;
/// About a second. So many waits of this length as a transmitter counts fit its sum.
constexpr int kLongestEasyWaitBits = 40;

bool is_ecn_capable(const Event& packet) {
  return (packet.flags & Event::kEcnCapable) != 0;
}

Verdict signal_to(const Event& packet, const QueueSpec& spec) {
  return spec.ecn && is_ecn_capable(packet) ? Verdict::kMark : Verdict::kDrop;
}

/// No packet that waits less finds a queue of bytes full, or past its threshold.
int harmless_wait_bits(const LinkProperties& link) {
  const QueueSpec& queue = link.queue;
  const double largest_packet = std::numeric_limits<std::uint16_t>::max() + link.framing;
  double room = queue.limit - largest_packet;
  if (queue.mark_threshold > 0) {
    room = std::min<double>(room, queue.mark_threshold);
  }
  const double picoseconds = (room - 1) * link.rate.picoseconds_per_byte();
  return picoseconds < 1 ? 0 : std::min(std::ilogb(picoseconds), kLongestEasyWaitBits);
}

}  // namespace

Links::Links(const Layout& layout)
    : layout_(&layout),
      transmitters_(layout.links.size()),
      queues_(layout.links.size()),
      cells_(kFirstRingCells * (layout.links.size() + 1)) {
  const bool nears_end_of_time =
      (kMaxTime - layout.slice.duration).count() >> kLongestEasyWaitBits == 0;
  for (std::uint32_t link = 0; link < size(); ++link) {
    const SliceArc& arc = layout.arc_of_link(link);
    const QueueSpec& spec = arc.link.queue;
    const int wait_bits = spec.in_bytes ? harmless_wait_bits(arc.link) : kLongestEasyWaitBits;
    transmitters_[link] = {
        .delay = arc.link.delay,
        .picoseconds_per_byte = arc.link.rate.picoseconds_per_byte(),
        .first_cell = kFirstRingCells * (link + 1),
        .ring_mask = kFirstRingCells - 1,
        .framing = arc.link.framing,
        .easy_wait_bits = static_cast<std::uint8_t>(nears_end_of_time ? 0 : wait_bits)};
    queues_[link] = {.arc = &arc,
                     .limit = spec.limit,
                     .mark_threshold = spec.mark_threshold,
                     .is_special = spec.discipline != Discipline::kDropTail || arc.link.loss > 0 ||
                                   arc.can_fail || arc.is_air || arc.link.is_recorded() ||
                                   (arc.is_congested && layout.owns(arc)),
                     .counts_bytes = spec.in_bytes,
                     .outages = arc.can_fail ? &layout.slice.outages_of(arc) : nullptr};
    set_ease(link);
  }
}

void Links::make_special(std::uint32_t link) {
  queues_[link].is_special = true;
  set_ease(link);
}

void Links::set_ease(std::uint32_t link) {
  const Queue& queue = queues_[link];
  Transmitter& sender = transmitters_[link];
  std::uint32_t turns = std::min<std::uint32_t>(sender.ring_mask + 1, kMostUncounted);
  if (!queue.counts_bytes) {
    turns = std::min({turns, queue.limit, queue.mark_threshold > 0 ? queue.mark_threshold : turns});
  }
  sender.easy_turns = static_cast<std::uint16_t>(queue.is_special ? 0 : turns);
}

void Links::forget_turns(Transmitter& sender, Time now) const {
  while (sender.turns > 0 && turn(sender, 0) <= now) {
    --sender.turns;
  }
}

// A ring is kept half empty, so that most packets find room without forgetting.
void Links::add_turn(std::uint32_t link, Time start) {
  Transmitter& sender = transmitters_[link];
  if (2 * sender.turns > sender.ring_mask) {
    grow_ring(link);
  }
  cells_[sender.first_cell + sender.next_cell] = start;
  sender.next_cell = (sender.next_cell + 1) & sender.ring_mask;
  ++sender.turns;
}

void Links::grow_ring(std::uint32_t link) {
  Transmitter& sender = transmitters_[link];
  const std::size_t first = cells_.size();
  const std::size_t cells = std::max<std::size_t>(8, 2 * (std::size_t{sender.ring_mask} + 1));
  if (first + cells > std::numeric_limits<std::uint32_t>::max()) {
    throw std::bad_alloc();
  }
  cells_.resize(first + cells);
  for (std::uint32_t position = 0; position < sender.turns; ++position) {
    cells_[first + position] = turn(sender, position);
  }
  sender.first_cell = static_cast<std::uint32_t>(first);
  sender.ring_mask = static_cast<std::uint32_t>(cells - 1);
  sender.next_cell = sender.turns;
  set_ease(link);
}

void Links::widen_counts(std::uint32_t link) {
  Transmitter& sender = transmitters_[link];
  ArcCounters& counters = queues_[link].counters;
  counters.sent_packets += std::exchange(sender.packets, 0);
  counters.waited += Time{std::exchange(sender.waited_ps, 0)};
}

Links::Active& Links::active(std::uint32_t link) {
  Queue& queue = queues_[link];
  if (!queue.active) {
    queue.active.get_or_make().control.red =
        Red({layout_->slice.seed, index(queue.arc->id), Purpose::kQueue});
  }
  return queue.active.get_or_make();
}

double Links::backlog(std::uint32_t link) const {
  const Queue& queue = queues_[link];
  const Transmitter& sender = transmitters_[link];
  if (!queue.counts_bytes) {
    return sender.turns + held(link).size();
  }
  if (sender.turns == 0) {
    return queue.active ? static_cast<double>(queue.active->held_bytes) : 0;
  }
  const Time waiting = sender.busy_until - turn(sender, 0);
  return std::round(static_cast<double>(waiting.count()) / sender.picoseconds_per_byte);
}

Verdict Links::count(std::uint32_t link, Verdict verdict) {
  ArcCounters& counters = queues_[link].counters;
  counters.dropped_packets += verdict == Verdict::kDrop ? 1 : 0;
  counters.marked_packets += verdict == Verdict::kMark ? 1 : 0;
  return verdict;
}

Verdict Links::judge_by_count(std::uint32_t link, const Event& packet) const {
  const Queue& queue = queues_[link];
  const Transmitter& sender = transmitters_[link];
  if (sender.turns >= queue.limit && packet.time < sender.busy_until) {
    return Verdict::kDrop;
  }
  const bool marks = queue.mark_threshold > 0 && sender.turns >= queue.mark_threshold;
  return marks && is_ecn_capable(packet) ? Verdict::kMark : Verdict::kPass;
}

Verdict Links::judge(std::uint32_t link, const Event& packet) {
  const LinkProperties& properties = queues_[link].arc->link;
  const QueueSpec& spec = properties.queue;
  const Time busy_until = transmitters_[link].busy_until;
  const double waiting = backlog(link);
  Red::Advice advice = Red::Advice::kAccept;
  if (spec.discipline == Discipline::kRed) {
    advice =
        active(link).control.red.judge(properties, waiting, packet.time - busy_until, packet.bytes);
  }
  const double size = spec.in_bytes ? packet.bytes + properties.framing : 1;
  if ((packet.time < busy_until && waiting + size > spec.limit) || advice == Red::Advice::kDrop) {
    return Verdict::kDrop;
  }
  if (advice == Red::Advice::kSignal) {
    return signal_to(packet, spec);
  }
  const bool marks = spec.mark_threshold > 0 && waiting >= spec.mark_threshold;
  return marks && is_ecn_capable(packet) ? Verdict::kMark : Verdict::kPass;
}

Verdict Links::admit(std::uint32_t link, const Event& packet) {
  Queue& queue = queues_[link];
  Transmitter& sender = transmitters_[link];
  forget_turns(sender, packet.time);
  const Verdict advice =
      queue.is_special || queue.counts_bytes ? judge(link, packet) : judge_by_count(link, packet);
  // A turn past kMaxTime never comes, and would overflow the clock.
  const Verdict verdict = count(link, sender.busy_until > kMaxTime ? Verdict::kDrop : advice);
  if (verdict == Verdict::kDrop) {
    return verdict;
  }
  if (queue.is_special && queue.arc->link.queue.holds_packets()) {
    Event marked = packet;
    marked.flags |= verdict == Verdict::kMark ? Event::kMarked : 0;
    hold(link, marked);
  } else if (packet.time < sender.busy_until) {
    add_turn(link, sender.busy_until);
    queue.counters.waited += sender.busy_until - packet.time;
  }
  return verdict;
}

Time Links::send(std::uint32_t link, Time start, std::uint16_t bytes) {
  if (transmitters_[link].packets == kMostUncounted) {
    widen_counts(link);
  }
  return transmitters_[link].send(start, bytes);
}

const Ring<Event>& Links::held(std::uint32_t link) const {
  static const Ring<Event> none;
  return queues_[link].active ? queues_[link].active->held : none;
}

void Links::hold(std::uint32_t link, const Event& packet) {
  Active& state = active(link);
  state.held.push_back(packet);
  state.held_bytes += packet.bytes + transmitters_[link].framing;
}

Event Links::evict(std::uint32_t link) {
  Active& state = active(link);
  const Event packet = state.held.front();
  state.held.pop_front();
  state.held_bytes -= packet.bytes + transmitters_[link].framing;
  return packet;
}

Verdict Links::release(std::uint32_t link, Time now, Event& packet) {
  packet = evict(link);
  Active& state = active(link);
  const LinkProperties& properties = queues_[link].arc->link;
  const auto bytes =
      static_cast<std::uint16_t>(std::min(packet.bytes + properties.framing, 0xffff));
  const Time sojourn = now - packet.time;
  const bool signals = state.control.codel.should_signal(properties.queue.codel, now, sojourn,
                                                         state.held_bytes, bytes);
  const Verdict verdict =
      signals ? count(link, signal_to(packet, properties.queue)) : Verdict::kPass;
  if (verdict != Verdict::kDrop) {
    queues_[link].counters.waited += sojourn;
  }
  return verdict;
}

Time Links::next_failure(std::uint32_t link, Time now) const {
  const std::vector<Outage>* outages = queues_[link].outages;
  return outages == nullptr ? Time::max() : next_outage_start(*outages, now);
}

void Links::apply_failure(std::uint32_t link, Time now) {
  Queue& queue = queues_[link];
  if (now < queue.fails_at) {
    return;
  }
  Transmitter& sender = transmitters_[link];
  const Time failure = std::exchange(queue.fails_at, kNever);
  forget_turns(sender, failure - Time{1});
  widen_counts(link);
  queue.counters.sent_packets -= std::exchange(sender.turns, 0);
  sender.busy -= sender.busy_until - failure;
  sender.busy_until = failure;
}

bool Links::try_to_capture(std::uint32_t link) {
  Queue& queue = queues_[link];
  const bool has_room = queue.captured_packets < queue.arc->link.pcap_packets;
  queue.captured_packets += has_room ? 1 : 0;
  return has_room;
}

std::uint64_t Links::taken_packets() const {
  std::uint64_t packets = 0;
  for (std::uint32_t link = 0; link < size(); ++link) {
    packets += queues_[link].counters.sent_packets + transmitters_[link].packets;
  }
  return packets;
}

// Leaves in the counts only what is still to be sent. A turn at `now` belongs to the time to come.
void Links::restart_counts(std::uint32_t link, Time now) {
  Transmitter& sender = transmitters_[link];
  forget_turns(sender, now - Time{1});
  queues_[link].counters = {.sent_packets = sender.turns};
  sender.busy = std::max(Time{}, sender.busy_until - now);
}

ArcCounters Links::drain(std::uint32_t link, Time now) {
  apply_failure(link, now);
  widen_counts(link);
  ArcCounters counters = queues_[link].counters;
  counters.busy = transmitters_[link].busy;
  restart_counts(link, now);
  counters.sent_packets -= transmitters_[link].turns;
  counters.busy -= transmitters_[link].busy;
  return counters;
}

QueueMemory Links::memory(std::uint32_t link) const {
  const Queue& queue = queues_[link];
  const Transmitter& sender = transmitters_[link];
  QueueMemory memory{.busy_until = sender.busy_until,
                     .fails_at = queue.fails_at,
                     .captured_packets = queue.captured_packets};
  for (std::uint32_t position = 0; position < sender.turns; ++position) {
    memory.turns.push_back(turn(sender, position));
  }
  if (queue.active) {
    memory.control = queue.active->control;
  }
  return memory;
}

void Links::take_over(std::uint32_t link, const QueueMemory& memory, Time now) {
  Queue& queue = queues_[link];
  transmitters_[link].busy_until = memory.busy_until;
  transmitters_[link].turns = 0;
  for (const Time start : memory.turns) {
    add_turn(link, start);
  }
  queue.active.reset();
  if (memory.control) {
    active(link).control = *memory.control;
  }
  queue.fails_at = memory.fails_at;
  queue.captured_packets = memory.captured_packets;
  restart_counts(link, now);
}

}  // namespace fedsim
