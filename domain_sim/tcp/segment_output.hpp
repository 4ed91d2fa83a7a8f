#pragma once

#include <cstdint>
#include <vector>

#include "common/containers/pool.hpp"
#include "domain_sim/tcp/segment.hpp"

namespace fedsim {

/// The segments that an end point has sent, until its owner passes them on. They are written in the
/// pool in which they will travel, since copying a header costs more than making it.
class SegmentOutput {
 public:
  /// The reference lasts until the next call.
  Segment& add() {
    const std::uint32_t slot = pool_.add(Segment{});
    slots_.push_back(slot);
    return pool_[slot];
  }
  [[nodiscard]] std::size_t size() const { return slots_.size(); }
  [[nodiscard]] Segment& operator[](std::size_t at) { return pool_[slots_[at]]; }

  /// Calls `take` with the slot of each, which is then the caller's to release.
  void hand_over(const auto& take) {
    for (const std::uint32_t slot : slots_) {
      take(slot);
    }
    slots_.clear();
  }
  /// For an owner that keeps its segments elsewhere.
  void copy_out(const auto& take) {
    hand_over([&](std::uint32_t slot) { take(pool_.take(slot)); });
  }

  [[nodiscard]] Pool<Segment>& pool() { return pool_; }
  [[nodiscard]] const Pool<Segment>& pool() const { return pool_; }

 private:
  Pool<Segment> pool_;
  std::vector<std::uint32_t> slots_;
};

}  // namespace fedsim
