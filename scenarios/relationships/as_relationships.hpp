#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "scenarios/model/routing/path_attributes.hpp"

namespace fedsim {

inline constexpr std::size_t kMostRelationships = 2'000'000;

/// What a neighbour is to an AS.
enum class AsRole : std::uint8_t { kCustomer, kPeer, kProvider };

struct Relationship {
  AsNumber first = 0;  // The provider, unless they are peers.
  AsNumber second = 0;
  bool are_peers = false;
  std::uint32_t line = 0;

  [[nodiscard]] std::pair<AsNumber, AsNumber> lower_and_higher() const {
    return first < second ? std::pair(first, second) : std::pair(second, first);
  }
};

/// Who buys from whom, and who peers with whom.
class AsRelationships {
 public:
  /// Throws InputError, in the name of `file`, for a pair that is there twice, an AS that is paired
  /// with itself, and a cycle of providers.
  AsRelationships(std::vector<Relationship> pairs, const std::string& file);

  /// As they were written.
  [[nodiscard]] std::span<const Relationship> pairs() const { return pairs_; }
  /// In ascending order.
  [[nodiscard]] std::span<const AsNumber> numbers() const { return numbers_; }
  /// Where one of the numbers is among them.
  [[nodiscard]] std::size_t position_of(AsNumber as) const;
  [[nodiscard]] std::optional<AsRole> role_of(AsNumber neighbor, AsNumber own) const;
  [[nodiscard]] bool has_customers(AsNumber as) const { return sells_[position_of(as)]; }

 private:
  void refuse_repeats(const std::string& file) const;
  void refuse_provider_cycle(const std::string& file) const;

  std::vector<Relationship> pairs_;
  std::vector<std::uint32_t> by_numbers_;  // Positions of the pairs, by lower and higher number.
  std::vector<AsNumber> numbers_;
  std::vector<bool> sells_;
};

}  // namespace fedsim
