#include "scenarios/import/syntax/bracket_tree.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "scenarios/import/syntax/words.hpp"

namespace fedsim {
namespace {

struct BracketToken {
  enum class Kind : std::uint8_t { kWord, kString, kUnclosedString, kOpen, kClose, kEnd };
  Kind kind = Kind::kEnd;
  std::string_view text;
  std::size_t line = 0;
};

class BracketScanner {
 public:
  explicit BracketScanner(std::string_view text) : rest_(text) {}

  BracketToken next() {
    using enum BracketToken::Kind;
    skip_blanks_and_comments();
    const std::size_t line = line_;
    if (rest_.empty()) {
      return {kEnd, {}, line};
    }
    if (rest_.front() == '[' || rest_.front() == ']') {
      const std::string_view bracket = take(1);
      return {bracket == "[" ? kOpen : kClose, bracket, line};
    }
    if (rest_.front() == '"') {
      const std::size_t end = rest_.find('"', 1);
      return end == std::string_view::npos
                 ? BracketToken{kUnclosedString, take(rest_.size()), line}
                 : BracketToken{kString, take(end + 1).substr(1, end - 1), line};
    }
    const auto ends_word = [](char c) {
      return is_white_space(c) || c == '[' || c == ']' || c == '"' || c == '#';
    };
    return {kWord, take(std::ranges::find_if(rest_, ends_word) - rest_.begin()), line};
  }

 private:
  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(taken.size());
    line_ += std::ranges::count(taken, '\n');
    return taken;
  }

  void skip_blanks_and_comments() {
    while (!rest_.empty() && (is_white_space(rest_.front()) || rest_.front() == '#')) {
      take(rest_.front() == '#' ? rest_.find('\n') : 1);
    }
  }

  std::string_view rest_;
  std::size_t line_ = 1;
};

bool is_bracket_key(const BracketToken& token) {
  const auto in_name = [](char c) { return is_ascii_letter(c) || is_ascii_digit(c) || c == '_'; };
  return token.kind == BracketToken::Kind::kWord && in_name(token.text.front());
}

class BracketParser {
 public:
  explicit BracketParser(const TopologyFile& file) : file_(file), scanner_(file.text) {}

  void read_entries(BracketEntry& list, std::size_t depth) {
    using enum BracketToken::Kind;
    if (depth > kMaxTopologyNesting) {
      file_.fail(list.line, fmt::format("lists nest more than {} deep", kMaxTopologyNesting));
    }
    for (BracketToken key = next(); key.kind != (depth == 0 ? kEnd : kClose); key = next()) {
      if (key.kind == kEnd) {
        file_.fail(file_.last_line(),
                   fmt::format("the file ends inside {} from line {}; is it cut off?",
                               cite(list.key), list.line));
      }
      if (!is_bracket_key(key)) {
        file_.fail(key.line, fmt::format("expected a key, not {}", cite(key.text)));
      }
      list.entries.push_back(read_entry(key, depth));
    }
  }

 private:
  BracketEntry read_entry(const BracketToken& key, std::size_t depth) {
    using enum BracketToken::Kind;
    BracketEntry entry{.key = key.text, .line = key.line};
    const BracketToken value = next();
    if (value.kind == kClose || value.kind == kEnd) {
      file_.fail(key.line, fmt::format("{} has no value{}", cite(key.text),
                                       value.kind == kEnd ? "; is the file cut off?" : ""));
    }
    entry.is_list = value.kind == kOpen;
    if (entry.is_list) {
      read_entries(entry, depth + 1);
    } else {
      entry.value = value.text;
    }
    return entry;
  }

  BracketToken next() {
    const BracketToken token = scanner_.next();
    if (token.kind == BracketToken::Kind::kUnclosedString) {
      file_.fail(token.line, "a string has no closing quote; is the file cut off?");
    }
    return token;
  }

  const TopologyFile& file_;
  BracketScanner scanner_;
};

}  // namespace

bool BracketEntry::has_key(std::string_view other) const {
  return equal_ignoring_case(key, other);
}

BracketEntry parse_brackets(const TopologyFile& file) {
  BracketEntry root{.is_list = true};
  BracketParser(file).read_entries(root, 0);
  return root;
}

std::optional<std::string_view> first_list_key(std::string_view text) {
  BracketScanner scanner(text);
  // YAML cannot get as far as a list without a colon.
  const auto has_colon = [](const BracketToken& token) {
    return token.kind == BracketToken::Kind::kWord &&
           token.text.find(':') != std::string_view::npos;
  };
  for (BracketToken key = scanner.next(); is_bracket_key(key) && !has_colon(key);
       key = scanner.next()) {
    const BracketToken value = scanner.next();
    if (value.kind == BracketToken::Kind::kOpen) {
      return key.text;
    }
    if (has_colon(value)) {
      break;
    }
  }
  return std::nullopt;
}

}  // namespace fedsim
