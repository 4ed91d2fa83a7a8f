#pragma once

#include <concepts>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>

#include "common/units/bit_rate.hpp"
#include "common/units/time.hpp"

namespace fedsim {

/// Text as a YAML scalar, quoted if need be.
[[nodiscard]] std::string yaml_scalar(std::string_view text);

/// Text that YamlOutput is to quote if need be. Other text is YAML already.
struct AnyText {
  std::string_view text;
};

/// Writes values so that they read back exactly, and passes them to a stream in large pieces.
class YamlOutput {
 public:
  explicit YamlOutput(std::ostream& stream) : stream_(stream) {}

  YamlOutput& operator<<(std::string_view yaml);
  YamlOutput& operator<<(const char* yaml) { return *this << std::string_view(yaml); }
  YamlOutput& operator<<(AnyText any);
  YamlOutput& operator<<(bool flag) { return *this << (flag ? "true" : "false"); }
  YamlOutput& operator<<(std::uint64_t count);
  YamlOutput& operator<<(std::unsigned_integral auto count) {
    return *this << std::uint64_t{count};
  }
  YamlOutput& operator<<(double number);
  YamlOutput& operator<<(Time time);
  YamlOutput& operator<<(BitRate rate);

  /// Writes `[first, second, ...]`.
  void tuple(const auto& first, const auto&... others) {
    ((*this << "[" << first), ..., (*this << ", " << others)) << "]";
  }

  /// Writes a list on one line.
  void list(const auto& entries, const auto& write_entry) {
    std::string_view before;
    *this << "[";
    for (const auto& entry : entries) {
      *this << before;
      write_entry(entry);
      before = ", ";
    }
    *this << "]";
  }

  /// Passes on what is left.
  void flush();

 private:
  std::ostream& stream_;
  std::string waiting_;
  // Neighbouring links are mostly alike, and a rate is slow to format.
  BitRate last_rate_{1};
  std::string last_rate_text_;
};

/// A map that is being written.
struct OpenMap {
  YamlOutput& out;
  std::string_view separator;
  bool is_empty = true;
};

/// A member of such a map. It appears only if it is given a value.
class YamlMember {
 public:
  YamlMember(OpenMap& map, std::string_view key) : map_(map), key_(key) {}

  /// Writes the key, for a value on the lines below.
  [[nodiscard]] YamlOutput& below() const;
  /// Writes the key, for a value on its line.
  [[nodiscard]] YamlOutput& beside() const { return below() << " "; }

  void write(const auto& value) const { beside() << value; }

  template <class Value>
  void write_unless(const Value& usual, const Value& value) const {
    if (value != usual) {
      write(value);
    }
  }

  void write_if(bool is_wanted, const auto& value) const {
    if (is_wanted) {
      write(value);
    }
  }

 private:
  OpenMap& map_;
  std::string_view key_;
};

/// The value of a key at the top level: a list with each entry on a line of its own.
class YamlEntries {
 public:
  explicit YamlEntries(const YamlMember& member) : out_(member.below()) {}

  [[nodiscard]] YamlOutput& next() {
    is_empty_ = false;
    return out_ << "\n  - ";
  }
  void finish() { out_ << (is_empty_ ? " []" : ""); }

 private:
  YamlOutput& out_;
  bool is_empty_ = true;
};

}  // namespace fedsim
