#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace fedsim {

/// Items addressed by slot number, whose slots are used again. A copy keeps the numbers valid.
template <class T, class Storage = std::vector<T>>
class Pool {
 public:
  std::uint32_t add(T item) {
    if (free_.empty()) {
      items_.push_back(std::move(item));
      return static_cast<std::uint32_t>(items_.size() - 1);
    }
    const std::uint32_t slot = free_.back();
    free_.pop_back();
    items_[slot] = std::move(item);
    return slot;
  }

  T take(std::uint64_t slot) {
    free_.push_back(static_cast<std::uint32_t>(slot));
    return std::move(items_[slot]);
  }

  [[nodiscard]] T& operator[](std::uint64_t slot) { return items_[slot]; }
  [[nodiscard]] const T& operator[](std::uint64_t slot) const { return items_[slot]; }

  void serialize(auto& archive) { archive(items_, free_); }

 private:
  Storage items_;
  std::vector<std::uint32_t> free_;
};

}  // namespace fedsim
