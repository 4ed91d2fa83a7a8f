#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace fedsim {

/// The named values of a graph, node or edge in GML or GraphML.
class GraphAttributes {
 public:
  struct Attribute {
    std::string name;  // Lower-case letters and digits only: `Link_Speed` is `linkspeed`.
    std::string value;
    std::size_t line = 0;
  };

  /// Ignores the values that graph libraries write for a missing one.
  void add(std::string_view name, std::string_view value, std::size_t line);
  /// The first value of the first name that has one, or null.
  [[nodiscard]] const Attribute* find(std::initializer_list<std::string_view> names) const;
  /// The same value as text; empty if there is none.
  [[nodiscard]] std::string text(std::initializer_list<std::string_view> names) const;
  /// Where to look for what this lacks. It must outlive this.
  void fall_back_on(const GraphAttributes& defaults) { defaults_ = &defaults; }

 private:
  std::vector<Attribute> attributes_;
  const GraphAttributes* defaults_ = nullptr;
};

}  // namespace fedsim
