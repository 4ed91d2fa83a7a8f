#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace fedsim {

struct ConfigPlace {
  std::string file;
  std::size_t line = 0;  // 0 stands for the whole file.

  [[nodiscard]] std::string text() const;
  /// Throws InputError.
  [[noreturn]] void refuse(const std::string& cause) const;
};

/// Collects what the user must be told of configurations. It tells each thing once.
class ConfigNotes {
 public:
  explicit ConfigNotes(bool skips_unsupported) : skips_unsupported_(skips_unsupported) {}

  /// The same text at further places is only counted.
  void warn(const ConfigPlace& place, const std::string& text);
  /// Something that would affect routing is not supported, or is missing.
  void lack(const ConfigPlace& place, const std::string& text);
  /// Counts a line that has no bearing on IPv4 routes, under its first words.
  void skip(std::string_view kind);

  /// While muted, it takes everything as told already.
  void set_muted(bool is_muted) { is_muted_ = is_muted; }
  /// Throws an InputError that lists all lacks, unless they may be skipped.
  void refuse_lacks() const;
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct Warning {
    std::string text;
    std::size_t repeats = 0;
  };

  bool is_news(const ConfigPlace& place, const std::string& text);
  [[nodiscard]] std::string summary_of_skipped() const;

  bool skips_unsupported_;
  bool is_muted_ = false;
  std::set<std::string> told_;
  std::vector<Warning> warnings_;
  std::map<std::string, std::size_t> warning_of_text_;
  std::vector<std::string> lacks_;
  std::map<std::string, std::size_t, std::less<>> skipped_;
};

}  // namespace fedsim
