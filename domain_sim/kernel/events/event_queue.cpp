#include "domain_sim/kernel/events/event_queue.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

namespace fedsim {
namespace {

constexpr std::size_t kFewestSlots = 1U << 10;
constexpr std::size_t kMostSlots = 1U << 16;
constexpr std::uint64_t kMostPatience = 1U << 23;
/// Buckets of this size range sort within the first-level cache, at little cost per bucket.
constexpr std::uint64_t kSmallBucket = 256;
constexpr std::uint64_t kLargeBucket = 1280;
constexpr std::int64_t kNoBucket = std::numeric_limits<std::int64_t>::max();

auto later_in(const EventOrder& order) {
  return [&order](const Event& a, const Event& b) { return order(b, a); };
}

Event pop_earliest(std::vector<Event>& heap, const EventOrder& order) {
  std::ranges::pop_heap(heap, later_in(order));
  const Event event = heap.back();
  heap.pop_back();
  return event;
}

}  // namespace

EventQueue::EventQueue() {
  rebuild(time_bits_, kFewestSlots, {});
}

void EventQueue::push_outside_wheel(const Event& event) {
  const bool late = event.time.count() >> time_bits_ <= open_bucket_;
  ++(late ? effort_.latecomers : effort_.distant);
  run_end_ = late ? open_.data() : run_end_;
  std::vector<Event>& heap = late ? latecomers_ : distant_;
  heap.push_back(event);
  std::ranges::push_heap(heap, later_in(order_));
}

void EventQueue::add_chunk(std::size_t slot) {
  std::uint32_t chunk = free_chunk_;
  if (chunk != 0) {
    free_chunk_ = earlier_chunk_[chunk];
  } else {
    chunk = static_cast<std::uint32_t>(earlier_chunk_.size());
    earlier_chunk_.emplace_back();
    cells_.resize(cells_.size() + kChunkEvents);
  }
  earlier_chunk_[chunk] = slot_ends_[slot] / kChunkEvents - 1;
  slot_ends_[slot] = chunk * kChunkEvents;
  occupied_[slot / 64] |= std::uint64_t{1} << (slot % 64);
}

// A latecomer takes the place of an event that has been handled, or else the first, which is kept
// free.
bool EventQueue::open_run(Time limit, std::uint64_t most) {
  // A bucket that is far too wide may never end, so this cannot wait for the next one.
  if (effort_.latecomers > patience_) {
    adapt();
  }
  if (next_ == open_end_ && latecomers_.empty() && !open_bucket_before(limit)) {
    return false;
  }
  if (!latecomers_.empty() && (next_ == open_end_ || order_(latecomers_.front(), open_[next_]))) {
    if (latecomers_.front().time >= limit) {
      return false;
    }
    open_[--next_] = pop_earliest(latecomers_, order_);
  }
  const Time until = latecomers_.empty() ? limit : std::min(limit, latecomers_.front().time);
  const Event* const first = &open_[next_];
  run_end_ = first + std::min<std::uint64_t>(open_end_ - next_, most);
  if (run_end_[-1].time >= until) {
    run_end_ = std::partition_point(first, run_end_,
                                    [until](const Event& event) { return event.time < until; });
  }
  return first->time < limit;
}

std::int64_t EventQueue::next_wheel_bucket() const {
  const std::int64_t last = open_bucket_ + static_cast<std::int64_t>(slot_mask_);
  for (std::int64_t bucket = open_bucket_ + 1; bucket <= last; bucket = (bucket | 63) + 1) {
    const std::size_t slot = static_cast<std::size_t>(bucket) & slot_mask_;
    if (const std::uint64_t bits = occupied_[slot / 64] >> (slot % 64); bits != 0) {
      return bucket + std::countr_zero(bits);
    }
  }
  return kNoBucket;
}

bool EventQueue::open_bucket_before(Time limit) {
  if (effort_.sorted > patience_) {
    adapt();
  }
  const auto first_distant = [this] {
    return distant_.empty() ? kNoBucket : distant_.front().time.count() >> time_bits_;
  };
  const std::int64_t bucket = std::min(next_wheel_bucket(), first_distant());
  if (bucket > (limit.count() - 1) >> time_bits_) {
    return false;
  }
  open_bucket_ = bucket - 1;
  while (first_distant() == bucket) {
    push(pop_earliest(distant_, order_));
  }
  open_bucket_ = bucket;
  sort_slot(static_cast<std::size_t>(bucket) & slot_mask_);
  return true;
}

void EventQueue::sort_slot(std::size_t slot) {
  runs_.clear();
  open_end_ = next_ = 1;
  visit_runs(slot, [this](std::span<const Event> run) {
    runs_.push_back(run);
    open_end_ += run.size();
  });
  // Events pushed in order of time then need no moves.
  std::ranges::reverse(runs_);
  open_.resize(std::max(open_.size(), open_end_));
  sorter_.sort(runs_, time_bits_, order_, std::span(open_).subspan(1, open_end_ - 1));

  const auto oldest_chunk = (runs_.front().data() - cells_.data()) / kChunkEvents;
  earlier_chunk_[oldest_chunk] = std::exchange(free_chunk_, (slot_ends_[slot] - 1) / kChunkEvents);
  slot_ends_[slot] = kChunkEvents;
  occupied_[slot / 64] &= ~(std::uint64_t{1} << (slot % 64));
  is_bucket_new_ = true;
  ++effort_.buckets;
  effort_.sorted += open_end_ - 1;
}

void EventQueue::adapt() {
  const Effort effort = std::exchange(effort_, {});
  const bool wheel_too_short = 8 * effort.distant > effort.sorted + effort.latecomers;
  std::size_t slots = slot_mask_ + 1;
  int change = 0;
  if (wheel_too_short && slots < kMostSlots) {
    slots *= 4;
  } else if (effort.latecomers > 4 * effort.buckets + effort.distant ||
             (effort.sorted > kLargeBucket * effort.buckets && !wheel_too_short)) {
    change = -1;
  } else if (effort.latecomers < effort.buckets &&
             (effort.sorted < kSmallBucket * effort.buckets || wheel_too_short)) {
    change = 1;
  }
  const int time_bits = std::clamp(time_bits_ + change, 0, most_time_bits_);
  if (time_bits == time_bits_ && slots == slot_mask_ + 1) {
    return;
  }
  // Rebuilding costs as much as the queue is long, and going back and forth gains nothing.
  if (change != 0 && change == -std::exchange(last_change_, change)) {
    patience_ = std::min(4 * patience_, kMostPatience);
  }
  patience_ = std::max<std::uint64_t>(patience_, cells_.size() / 4);
  rebuild(time_bits, slots, contents());
}

void EventQueue::rebuild(int time_bits, std::size_t slots, std::span<const Event> events) {
  const Time now{std::max<std::int64_t>(open_bucket_, 0) << time_bits_};
  time_bits_ = time_bits;
  open_bucket_ = (now.count() >> time_bits) - 1;
  slot_mask_ = slots - 1;
  slot_ends_.assign(slots, kChunkEvents);
  occupied_.assign(slots / 64, 0);
  cells_.resize(kChunkEvents);
  earlier_chunk_.assign(1, 0);
  free_chunk_ = 0;
  open_end_ = next_ = 1;
  latecomers_ = std::vector<Event>();
  distant_ = std::vector<Event>();
  if (!events.empty()) {
    const Time first = std::ranges::min(events, {}, &Event::time).time;
    open_bucket_ = std::min(open_bucket_, (first.count() >> time_bits) - 1);
  }
  for (const Event& event : events) {
    push(event);
  }
  effort_ = {};
}

// Each window closes the bucket that it has ended in. With two or more to a window, at most a
// quarter of the events are sorted twice.
void EventQueue::narrow_to(Time window) {
  const auto bits = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(window.count())));
  most_time_bits_ = std::clamp(bits - 2, 0, most_time_bits_);
  if (time_bits_ > most_time_bits_) {
    rebuild(most_time_bits_, slot_mask_ + 1, contents());
  }
}

