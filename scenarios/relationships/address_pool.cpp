#include "scenarios/relationships/address_pool.hpp"

#include <algorithm>
#include <utility>

#include "common/errors/errors.hpp"

namespace fedsim {
namespace {

constexpr std::uint64_t subnet_size(unsigned length) {
  return std::uint64_t{1} << (Prefix::kHostLength - length);
}

constexpr std::uint64_t subnet_start(Prefix prefix) {
  return static_cast<std::uint32_t>(prefix.network);
}

constexpr std::uint64_t subnet_end(Prefix prefix) {
  return subnet_start(prefix) + subnet_size(prefix.length);
}

}  // namespace

AddressPool::AddressPool(std::vector<Prefix> ranges, std::vector<Prefix> taken)
    : ranges_(std::move(ranges)) {
  std::ranges::sort(taken);
  for (const Prefix prefix : taken) {
    if (prefix.length >= kShortestOwnPrefix &&
        (taken_.empty() || !taken_.back().contains(prefix))) {
      taken_.push_back(prefix);
    }
  }
}

AddressPool::AddressPool(std::vector<Prefix> taken)
    : AddressPool({{Address{0x64400000}, 10},   // 100.64.0.0
                   {Address{0xac100000}, 12},   // 172.16.0.0
                   {Address{0x0a000000}, 8},    // 10.0.0.0
                   {Address{0xc6120000}, 15}},  // 198.18.0.0
                  std::move(taken)) {}

std::optional<Prefix> AddressPool::try_take(unsigned length) {
  const std::uint64_t size = subnet_size(length);
  while (range_ < ranges_.size()) {
    const Prefix range = ranges_[range_];
    // A network's own address is left out, unless there is next to no other.
    const std::uint64_t least = std::max<std::uint64_t>(offset_, range.length <= 30 ? 1 : 0);
    const std::uint64_t start = subnet_start(range) + (least + size - 1) / size * size;
    const auto obstacle = std::ranges::upper_bound(taken_, start, {}, subnet_end);
    if (start + size > subnet_end(range)) {
      ++range_;
      offset_ = 0;
    } else if (obstacle != taken_.end() && subnet_start(*obstacle) < start + size) {
      offset_ = subnet_end(*obstacle) - subnet_start(range);
    } else {
      offset_ = start + size - subnet_start(range);
      return Prefix::around(Address{static_cast<std::uint32_t>(start)}, length);
    }
  }
  return std::nullopt;
}

Prefix AddressPool::take(unsigned length) {
  if (const std::optional<Prefix> subnet = try_take(length)) {
    return *subnet;
  }
  throw InputError(
      "the scenario's prefixes leave too few addresses in 100.64.0.0/10, 172.16.0.0/12, "
      "10.0.0.0/8 and 198.18.0.0/15 for routers, links and hosts");
}

}  // namespace fedsim
