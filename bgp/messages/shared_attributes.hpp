#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <utility>

#include "scenarios/model/routing/path_attributes.hpp"

namespace fedsim {

/// Interned attributes: equal values share one copy in the whole process, which goes with its last
/// user. Any thread may use them.
class SharedAttributes {
 public:
  SharedAttributes() = default;
  explicit SharedAttributes(PathAttributes attributes);
  SharedAttributes(const SharedAttributes& other) : copy_(other.copy_) {
    if (copy_ != nullptr) {
      copy_->users.fetch_add(1, std::memory_order_relaxed);
    }
  }
  SharedAttributes(SharedAttributes&& other) noexcept
      : copy_(std::exchange(other.copy_, nullptr)) {}
  SharedAttributes& operator=(SharedAttributes other) noexcept {
    std::swap(copy_, other.copy_);
    return *this;
  }
  ~SharedAttributes() {
    if (copy_ != nullptr && copy_->users.fetch_sub(1, std::memory_order_acq_rel) == 1) {
      discard(copy_);
    }
  }

  explicit operator bool() const { return copy_ != nullptr; }
  const PathAttributes& operator*() const { return copy_->value; }
  const PathAttributes* operator->() const { return &copy_->value; }

  /// Of the value, which must be there.
  [[nodiscard]] std::uint32_t hash() const { return copy_->hash; }
  [[nodiscard]] SharedAttributes with_next_hop(Address next_hop) const;
  /// How many different values the process holds.
  [[nodiscard]] static std::size_t count_values();

  friend bool operator==(const SharedAttributes&, const SharedAttributes&) = default;

  /// An archive holds each value once, under the number that cereal gives to a shared pointer.
  void save(auto& archive) const {
    const std::uint32_t id = archive.registerSharedPointer(as_shared_pointer());
    archive(id);
    if ((id & kFirstUse) != 0) {
      archive(copy_->value);
    }
  }
  void load(auto& archive) {
    std::uint32_t id = 0;
    archive(id);
    if ((id & kFirstUse) != 0) {
      PathAttributes value;
      archive(value);
      *this = SharedAttributes(std::move(value));
      archive.registerSharedPointer(id, as_shared_pointer());
    } else {
      *this = from_shared_pointer(archive.getSharedPointer(id));
    }
  }

 private:
  struct Copy {
    std::atomic<std::uint32_t> users;
    std::uint32_t hash;
    /// If the value has a next hop: the copy without one, of which this is a user. Routers take the
    /// next hop off and put it on with each UPDATE, and so need not compare values for that.
    Copy* without_hop;
    PathAttributes value;
  };
  struct Shard;
  struct Keeper;

  static constexpr std::uint32_t kFirstUse = 0x80000000;

  static Shard& shard_for(std::uint32_t hash);
  /// Becomes one more user of the copy.
  static SharedAttributes using_copy(Copy* copy);
  /// Uses the copy with that hash that passes `is_equal`, or else one from `make`.
  static SharedAttributes intern(std::uint32_t hash, const auto& is_equal, const auto& make);
  static void discard(Copy* copy);
  [[nodiscard]] std::shared_ptr<void> as_shared_pointer() const;
  /// Throws RunError for a pointer that `as_shared_pointer` did not make.
  static SharedAttributes from_shared_pointer(const std::shared_ptr<void>& pointer);

  Copy* copy_ = nullptr;
};

}  // namespace fedsim
