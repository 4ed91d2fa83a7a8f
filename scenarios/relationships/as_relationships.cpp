#include "scenarios/relationships/as_relationships.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <numeric>

#include "common/errors/errors.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kLongestNamedCycle = 20;

/// `cycle` goes from customers to providers. The last written pair is the one that closed it.
[[noreturn]] void name_provider_cycle(std::vector<const Relationship*> cycle,
                                      const std::string& file) {
  std::ranges::reverse(cycle);
  std::rotate(cycle.begin(), std::ranges::max_element(cycle, {}, &Relationship::line), cycle.end());
  std::string names;
  for (std::size_t at = 0; at < std::min(cycle.size(), kLongestNamedCycle); ++at) {
    names += fmt::format("{} > ", cycle[at]->first);
  }
  throw InputError(
      file, cycle.front()->line,
      fmt::format("a provider cycle, where each AS is the provider of the next: {}{}{}", names,
                  cycle.size() > kLongestNamedCycle ? "... > " : "", cycle.front()->first));
}

}  // namespace

AsRelationships::AsRelationships(std::vector<Relationship> pairs, const std::string& file)
    : pairs_(std::move(pairs)), by_numbers_(pairs_.size()) {
  if (pairs_.size() > kMostRelationships) {
    throw InputError(file, pairs_[kMostRelationships].line,
                     fmt::format("more than {} relationships, the limit", kMostRelationships));
  }
  pairs_.shrink_to_fit();
  numbers_.reserve(2 * pairs_.size());
  for (const Relationship& pair : pairs_) {
    if (pair.first == pair.second) {
      throw InputError(file, pair.line, fmt::format("AS {} is paired with itself", pair.first));
    }
    numbers_.push_back(pair.first);
    numbers_.push_back(pair.second);
  }
  std::sort(numbers_.begin(), numbers_.end());
  numbers_.erase(std::unique(numbers_.begin(), numbers_.end()), numbers_.end());
  numbers_.shrink_to_fit();
  sells_.resize(numbers_.size());
  for (const Relationship& pair : pairs_) {
    if (!pair.are_peers) {
      sells_[position_of(pair.first)] = true;
    }
  }
  std::iota(by_numbers_.begin(), by_numbers_.end(), 0);
  std::ranges::stable_sort(by_numbers_, {},
                           [this](std::uint32_t at) { return pairs_[at].lower_and_higher(); });
  refuse_repeats(file);
  refuse_provider_cycle(file);
}

std::size_t AsRelationships::position_of(AsNumber as) const {
  return std::lower_bound(numbers_.begin(), numbers_.end(), as) - numbers_.begin();
}

std::optional<AsRole> AsRelationships::role_of(AsNumber neighbor, AsNumber own) const {
  const auto wanted = Relationship{neighbor, own}.lower_and_higher();
  const auto numbers_at = [this](std::uint32_t at) { return pairs_[at].lower_and_higher(); };
  const auto found = std::ranges::lower_bound(by_numbers_, wanted, {}, numbers_at);
  if (found == by_numbers_.end() || numbers_at(*found) != wanted) {
    return std::nullopt;
  }
  const Relationship& pair = pairs_[*found];
  if (pair.are_peers) {
    return AsRole::kPeer;
  }
  return pair.first == neighbor ? AsRole::kProvider : AsRole::kCustomer;
}

void AsRelationships::refuse_repeats(const std::string& file) const {
  const auto repeat = std::ranges::adjacent_find(
      by_numbers_, {}, [this](std::uint32_t at) { return pairs_[at].lower_and_higher(); });
  if (repeat == by_numbers_.end()) {
    return;
  }
  const Relationship& earlier = pairs_[repeat[0]];
  const Relationship& later = pairs_[repeat[1]];
  const bool agree =
      earlier.are_peers == later.are_peers && (later.are_peers || earlier.first == later.first);
  throw InputError(
      file, later.line,
      fmt::format("the relationship of AS {} and AS {} {} the one on line {}", later.first,
                  later.second, agree ? "repeats" : "conflicts with", earlier.line));
}

void AsRelationships::refuse_provider_cycle(const std::string& file) const {
  // Takes away ASes that have no provider left. Any that stay are on a cycle, or below one.
  std::vector<std::vector<std::uint32_t>> customers(numbers_.size());
  std::vector<std::uint32_t> providers_left(numbers_.size());
  for (const Relationship& pair : pairs_) {
    if (!pair.are_peers) {
      const auto customer = static_cast<std::uint32_t>(position_of(pair.second));
      customers[position_of(pair.first)].push_back(customer);
      ++providers_left[customer];
    }
  }
  std::vector<std::uint32_t> taken;
  for (std::uint32_t as = 0; as < numbers_.size(); ++as) {
    if (providers_left[as] == 0) {
      taken.push_back(as);
    }
  }
  for (std::size_t next = 0; next < taken.size(); ++next) {
    for (const std::uint32_t customer : customers[taken[next]]) {
      if (--providers_left[customer] == 0) {
        taken.push_back(customer);
      }
    }
  }
  if (taken.size() == numbers_.size()) {
    return;
  }

  std::vector<const Relationship*> upward(numbers_.size());
  const Relationship* step = nullptr;
  for (const Relationship& pair : pairs_) {
    if (!pair.are_peers && providers_left[position_of(pair.first)] > 0) {
      step = upward[position_of(pair.second)] = &pair;
    }
  }
  // So many steps upward end on the cycle.
  for (std::size_t steps = 0; steps < numbers_.size(); ++steps) {
    step = upward[position_of(step->first)];
  }
  std::vector<const Relationship*> cycle;
  do {
    cycle.push_back(step);
    step = upward[position_of(step->first)];
  } while (step != cycle.front());
  name_provider_cycle(std::move(cycle), file);
}

}  // namespace fedsim
