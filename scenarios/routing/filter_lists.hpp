#pragma once

#include <vector>

#include "scenarios/model/routing/policy.hpp"

namespace fedsim {

[[nodiscard]] bool list_permits(const std::vector<PrefixRule>& list, Prefix prefix);
[[nodiscard]] bool list_permits(const std::vector<AccessRule>& list, Prefix prefix);
[[nodiscard]] bool list_permits(const std::vector<AsPathRule>& list, const AsPath& path);

/// How the values of a community list's entry must relate to a route's.
enum class CommunityFit : std::uint8_t {
  kAllPresent,
  kExactly,
  kAnyPresent,  // A pattern then sees one community at a time.
};

/// For communities and large communities.
template <class Value>
[[nodiscard]] bool list_permits(const std::vector<CommunityRule<Value>>& list,
                                const std::vector<Value>& communities, CommunityFit fit);

}  // namespace fedsim
