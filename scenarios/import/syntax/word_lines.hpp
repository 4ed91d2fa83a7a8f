#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace fedsim {

/// Walks over the lines of a text that hold words. A word that starts with `#` begins a comment.
class WordLines {
 public:
  /// White space separates words, and each of the `marks` is a word by itself.
  explicit WordLines(std::string_view text, std::string_view marks = {})
      : rest_(text), marks_(marks) {}

  /// Moves to the next line with words. At the end, returns false and leaves no words.
  bool next();
  [[nodiscard]] const std::vector<std::string_view>& words() const { return words_; }
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] bool all_numbers() const;

 private:
  void split(std::string_view line);

  std::string_view rest_;
  std::string_view marks_;
  std::vector<std::string_view> words_;
  std::size_t line_ = 0;
};

}  // namespace fedsim
