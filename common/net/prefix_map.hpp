#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include "common/net/ipv4.hpp"

namespace fedsim {

/// Values by prefix, to be searched for the longest one that holds an address.
template <class Value>
class PrefixMap {
 public:
  Value& operator[](Prefix prefix) {
    auto entry = std::ranges::lower_bound(entries_, key_of(prefix), {}, &Entry::first);
    if (entry == entries_.end() || entry->first != key_of(prefix)) {
      entry = entries_.insert(entry, {key_of(prefix), Value{}});
      lengths_ |= std::uint64_t{1} << prefix.length;
    }
    return entry->second;
  }

  /// The value of the longest prefix that holds the address and that `is_usable` accepts, or null.
  [[nodiscard]] const Value* match(Address address, const auto& is_usable) const {
    for (std::uint64_t lengths = lengths_; lengths != 0; lengths ^= std::bit_floor(lengths)) {
      const auto length = static_cast<unsigned>(std::bit_width(lengths) - 1);
      const std::uint64_t key = key_of(Prefix::around(address, length));
      const auto entry = std::ranges::lower_bound(entries_, key, {}, &Entry::first);
      if (entry != entries_.end() && entry->first == key && is_usable(entry->second)) {
        return &entry->second;
      }
    }
    return nullptr;
  }

  void serialize(auto& archive) { archive(entries_, lengths_); }

 private:
  using Entry = std::pair<std::uint64_t, Value>;

  static std::uint64_t key_of(Prefix prefix) {
    return static_cast<std::uint64_t>(prefix.network) << 8 | prefix.length;
  }

  std::vector<Entry> entries_;  // In order.
  std::uint64_t lengths_ = 0;   // A bit for each that occurs.
};

}  // namespace fedsim
