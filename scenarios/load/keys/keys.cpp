#include "scenarios/load/keys/keys.hpp"

#include <fmt/format.h>

#include "common/text/printable.hpp"
#include "common/text/suggest.hpp"

namespace fedsim {

void refuse_duplicate_key(const YamlNode& member) {
  member.place.fail(fmt::format("duplicate key '{}'", printable(member.key)));
}

void refuse_unknown_key(const YamlNode& member, std::span<const std::string_view> known) {
  const std::string suggestion = did_you_mean(member.key, known);
  member.place.fail(fmt::format("unknown key '{}'{}", printable(member.key),
                                suggestion.empty()
                                    ? fmt::format("; the keys here are {}", fmt::join(known, ", "))
                                    : suggestion));
}

void refuse_both_keys(const YamlNode& map, std::string_view one, std::string_view other) {
  const YamlNode* second = map.find(other);
  const YamlNode* first = second != nullptr ? map.find(one) : nullptr;
  if (first != nullptr && first->place.source == second->place.source) {
    second->place.fail(fmt::format("give '{}' or '{}', not both", one, other));
  }
}

}  // namespace fedsim
