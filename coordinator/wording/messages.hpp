#pragma once

#include <string_view>

namespace fedsim {

/// Lines for the user, on standard error. Control characters in them are made harmless.
class Messages {
 public:
  explicit Messages(bool quiet) : quiet_(quiet) {}

  [[nodiscard]] bool quiet() const { return quiet_; }
  void say(std::string_view text) const;
  void note(std::string_view text) const;
  /// Unlike the others, these two also speak under `--quiet`.
  static void warn(std::string_view text);
  static void error(std::string_view text);

 private:
  bool quiet_;
};

}  // namespace fedsim
