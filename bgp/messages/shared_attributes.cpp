#include "bgp/messages/shared_attributes.hpp"

#include <array>
#include <mutex>
#include <unordered_map>

#include "common/errors/errors.hpp"
#include "common/ids.hpp"
#include "common/random/random_stream.hpp"

namespace fedsim {
namespace {

constexpr std::uint32_t kAttributeShards = 64;

std::uint32_t hash_attributes(const PathAttributes& attributes) {
  std::uint64_t hash = index(attributes.origin);
  const auto mix = [&hash](std::uint32_t word) { hash = (hash + word + 1) * 0x9e3779b97f4a7c15; };
  for (const AsSegment& segment : attributes.as_path) {
    mix(index(segment.kind));
    for (const AsNumber number : segment.numbers) {
      mix(number);
    }
  }
  mix(index(attributes.next_hop));
  mix(attributes.med.value_or(~0U));
  mix(attributes.local_preference.value_or(~0U));
  mix(index(attributes.aggregator));
  mix(index(attributes.originator));
  for (const Address cluster : attributes.cluster_list) {
    mix(index(cluster));
  }
  for (const Community community : attributes.communities) {
    mix(community);
  }
  for (const LargeCommunity& community : attributes.large_communities) {
    for (const std::uint32_t part : community) {
      mix(part);
    }
  }
  return static_cast<std::uint32_t>(scramble(hash));
}

}  // namespace

struct SharedAttributes::Shard {
  std::mutex mutex;
  std::unordered_multimap<std::uint32_t, Copy*> copies;
};

/// A deleter that keeps the value alive, and shows what kind of pointer has it.
struct SharedAttributes::Keeper {
  SharedAttributes kept;

  void operator()(void* /*copy*/) const {}
};

SharedAttributes::Shard& SharedAttributes::shard_for(std::uint32_t hash) {
  // Never destroyed, since static objects may hold attributes.
  static auto* const shards = new std::array<Shard, kAttributeShards>;
  return (*shards)[hash % kAttributeShards];
}

SharedAttributes::SharedAttributes(PathAttributes attributes) {
  const std::uint32_t hash = hash_attributes(attributes);
  Shard& shard = shard_for(hash);
  const std::lock_guard lock(shard.mutex);
  for (auto [place, end] = shard.copies.equal_range(hash); place != end; ++place) {
    Copy* const copy = place->second;
    // A copy with no users is on its way out in another thread, and must not come back.
    std::uint32_t users = copy->value == attributes ? copy->users.load() : 0;
    while (users != 0) {
      if (copy->users.compare_exchange_weak(users, users + 1)) {
        copy_ = copy;
        return;
      }
    }
  }
  copy_ = new Copy{{1}, hash, std::move(attributes)};
  shard.copies.emplace(hash, copy_);
}

void SharedAttributes::discard(Copy* copy) {
  const std::unique_ptr<Copy> owner(copy);
  Shard& shard = shard_for(copy->hash);
  const std::lock_guard lock(shard.mutex);
  auto place = shard.copies.equal_range(copy->hash).first;
  while (place->second != copy) {
    ++place;
  }
  shard.copies.erase(place);
}

std::shared_ptr<void> SharedAttributes::as_shared_pointer() const {
  return {copy_, Keeper{*this}};
}

SharedAttributes SharedAttributes::from_shared_pointer(const std::shared_ptr<void>& pointer) {
  if (!pointer) {
    return {};
  }
  const Keeper* const keeper = std::get_deleter<Keeper>(pointer);
  if (keeper == nullptr) {
    throw RunError("a message is garbled: it refers to attributes that it does not hold");
  }
  return keeper->kept;
}

SharedAttributes SharedAttributes::with_next_hop(Address next_hop) const {
  if (copy_ == nullptr || copy_->value.next_hop == next_hop) {
    return *this;
  }
  PathAttributes changed = copy_->value;
  changed.next_hop = next_hop;
  return SharedAttributes(std::move(changed));
}

std::size_t SharedAttributes::count_values() {
  std::size_t count = 0;
  for (std::uint32_t place = 0; place < kAttributeShards; ++place) {
    Shard& shard = shard_for(place);
    const std::lock_guard lock(shard.mutex);
    count += shard.copies.size();
  }
  return count;
}

}  // namespace fedsim
