#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace fedsim {

/// Items addressed by slot number, whose slots are used again. A copy keeps the numbers valid.
template <class T>
class Pool {
 public:
  template <class Item>
  [[gnu::always_inline]] std::uint32_t add(Item&& item) {
    if (free_.empty()) [[unlikely]] {
      items_.push_back(std::forward<Item>(item));
      return static_cast<std::uint32_t>(items_.size() - 1);
    }
    const std::uint32_t slot = free_.back();
    free_.pop_back();
    items_[slot] = std::forward<Item>(item);
    return slot;
  }

  /// The item stays as it is until the next `add`.
  void release(std::uint64_t slot) { free_.push_back(static_cast<std::uint32_t>(slot)); }
  T take(std::uint64_t slot) {
    release(slot);
    return std::move(items_[slot]);
  }

  [[nodiscard]] std::size_t size() const { return items_.size() - free_.size(); }
  [[nodiscard]] T& operator[](std::uint64_t slot) { return items_[slot]; }
  [[nodiscard]] const T& operator[](std::uint64_t slot) const { return items_[slot]; }
  /// Only to prefetch, so the slot need not exist.
  [[nodiscard]] const T* address_of(std::uint64_t slot) const { return items_.data() + slot; }

  void serialize(auto& archive) { archive(items_, free_); }

 private:
  std::vector<T> items_;
  std::vector<std::uint32_t> free_;
};

}  // namespace fedsim
