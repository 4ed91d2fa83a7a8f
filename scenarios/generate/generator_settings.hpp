#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <utility>

#include "common/units/bit_rate.hpp"
#include "common/units/time.hpp"

namespace fedsim {

inline constexpr std::uint64_t kMaxGeneratedNodes = 1'000'000;
inline constexpr std::uint64_t kMaxGeneratedLinks = 2'000'000;

/// Throws InputError if a network of this size is more than a generator may make.
void check_generated_size(double nodes, double links);

/// A value for each of a generator's options. A bad one throws an InputError that names the option.
class GeneratorSettings {
 public:
  explicit GeneratorSettings(std::map<std::string, std::string> values)
      : values_(std::move(values)) {}

  [[nodiscard]] const std::string& text(const std::string& name) const { return values_.at(name); }
  /// One of the choices, in lower case.
  [[nodiscard]] std::string choice(const std::string& name,
                                   std::initializer_list<std::string_view> choices) const;
  [[nodiscard]] std::uint64_t count(const std::string& name, std::uint64_t least,
                                    std::uint64_t most = kMaxGeneratedNodes) const;
  [[nodiscard]] std::uint64_t size(const std::string& name, std::uint64_t least,
                                   std::uint64_t most) const;
  [[nodiscard]] double number(const std::string& name, double least, double most) const;
  [[nodiscard]] double fraction(const std::string& name) const;
  /// A bare number is in seconds.
  [[nodiscard]] Time time(const std::string& name) const;
  [[nodiscard]] Time positive_time(const std::string& name) const;
  /// A bare number is in bit/s.
  [[nodiscard]] BitRate rate(const std::string& name) const;

 private:
  std::map<std::string, std::string> values_;
};

}  // namespace fedsim
