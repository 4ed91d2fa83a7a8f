#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace fedsim {

/// A set of well-scrambled numbers, in a quarter of the memory of a std::unordered_set.
class FingerprintSet {
 public:
  /// Whether it is new.
  bool insert(std::uint64_t fingerprint) {
    if (4 * (size_ + 1) > 3 * slots_.size()) {
      grow();
    }
    const std::uint64_t stored = std::max(fingerprint, kFree + 1);
    const bool is_new = std::exchange(slot_for(stored), stored) == kFree;
    size_ += is_new ? 1 : 0;
    return is_new;
  }

  void serialize(auto& archive) { archive(slots_, size_); }

 private:
  static constexpr std::uint64_t kFree = 0;

  std::uint64_t& slot_for(std::uint64_t stored) {
    for (std::uint64_t probe = stored;; ++probe) {
      std::uint64_t& slot = slots_[probe & (slots_.size() - 1)];
      if (slot == kFree || slot == stored) {
        return slot;
      }
    }
  }

  void grow() {
    std::vector<std::uint64_t> old(std::max<std::size_t>(4, 2 * slots_.size()), kFree);
    old.swap(slots_);
    for (const std::uint64_t stored : old) {
      if (stored != kFree) {
        slot_for(stored) = stored;
      }
    }
  }

  std::vector<std::uint64_t> slots_;  // A power of two of them.
  std::uint64_t size_ = 0;
};

}  // namespace fedsim
