#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

namespace fedsim {

/// An index of a list that does not change: its places in order of a key, at four bytes each.
template <class Item, auto KeyOf>
class SortedPlaces {
 public:
  explicit SortedPlaces(const std::vector<Item>& items) : places_(items.size()) {
    std::iota(places_.begin(), places_.end(), 0);
    std::ranges::stable_sort(places_, {}, key_in(items));
  }

  /// The places of the items with that key, as they are listed.
  [[nodiscard]] std::span<const std::uint32_t> find(const std::vector<Item>& items,
                                                    const auto& key) const {
    const auto key_at = key_in(items);
    const auto first = std::ranges::lower_bound(places_, key, {}, key_at);
    return {first, std::find_if(first, places_.end(),
                                [&](std::uint32_t place) { return key_at(place) != key; })};
  }

 private:
  static auto key_in(const std::vector<Item>& items) {
    return [&items](std::uint32_t place) { return std::invoke(KeyOf, items[place]); };
  }

  std::vector<std::uint32_t> places_;
};

}  // namespace fedsim