// The last bucket of the wheel is then out of its reach, but only until this one opens again.
void EventQueue::close_bucket() {
  if (open_end_ == 1) {
    return;
  }
  --open_bucket_;
  for (; next_ < open_end_; ++next_) {
    push(Traveller::load(open_[next_]));
  }
  open_end_ = next_ = 1;
  for (const Event& event : std::exchange(latecomers_, {})) {
    push(event);
  }
}

Time EventQueue::next_time() const {
  Time time = next_ < open_end_ ? open_[next_].time : kNever;
  if (!latecomers_.empty()) {
    time = std::min(time, latecomers_.front().time);
  }
  if (time < kNever) {
    return time;
  }
  if (!distant_.empty()) {
    time = std::min(time, distant_.front().time);
  }
  if (const std::int64_t bucket = next_wheel_bucket(); bucket != kNoBucket) {
    visit_runs(static_cast<std::size_t>(bucket) & slot_mask_, [&](std::span<const Event> run) {
      time = std::min(time, std::ranges::min(run, {}, &Event::time).time);
    });
  }
  return time;
}

std::vector<Event> EventQueue::contents() const {
  std::vector<Event> events;
  events.reserve(open_end_ + latecomers_.size() + distant_.size() + cells_.size());
  const auto add = [&](std::span<const Event> run) {
    events.insert(events.end(), run.begin(), run.end());
  };
  add(std::span(open_).subspan(next_, open_end_ - next_));
  add(latecomers_);
  add(distant_);
  for (std::size_t slot = 0; slot < slot_ends_.size(); ++slot) {
    visit_runs(slot, add);
  }
  return events;
}

std::vector<Event> EventQueue::take_all() {
  std::vector<Event> events = contents();
  rebuild(time_bits_, slot_mask_ + 1, {});
  return events;
}

}  // namespace fedsim
