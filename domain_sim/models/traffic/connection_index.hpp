#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "common/containers/lazy_box.hpp"
#include "domain_sim/slice/slice.hpp"

namespace fedsim {

/// Finds the open connections of one side of a flow by their numbers. Most flows never have two at
/// once, and then allocate nothing.
class ConnectionIndex {
 public:
  struct Entry {
    std::uint32_t number = 0;
    std::uint32_t slot = kNoIndex;
  };

  /// In order of number.
  [[nodiscard]] std::span<const Entry> entries() const {
    if (many_) {
      return many_->entries;
    }
    return {&only_, only_.slot == kNoIndex ? 0U : 1U};
  }

  [[nodiscard]] const Entry* find(std::uint64_t number) const {
    const std::span<const Entry> all = entries();
    const auto entry = std::ranges::lower_bound(all, number, {}, &Entry::number);
    return entry != all.end() && entry->number == number ? &*entry : nullptr;
  }

  void insert(Entry entry) {
    if (!many_ && only_.slot == kNoIndex) {
      only_ = entry;
      return;
    }
    if (!many_) {
      many_.get_or_make().entries = {std::exchange(only_, {})};
    }
    std::vector<Entry>& all = many_->entries;
    all.insert(std::ranges::lower_bound(all, entry.number, {}, &Entry::number), entry);
  }

  /// Returns the slot of the connection, which must be there.
  std::uint32_t erase(std::uint32_t number) {
    if (!many_) {
      return std::exchange(only_, {}).slot;
    }
    std::vector<Entry>& all = many_->entries;
    const auto entry = std::ranges::lower_bound(all, number, {}, &Entry::number);
    const std::uint32_t slot = entry->slot;
    all.erase(entry);
    return slot;
  }

  void serialize(auto& archive) {
    archive.flat(only_);
    archive(many_);
  }

 private:
  struct Many {
    std::vector<Entry> entries;

    void serialize(auto& archive) { archive.flat(entries); }
  };

  Entry only_;
  LazyBox<Many> many_;
};

}  // namespace fedsim
