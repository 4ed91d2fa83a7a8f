#include "scenarios/import/syntax/word_lines.hpp"

#include <algorithm>

#include "scenarios/import/syntax/topology_file.hpp"
#include "scenarios/import/syntax/words.hpp"

namespace fedsim {

bool WordLines::next() {
  words_.clear();
  while (words_.empty() && !rest_.empty()) {
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    ++line_;
    split(line);
  }
  return !words_.empty();
}

bool WordLines::all_numbers() const {
  return std::ranges::all_of(words_, [](std::string_view w) { return as_number(w).has_value(); });
}

void WordLines::split(std::string_view line) {
  const auto ends_word = [this](char c) {
    return is_white_space(c) || marks_.find(c) != std::string_view::npos;
  };
  for (line = trim_white_space(line); !line.empty() && line.front() != '#';
       line = trim_white_space(line)) {
    const std::size_t length =
        std::max<std::size_t>(1, std::ranges::find_if(line, ends_word) - line.begin());
    words_.push_back(line.substr(0, length));
    line.remove_prefix(length);
  }
}

}  // namespace fedsim
