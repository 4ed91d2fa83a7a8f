#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

namespace fedsim {

/// Finds the entries of a growing list by name, at a few bytes each: it copies no name.
template <class Spec>
class NameIndex {
 public:
  explicit NameIndex(const std::vector<Spec>& specs) : specs_(specs) {}

  [[nodiscard]] std::optional<std::uint32_t> find(std::string_view name) const {
    const std::uint32_t position = slots_[slot_of(name)];
    return position == kFree ? std::nullopt : std::optional(position);
  }

  /// Takes in the entries that the list has gained since the last call.
  void catch_up() {
    if (2 * specs_.size() > slots_.size()) {
      slots_.assign(std::bit_ceil(4 * specs_.size()), kFree);
      indexed_ = 0;
    }
    for (; indexed_ < specs_.size(); ++indexed_) {
      slots_[slot_of(specs_[indexed_].name)] = indexed_;
    }
  }

 private:
  static constexpr std::uint32_t kFree = ~0U;

  [[nodiscard]] std::size_t slot_of(std::string_view name) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = std::hash<std::string_view>{}(name)&mask;
    while (slots_[slot] != kFree && specs_[slots_[slot]].name != name) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  const std::vector<Spec>& specs_;
  std::vector<std::uint32_t> slots_{kFree};
  std::uint32_t indexed_ = 0;
};

}  // namespace fedsim
