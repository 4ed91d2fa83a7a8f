#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "common/containers/prefetch.hpp"
#include "domain_sim/kernel/events/bucket_sorter.hpp"
#include "domain_sim/kernel/events/event_order.hpp"
#include "domain_sim/kernel/events/traveller.hpp"

namespace fedsim {

/// Hands out events in their total order. They wait unsorted in a wheel of time buckets, and a
/// bucket is sorted when it comes due. Two heaps take the events of the bucket that is already open
/// and those beyond the wheel. The width of a bucket follows the load, and affects only speed.
class EventQueue {
 public:
  EventQueue();

  [[gnu::always_inline]] void push(Traveller event) {
    const std::int64_t bucket = event.time.count() >> time_bits_;
    if (static_cast<std::uint64_t>(bucket - open_bucket_ - 1) >= slot_mask_) [[unlikely]] {
      push_outside_wheel(event.event());
      return;
    }
    const std::size_t slot = static_cast<std::size_t>(bucket) & slot_mask_;
    if (slot_ends_[slot] % kChunkEvents == 0) [[unlikely]] {
      add_chunk(slot);
    }
    const std::uint32_t cell = slot_ends_[slot]++;
    event.store(cells_[cell]);
    prefetch_item(cells_, cell + 3);  // The next line of the chunk.
  }

  /// Calls `handle` with each event before `limit`, in order, but with no more than `most`, and
  /// returns how many. `handle` may push more. `preview` is shown most events a little earlier, a
  /// bucket at a time.
  [[gnu::always_inline]] std::uint64_t handle_before(Time limit, std::uint64_t most, auto preview,
                                                     auto handle) {
    std::uint64_t handled = 0;
    while (handled < most && open_run(limit, most - handled)) {
      const Event* const first = &open_[next_];
      if (std::exchange(is_bucket_new_, false)) {
        preview(std::span(first, open_end_ - next_));
      }
      const Event* event = first;
      do {
        handle(*event);
      } while (++event < run_end_);
      next_ += event - first;
      handled += event - first;
    }
    return handled;
  }

  /// It follows the load, so that a bucket holds a few hundred events.
  [[nodiscard]] Time bucket_width() const { return Time{std::int64_t{1} << time_bits_}; }
  /// For a queue that is run in windows, and gets events between them.
  void narrow_to(Time window);
  /// Has the open bucket sorted again, so that many events can join it cheaply.
  void close_bucket();
  /// A change must leave the order of waiting events as it is.
  [[nodiscard]] EventOrder& order() { return order_; }

  /// The time of the next event, or kNever.
  [[nodiscard]] Time next_time() const;
  /// Every waiting event, in no particular order.
  [[nodiscard]] std::vector<Event> contents() const;
  /// The same, and the queue is then empty.
  [[nodiscard]] std::vector<Event> take_all();

  /// Keeps every event in its place, so that even `contents` has the same order afterwards.
  void serialize(auto& archive);

 private:
  static constexpr std::uint32_t kChunkEvents = 32;

  /// What the present bucket width has cost since it was last judged.
  struct Effort {
    std::uint64_t buckets = 0;
    std::uint64_t sorted = 0;
    std::uint64_t latecomers = 0;
    std::uint64_t distant = 0;
  };

  void push_outside_wheel(const Event& event);
  void add_chunk(std::size_t slot);
  bool open_run(Time limit, std::uint64_t most);
  bool open_bucket_before(Time limit);
  void sort_slot(std::size_t slot);
  [[nodiscard]] std::int64_t next_wheel_bucket() const;
  void visit_runs(std::size_t slot, auto visit) const;
  void adapt();
  void rebuild(int time_bits, std::size_t slots, std::span<const Event> events);

  EventOrder order_;
  int time_bits_ = 27;       // A bucket is 2^time_bits_ picoseconds wide.
  int most_time_bits_ = 46;  // About a minute.
  std::int64_t open_bucket_ = -1;
  std::size_t slot_mask_ = 0;

  // A slot's events lie in a chain of chunks of `cells_`. Chunk 0 stands for none.
  std::vector<std::uint32_t> slot_ends_;
  std::vector<std::uint64_t> occupied_;
  std::vector<Event> cells_;
  std::vector<std::uint32_t> earlier_chunk_;
  std::uint32_t free_chunk_ = 0;

  std::vector<Event> open_ = std::vector<Event>(1);
  std::size_t open_end_ = 1;
  std::size_t next_ = 1;
  const Event* run_end_ = nullptr;  // While events are handled, the next that may be out of turn.
  bool is_bucket_new_ = false;
  std::vector<Event> latecomers_;
  std::vector<Event> distant_;

  BucketSorter sorter_;
  std::vector<std::span<const Event>> runs_;
  Effort effort_;
  std::uint64_t patience_ = 1U << 12;
  int last_change_ = 0;
};

void EventQueue::visit_runs(std::size_t slot, auto visit) const {
  std::size_t end = slot_ends_[slot];
  for (std::size_t chunk = (end - 1) / kChunkEvents; chunk != 0;) {
    visit(std::span(cells_).subspan(chunk * kChunkEvents, end - chunk * kChunkEvents));
    chunk = earlier_chunk_[chunk];
    end = (chunk + 1) * kChunkEvents;
  }
}

void EventQueue::serialize(auto& archive) {
  archive(order_, time_bits_, open_bucket_, slot_mask_, slot_ends_, occupied_, earlier_chunk_,
          free_chunk_, open_end_, next_, patience_, last_change_);
  archive.flat(effort_);
  archive.flat(open_);
  archive.flat(latecomers_);
  archive.flat(distant_);
  cells_.resize(earlier_chunk_.size() * kChunkEvents);
  for (std::size_t slot = 0; slot < slot_ends_.size(); ++slot) {
    visit_runs(slot, [&](std::span<const Event> run) {
      archive.copy(&cells_[run.data() - cells_.data()], run.size_bytes());
    });
  }
}

}  // namespace fedsim
