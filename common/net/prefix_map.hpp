#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include "common/errors/errors.hpp"
#include "common/net/ipv4.hpp"
#include "common/random/random_stream.hpp"

namespace fedsim {

/// Values by prefix, to be searched for one of them, or for the longest that holds an address.
///
/// A network has thousands of these, and none stays in the cache. So it is one array with linear
/// probing, where a search costs one miss. Adding or erasing a prefix moves the other values.
template <class Value>
class PrefixMap {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }

  Value& operator[](Prefix prefix) {
    if (Value* const known = find(prefix)) {
      return *known;
    }
    // Past three quarters, the search for a missing prefix grows long.
    if (4 * (size_ + 1) > 3 * slots_.size()) {
      grow();
    }
    ++size_;
    lengths_ |= std::uint64_t{1} << prefix.length;
    Slot& slot = slots_[place_for(prefix)];
    slot.prefix = prefix;
    return slot.value;
  }

  void erase(Prefix prefix) {
    if (find(prefix) == nullptr) {
      return;
    }
    --size_;
    std::size_t gap = place_for(prefix);
    for (std::size_t next = wrap(gap + 1); !slots_[next].is_free(); next = wrap(next + 1)) {
      const bool has_passed_gap = wrap(next - home(slots_[next].prefix)) >= wrap(next - gap);
      if (has_passed_gap) {
        slots_[std::exchange(gap, next)] = std::move(slots_[next]);
      }
    }
    slots_[gap] = {};
  }

  /// The value of just this prefix, or null.
  [[nodiscard]] const Value* find(Prefix prefix) const {
    if ((lengths_ >> prefix.length & 1) == 0) {
      return nullptr;
    }
    const Slot& slot = slots_[place_for(prefix)];
    return slot.is_free() ? nullptr : &slot.value;
  }
  [[nodiscard]] Value* find(Prefix prefix) {
    return const_cast<Value*>(std::as_const(*this).find(prefix));
  }

  /// A search for the prefix is soon to come.
  void prefetch(Prefix prefix) const {
    if (size_ > 0) {
      __builtin_prefetch(&slots_[home(prefix)]);
    }
  }

  /// The value of the longest prefix that holds the address and that `is_usable` accepts, or null.
  [[nodiscard]] const Value* match(Address address, const auto& is_usable) const {
    for (std::uint64_t lengths = lengths_; lengths != 0; lengths ^= std::bit_floor(lengths)) {
      const auto length = static_cast<unsigned>(std::bit_width(lengths) - 1);
      const Value* const value = find(Prefix::around(address, length));
      if (value != nullptr && is_usable(*value)) {
        return value;
      }
    }
    return nullptr;
  }

  /// Those whose values pass the test, in order.
  [[nodiscard]] std::vector<Prefix> prefixes(const auto& is_wanted) const {
    std::vector<Prefix> wanted;
    for (const Slot& slot : slots_) {
      if (!slot.is_free() && is_wanted(slot.value)) {
        wanted.push_back(slot.prefix);
      }
    }
    std::sort(wanted.begin(), wanted.end());
    return wanted;
  }
  [[nodiscard]] std::vector<Prefix> prefixes() const {
    return prefixes([](const Value& /*value*/) { return true; });
  }

  void save(auto& archive) const {
    archive(size_);
    for (const Prefix prefix : prefixes()) {
      archive(prefix, slots_[place_for(prefix)].value);
    }
  }
  void load(auto& archive) {
    *this = {};
    std::uint64_t count = 0;
    for (archive(count); count > 0; --count) {
      Prefix prefix;
      archive(prefix);
      if (prefix.length > Prefix::kHostLength) {
        throw RunError("a message is garbled: it holds a prefix that is too long");
      }
      archive((*this)[prefix]);
    }
  }

 private:
  struct Slot {
    Prefix prefix{.length = UINT8_MAX};
    Value value{};

    [[nodiscard]] bool is_free() const { return prefix.length == UINT8_MAX; }
  };

  [[nodiscard]] std::size_t wrap(std::size_t place) const { return place & (slots_.size() - 1); }
  [[nodiscard]] std::size_t home(Prefix prefix) const {
    return wrap(scramble(static_cast<std::uint64_t>(prefix.network) << 8 | prefix.length));
  }
  /// The prefix's slot, or the free one that it would get.
  [[nodiscard]] std::size_t place_for(Prefix prefix) const {
    std::size_t place = home(prefix);
    while (!slots_[place].is_free() && slots_[place].prefix != prefix) {
      place = wrap(place + 1);
    }
    return place;
  }

  void grow() {
    std::vector<Slot> old(std::max<std::size_t>(2, 2 * slots_.size()));
    old.swap(slots_);
    for (Slot& slot : old) {
      if (!slot.is_free()) {
        slots_[place_for(slot.prefix)] = std::move(slot);
      }
    }
  }

  std::vector<Slot> slots_;  // A power of two of them.
  std::uint64_t size_ = 0;
  std::uint64_t lengths_ = 0;  // A bit for each that has occurred.
};

}  // namespace fedsim
