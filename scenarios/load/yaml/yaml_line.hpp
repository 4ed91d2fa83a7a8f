#pragma once

#include <fmt/core.h>
#include <iterator>
#include <string>
#include <string_view>
#include <type_traits>

#include "common/units/quantities.hpp"

namespace fedsim {

/// Text as a YAML scalar, quoted if need be.
[[nodiscard]] std::string yaml_scalar(std::string_view text);

/// Collects the members of a map as text.
class YamlLine {
 public:
  /// Starts again. The separator goes between members.
  void clear(std::string_view separator = ", ") {
    members_.clear();
    separator_ = separator;
  }

  /// Adds a number, a flag, a time, or text that is YAML already.
  template <class Value>
  void add(std::string_view key, const Value& value) {
    separate().append(key).append(": ");
    if constexpr (std::is_same_v<Value, Time>) {
      members_ += format_time(value);
    } else if constexpr (std::is_arithmetic_v<Value>) {
      fmt::format_to(std::back_inserter(members_), "{}", value);
    } else {
      members_ += value;
    }
  }

  template <class Value>
  void add_unless(const Value& usual, std::string_view key, const Value& value) {
    if (value != usual) {
      add(key, value);
    }
  }

  void add_all(const YamlLine& other) { separate().append(other.members_); }

  [[nodiscard]] const std::string& members() const { return members_; }
  [[nodiscard]] std::string braced() const { return "{" + members_ + "}"; }

 private:
  std::string& separate() { return members_.empty() ? members_ : members_.append(separator_); }

  std::string members_;
  std::string_view separator_ = ", ";
};

}  // namespace fedsim
