#pragma once

#include <fmt/core.h>

#include <iterator>
#include <string>
#include <utility>

#include "scenarios/model/routing/policy.hpp"

namespace fedsim {

/// Gathers the lines of a configuration.
class ConfigWriter {
 public:
  template <class... Values>
  void line(fmt::format_string<Values...> form, Values&&... values) {
    fmt::format_to(std::back_inserter(text_), form, std::forward<Values>(values)...);
    text_ += '\n';
  }

  template <class... Values>
  void line_if(bool is_wanted, fmt::format_string<Values...> form, Values&&... values) {
    if (is_wanted) {
      line(form, std::forward<Values>(values)...);
    }
  }

  [[nodiscard]] std::string text() && { return std::move(text_); }

 private:
  std::string text_;
};

[[nodiscard]] constexpr const char* origin_keyword(Origin origin) {
  return origin == Origin::kIgp ? "igp" : origin == Origin::kEgp ? "egp" : "incomplete";
}

[[nodiscard]] constexpr const char* source_keyword(RouteSource source) {
  return source == RouteSource::kConnected ? "connected"
         : source == RouteSource::kStatic  ? "static"
         : source == RouteSource::kIgp     ? "ospf"
                                           : "bgp";
}

/// The same policy in the forms that FRR 8.4 has. Throws InputError if there are none.
[[nodiscard]] Policy lower_policy_for_frr(Policy policy);
void write_frr_policy(const Policy& policy, ConfigWriter& out);

}  // namespace fedsim
