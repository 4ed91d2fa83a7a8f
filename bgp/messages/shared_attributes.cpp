#include "bgp/messages/shared_attributes.hpp"

#include <array>
#include <mutex>
#include <vector>

#include "common/errors/errors.hpp"
#include "common/ids.hpp"
#include "common/random/random_stream.hpp"

namespace fedsim {
namespace {

constexpr std::uint32_t kAttributeShards = 64;

/// Of all but the next hop.
std::uint32_t hash_attributes(const PathAttributes& attributes) {
  std::uint64_t hash = index(attributes.origin);
  const auto mix = [&hash](std::uint32_t word) { hash = (hash + word + 1) * 0x9e3779b97f4a7c15; };
  for (const AsSegment& segment : attributes.as_path) {
    mix(index(segment.kind));
    for (const AsNumber number : segment.numbers) {
      mix(number);
    }
  }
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

/// A hash table with linear probing, since each UPDATE comes through here and a cache miss is dear.
struct SharedAttributes::Shard {
  struct Slot {
    std::uint32_t hash = 0;
    Copy* copy = nullptr;
  };

  std::mutex mutex;
  std::vector<Slot> slots = std::vector<Slot>(16);  // A power of two, and at most half full.
  std::size_t count = 0;

  [[nodiscard]] std::size_t wrap(std::size_t place) const { return place & (slots.size() - 1); }
  [[nodiscard]] std::size_t home(std::uint32_t hash) const { return wrap(hash / kAttributeShards); }

  [[nodiscard]] std::size_t place_of(std::uint32_t hash, const Copy* copy) const {
    std::size_t place = home(hash);
    while (slots[place].copy != copy) {
      place = wrap(place + 1);
    }
    return place;
  }

  /// Returns an equal copy with one more user, or null.
  Copy* share(std::uint32_t hash, const auto& is_equal) {
    for (std::size_t place = home(hash); slots[place].copy != nullptr; place = wrap(place + 1)) {
      Copy* const copy = slots[place].copy;
      // A copy with no users is on its way out in another thread, and must not come back.
      std::uint32_t users = slots[place].hash == hash && is_equal(*copy) ? copy->users.load() : 0;
      while (users != 0) {
        if (copy->users.compare_exchange_weak(users, users + 1)) {
          return copy;
        }
      }
    }
    return nullptr;
  }

  void add(Copy* copy) {
    if (2 * ++count > slots.size()) {
      for (const Slot& slot : std::exchange(slots, std::vector<Slot>(2 * slots.size()))) {
        if (slot.copy != nullptr) {
          slots[place_of(slot.hash, nullptr)] = slot;
        }
      }
    }
    slots[place_of(copy->hash, nullptr)] = {copy->hash, copy};
  }

  void remove(const Copy* copy) {
    --count;
    std::size_t gap = place_of(copy->hash, copy);
    for (std::size_t next = wrap(gap + 1); slots[next].copy != nullptr; next = wrap(next + 1)) {
      const bool has_passed_gap = wrap(next - home(slots[next].hash)) >= wrap(next - gap);
      if (has_passed_gap) {
        slots[std::exchange(gap, next)] = slots[next];
      }
    }
    slots[gap] = {};
  }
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

SharedAttributes SharedAttributes::using_copy(Copy* copy) {
  copy->users.fetch_add(1, std::memory_order_relaxed);
  SharedAttributes user;
  user.copy_ = copy;
  return user;
}

SharedAttributes SharedAttributes::intern(std::uint32_t hash, const auto& is_equal,
                                          const auto& make) {
  SharedAttributes user;
  Shard& shard = shard_for(hash);
  const std::lock_guard lock(shard.mutex);
  Copy* copy = shard.share(hash, is_equal);
  if (copy == nullptr) {
    copy = make();
    shard.add(copy);
  }
  user.copy_ = copy;
  return user;
}

SharedAttributes::SharedAttributes(PathAttributes attributes) {
  const Address next_hop = std::exchange(attributes.next_hop, {});
  const std::uint32_t hash = hash_attributes(attributes);
  const auto is_equal = [&](const Copy& copy) { return copy.value == attributes; };
  const auto make = [&] { return new Copy{{1}, hash, nullptr, std::move(attributes)}; };
  *this = intern(hash, is_equal, make);
  if (next_hop != Address{}) {
    *this = with_next_hop(next_hop);
  }
}

void SharedAttributes::discard(Copy* copy) {
  while (copy != nullptr) {
    const std::unique_ptr<Copy> owner(copy);
    Shard& shard = shard_for(copy->hash);
    const std::lock_guard lock(shard.mutex);
    shard.remove(copy);
    Copy* const used = copy->without_hop;
    const bool was_last_user =
        used != nullptr && used->users.fetch_sub(1, std::memory_order_acq_rel) == 1;
    copy = was_last_user ? used : nullptr;
  }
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
  Copy* const plain = copy_->without_hop != nullptr ? copy_->without_hop : copy_;
  if (next_hop == Address{}) {
    return using_copy(plain);
  }
  const auto hash =
      static_cast<std::uint32_t>(scramble(std::uint64_t{plain->hash} << 32 | index(next_hop)));
  const auto is_equal = [&](const Copy& copy) {
    return copy.without_hop == plain && copy.value.next_hop == next_hop;
  };
  return intern(hash, is_equal, [&] {
    Copy* const copy = new Copy{{1}, hash, plain, plain->value};
    copy->value.next_hop = next_hop;
    plain->users.fetch_add(1, std::memory_order_relaxed);
    return copy;
  });
}

std::size_t SharedAttributes::count_values() {
  std::size_t count = 0;
  for (std::uint32_t place = 0; place < kAttributeShards; ++place) {
    Shard& shard = shard_for(place);
    const std::lock_guard lock(shard.mutex);
    count += shard.count;
  }
  return count;
}

}  // namespace fedsim
