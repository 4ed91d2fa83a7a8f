#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scenarios/model/routing/path_attributes.hpp"

namespace fedsim {

inline constexpr std::uint32_t kMostConfigNumber = 0xffffffff;

/// Cuts the first line off a text.
[[nodiscard]] std::string_view take_config_line(std::string_view& text);
/// Whether a word is the keyword, which is in lower case, or the start of it.
[[nodiscard]] bool abbreviates(std::string_view word, std::string_view keyword);
[[nodiscard]] std::optional<std::uint32_t> parse_config_number(std::string_view word);
[[nodiscard]] constexpr std::uint32_t netmask_of(unsigned length) {
  return static_cast<std::uint32_t>(~std::uint64_t{0} << (Prefix::kHostLength - length));
}

/// An address in its subnet.
struct SubnetAddress {
  Address address{};
  std::uint8_t length = 0;

  [[nodiscard]] Prefix subnet() const { return Prefix::around(address, length); }
  friend auto operator<=>(const SubnetAddress&, const SubnetAddress&) = default;
};

/// Reads the words of a line from left to right. A missing or malformed value throws an InputError
/// without a place.
class ConfigWords {
 public:
  explicit ConfigWords(std::string_view line);

  [[nodiscard]] std::size_t left() const { return words_.size() - next_; }
  /// Empty past the end.
  [[nodiscard]] std::string_view peek(std::size_t ahead = 0) const;
  void advance(std::size_t count = 1);

  /// Passes the next word if it is that keyword, or is short for it.
  bool take(std::string_view keyword);
  bool take_exactly(std::string_view keyword);
  /// Which of them comes next.
  std::size_t one_of(std::initializer_list<std::string_view> keywords);
  [[nodiscard]] bool sees_number() const;
  [[nodiscard]] bool sees_address() const;

  std::string name();
  /// All that is left, as it was written.
  std::string rest();
  std::uint32_t number(std::uint32_t least = 0, std::uint32_t most = kMostConfigNumber);
  /// `65546` or `1.10`.
  AsNumber as_number();
  Address address();
  /// An address, or a number in its place.
  Address dotted_or_number();
  /// `A/24`, `A MASK` or `A mask MASK`; with `may_be_classful`, also `A` alone.
  SubnetAddress subnet_address(bool may_be_classful = false);
  Prefix prefix(bool may_be_classful = false) { return subnet_address(may_be_classful).subnet(); }
  Origin origin();
  /// `internet` is 0.
  Community community();
  LargeCommunity large_community();

  [[noreturn]] void expected(std::string_view what) const;

 private:
  std::vector<std::string_view> words_;
  std::size_t next_ = 0;
};

}  // namespace fedsim
