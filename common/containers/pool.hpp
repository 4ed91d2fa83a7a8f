#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "common/containers/prefetch.hpp"

namespace fedsim {

/// Items addressed by slot number, whose slots are used again. A copy keeps the numbers valid.
template <class T>
class Pool {
 public:
  template <class Item>
  [[gnu::always_inline]] std::uint32_t add(Item&& item) {
    if (free_.empty()) [[unlikely]] {
      grow();
    }
    const std::uint32_t slot = free_.back();
    free_.pop_back();
    items_[slot].item = std::forward<Item>(item);
    return slot;
  }

  /// The item stays as it is until the next `add`.
  [[gnu::always_inline]] void release(std::uint64_t slot) {
    const auto number = static_cast<std::uint32_t>(slot);
    free_.push_back(number);
  }
  T take(std::uint64_t slot) {
    release(slot);
    return std::move(items_[slot].item);
  }

  [[nodiscard]] std::size_t size() const { return items_.size() - free_.size(); }
  [[nodiscard]] T& operator[](std::uint64_t slot) { return items_[slot].item; }
  [[nodiscard]] const T& operator[](std::uint64_t slot) const { return items_[slot].item; }
  /// The slot need not exist.
  [[gnu::always_inline]] void prefetch(std::uint64_t slot) const { prefetch_item(items_, slot); }

  void serialize(auto& archive) { archive(items_, free_); }

 private:
  /// An item of whole cache lines touches no more than those.
  struct alignas(sizeof(T) % 64 == 0 ? 64 : alignof(T)) Cell {
    T item;

    void serialize(auto& archive) { archive(item); }
  };

  [[gnu::noinline]] void grow() {
    release(items_.size());
    items_.emplace_back();
  }

  std::vector<Cell> items_;
  std::vector<std::uint32_t> free_;
};

}  // namespace fedsim
