#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "bgp/setup/router_context.hpp"
#include "common/ids.hpp"

namespace fedsim {

struct SessionWatch {
  /// Updates sent less updates worked on, since the session came up. Both ends' balances add up to
  /// the updates that are under way.
  std::int32_t balance = 0;
  std::optional<SessionChange::Cause> last_cause;

  void serialize(auto& archive) { archive(balance, last_cause); }
};

/// What a recorder remembers of one router.
struct RouterWatch {
  std::vector<SessionWatch> sessions;
  std::uint64_t route_changes = 0;
  bool is_busy = false;

  void serialize(auto& archive) { archive(sessions, route_changes, is_busy); }
};

/// A watch for each router. Copies share pages of them until one changes.
class RouterWatches {
 public:
  [[nodiscard]] RouterWatch& operator[](NodeId router) {
    const std::size_t number = index(router) / kPageSize;
    if (number >= pages_.size()) {
      pages_.resize(number + 1);
    }
    std::shared_ptr<Page>& page = pages_[number];
    if (page.use_count() != 1) {
      page = page ? std::make_shared<Page>(*page) : std::make_shared<Page>();
    }
    return (*page)[index(router) % kPageSize];
  }

  void serialize(auto& archive) { archive(pages_); }

 private:
  static constexpr std::size_t kPageSize = 32;
  using Page = std::array<RouterWatch, kPageSize>;

  std::vector<std::shared_ptr<Page>> pages_;
};

}  // namespace fedsim
