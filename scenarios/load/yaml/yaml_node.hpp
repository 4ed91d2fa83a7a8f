#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "common/errors/errors.hpp"

namespace fedsim {

/// Where a value was written.
struct Place {
  const std::string* source = nullptr;  // A file, or an option of the command line.
  std::uint32_t line = 0;               // 0 on the command line.

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(*source, line, cause); }
};

/// A value of a YAML document. A long list stays about as small as its text: runs of its entries
/// are held as `text` in one child, and for_each_entry makes nodes of them one at a time.
struct YamlNode {
  enum class Kind : std::uint8_t { kNull, kScalar, kList, kMap, kOneLineEntries, kPackedEntries };

  Kind kind = Kind::kNull;
  Place place;      // For a member of a map, that of its key.
  std::string key;  // Set in the members of a map.
  std::string text;
  std::vector<YamlNode> children;

  [[nodiscard]] bool is_null() const { return kind == Kind::kNull; }
  [[nodiscard]] bool is_scalar() const { return kind == Kind::kScalar; }
  [[nodiscard]] bool is_list() const { return kind == Kind::kList; }
  [[nodiscard]] bool is_map() const { return kind == Kind::kMap; }

  /// The member of a map, or null.
  [[nodiscard]] const YamlNode* find(std::string_view name) const;
  /// The member, or else this node: the best place to blame for a value.
  [[nodiscard]] const YamlNode& member_or_self(std::string_view name) const;

  // These throw InputError if the node is of another kind.
  [[nodiscard]] const YamlNode& member(std::string_view name) const;
  [[nodiscard]] const std::string& scalar() const;
  [[nodiscard]] const std::vector<YamlNode>& members() const;
  /// The visitor gets a copy of each entry, which it may change.
  void for_each_entry(const std::function<void(YamlNode&)>& visit) const;
  /// The entries of a short list. `shape` shows the user what is expected.
  [[nodiscard]] std::vector<YamlNode> tuple(std::size_t fewest, std::size_t most,
                                            std::string_view shape) const;

  /// Calls a parser of text, and adds this place to its error.
  template <class Parser>
  auto parse(Parser parser) const {
    const std::string& written = scalar();
    try {
      return parser(written);
    } catch (const InputError& error) {
      fail(error.what());
    }
  }

  /// Throws an InputError that names the place and the key.
  [[noreturn]] void fail(const std::string& cause) const;
};

}  // namespace fedsim
