#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace re2 {
class RE2;
}

namespace fedsim {

/// A router's regular expression: POSIX extended, where `_` is the edge of a number. Matching takes
/// linear time, so none can hang a run.
class Pattern {
 public:
  Pattern() = default;
  /// Throws InputError, without a place, if the expression is malformed or too large.
  explicit Pattern(std::string text);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] bool is_found_in(std::string_view subject) const;

  friend bool operator==(const Pattern& a, const Pattern& b) { return a.text_ == b.text_; }
  void serialize(auto& archive) {
    archive(text_);
    if (!compiled_ && !text_.empty()) {
      *this = Pattern(text_);
    }
  }

 private:
  std::string text_;
  std::shared_ptr<const re2::RE2> compiled_;
};

}  // namespace fedsim
