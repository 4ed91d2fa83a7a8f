#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scenarios/load/read/override.hpp"
#include "scenarios/load/yaml/yaml_node.hpp"

namespace fedsim {

/// Applies overrides to a document. Those for entries of its lists, such as `flows.f1.payload`,
/// wait until the entry is read, which may be from another file.
class Overrides {
 public:
  /// The nodes point to the origins in `overrides`.
  Overrides(const std::vector<Override>& overrides, YamlNode& root);

  /// Whether any waits for an entry of this list.
  [[nodiscard]] bool concern(std::string_view list) const;
  /// Applies those that select this entry by position, by name or by `*`.
  void apply(std::string_view list, std::size_t position, std::string_view name, YamlNode& entry);
  /// As above, with the name that the entry itself gives.
  void apply(std::string_view list, std::size_t position, YamlNode& entry);
  /// Throws InputError if one of them selected no entry.
  void require_all_used() const;

 private:
  struct EntryOverride {
    std::string list;
    std::string rest;  // What follows the name of the list, such as `.f1.payload` or `[0].payload`.
    YamlNode value;
    std::optional<std::size_t> position;  // Of the entry that it has selected.
    bool by_name = false;
  };

  std::vector<EntryOverride> waiting_;
};

}  // namespace fedsim
