#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace fedsim {

/// Asks for the cache lines of an item. It need not exist, so the caller needs no branch.
template <class Item>
[[gnu::always_inline]] inline void prefetch_item(const std::vector<Item>& items,
                                                 std::size_t position) {
  constexpr std::size_t kLineBytes = 64;
  const auto first = reinterpret_cast<std::uintptr_t>(items.data()) + position * sizeof(Item);
  for (std::size_t offset = 0; offset < sizeof(Item); offset += kLineBytes) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not be moved past its list.
    __builtin_prefetch(reinterpret_cast<const void*>(first + offset));
  }
}

}  // namespace fedsim
