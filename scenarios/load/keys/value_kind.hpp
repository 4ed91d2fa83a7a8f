#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace fedsim {

struct ValueKind;

/// What the schema says of a key.
struct KeyFacts {
  std::string_view name;
  std::string_view about;
  const ValueKind* kind = nullptr;
};

/// The values that a key takes, as the JSON Schema tells editors.
struct ValueKind {
  /// A kind with a name is defined once in the schema, and referred to.
  std::string_view name;
  /// Members of a JSON Schema. Each `@` stands for the next of `parts`, and `<decimal>` for the
  /// pattern of a number without a sign.
  std::string_view rules;
  std::array<const ValueKind*, 4> parts{};
  /// More members, for those that follow from a table.
  std::string (*derived_rules)() = nullptr;
  std::span<const std::string_view> words;

  // The keys of a map. It also has those of `settings`, a map that serves several kinds.
  std::size_t key_count = 0;
  KeyFacts (*key_at)(std::size_t) = nullptr;
  const ValueKind* settings = nullptr;
  bool takes_other_keys = false;

  // The rest is about one key, and so no part of a definition.
  std::string_view usual;
  std::optional<double> least;
  std::optional<double> most;
  bool is_positive = false;
  bool is_required = false;
  unsigned types = ~0U;  // In a map with a `type`: a bit for each that the key applies to.

  template <class Member>
  [[nodiscard]] constexpr ValueKind with(Member ValueKind::*member, Member value) const {
    ValueKind changed = *this;
    changed.*member = value;
    return changed;
  }

  [[nodiscard]] constexpr ValueKind usually(std::string_view value) const {
    return with(&ValueKind::usual, value);
  }
  [[nodiscard]] constexpr ValueKind at_least(double bound) const {
    return with(&ValueKind::least, std::optional(bound));
  }
  [[nodiscard]] constexpr ValueKind at_most(double bound) const {
    return with(&ValueKind::most, std::optional(bound));
  }
  [[nodiscard]] constexpr ValueKind within(double low, double high) const {
    return at_least(low).at_most(high);
  }
  [[nodiscard]] constexpr ValueKind positive() const { return with(&ValueKind::is_positive, true); }
  [[nodiscard]] constexpr ValueKind required() const { return with(&ValueKind::is_required, true); }
  [[nodiscard]] constexpr ValueKind only_for(unsigned bits) const {
    return with(&ValueKind::types, bits);
  }
  [[nodiscard]] constexpr ValueKind and_settings(const ValueKind& shared) const {
    return with(&ValueKind::settings, &shared);
  }
};

/// For a kind that another file defines.
constexpr ValueKind same_as(const ValueKind& kind) {
  return {"", R"("allOf": [@])", {&kind}};
}

constexpr ValueKind one_of(std::span<const std::string_view> words) {
  return {.words = words};
}

/// A list, which may be left without a value.
constexpr ValueKind list_of(const ValueKind& entry) {
  return {"", R"("type": ["array", "null"], "items": @)", {&entry}};
}

constexpr ValueKind pair_of(const ValueKind& entry) {
  return {"", R"("type": "array", "minItems": 2, "maxItems": 2, "items": @)", {&entry}};
}

/// A map whose keys are the user's names. It may be left without a value.
constexpr ValueKind names_for(const ValueKind& value) {
  return {"", R"("type": ["object", "null"], "additionalProperties": @)", {&value}};
}

constexpr ValueKind if_list(const ValueKind& list, const ValueKind& otherwise) {
  return {"", R"("if": {"type": "array"}, "then": @, "else": @)", {&list, &otherwise}};
}

constexpr ValueKind if_map(const ValueKind& map, const ValueKind& otherwise) {
  return {"", R"("if": {"type": "object"}, "then": @, "else": @)", {&map, &otherwise}};
}

inline constexpr std::string_view kMapOnly = R"("type": "object")";
inline constexpr std::string_view kMapOrNothing = R"("type": ["object", "null"])";

/// A map with the keys of a table.
template <const auto& Table>
constexpr ValueKind map_of(std::string_view name, std::string_view rules = kMapOnly,
                           std::array<const ValueKind*, 4> parts = {}) {
  const auto key_at = [](std::size_t row) {
    return KeyFacts{Table[row].name, Table[row].about, &Table[row].kind};
  };
  return {
      .name = name, .rules = rules, .parts = parts, .key_count = Table.size(), .key_at = key_at};
}

/// Keys that maps of several kinds have beside their own.
template <const auto& Table>
constexpr ValueKind settings_of(std::string_view name) {
  return map_of<Table>(name, "").with(&ValueKind::takes_other_keys, true);
}

}  // namespace fedsim
