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
  /// An archive writes each shared pointer's value once, and keeps the pointer alive.
  void save(auto& archive) const {
    archive(std::shared_ptr<const PathAttributes>(std::make_shared<SharedAttributes>(*this),
                                                  copy_ != nullptr ? &copy_->value : nullptr));
  }
  void load(auto& archive) {
    std::shared_ptr<const PathAttributes> value;
    archive(value);
    *this = value ? SharedAttributes(*value) : SharedAttributes();
  }

 private:
  struct Copy {
    std::atomic<std::uint32_t> users;
    std::uint32_t hash;
    PathAttributes value;
  };
  struct Shard;

  static Shard& shard_for(std::uint32_t hash);
  static void discard(Copy* copy);

  Copy* copy_ = nullptr;
};

}  // namespace fedsim
