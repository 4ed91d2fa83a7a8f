#include "scenarios/load/yaml/one_line_entries.hpp"

#include <algorithm>
#include <array>

namespace fedsim {
namespace {

constexpr int kDeepestOneLineEntry = 4;
constexpr std::size_t kLongestOneLineKey = 64;

constexpr std::array<bool, 256> kIsPlainCharacter = [] {
  std::array<bool, 256> table{};
  for (const char character :
       std::string_view("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./+-%")) {
    table[static_cast<unsigned char>(character)] = true;
  }
  return table;
}();

/// The length of the plain scalar that the text starts with; 0 if in doubt.
std::size_t plain_scalar_length(std::string_view text) {
  std::size_t length = 0;
  while (length < text.size() && kIsPlainCharacter[static_cast<unsigned char>(text[length])]) {
    ++length;
  }
  const std::string_view word = text.substr(0, length);
  const bool special =
      word.starts_with('%') || word == "-" || word == "null" || word == "Null" || word == "NULL";
  return special ? 0 : length;
}

std::string_view take_document_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

/// Each function returns false where the line leaves the subset. Given no node, it only checks.
class OneLineParser {
 public:
  OneLineParser(std::string_view line, Place place) : rest_(line), place_(place) {}

  bool entry(YamlNode* node) {
    skip_spaces();
    if (!take('-') || !take(' ')) {
      return false;
    }
    skip_spaces();
    if (!(rest_.starts_with('{') || rest_.starts_with('[')) || !value(node, 0)) {
      return false;
    }
    const bool spaced = take(' ');
    skip_spaces();
    return rest_.empty() || (spaced && take('#') && std::ranges::none_of(rest_, is_control));
  }

 private:
  static bool is_control(unsigned char byte) { return byte < ' ' && byte != '\t'; }

  bool value(YamlNode* node, int depth) {
    YamlNode::Kind kind = YamlNode::Kind::kScalar;
    bool valid = false;
    if (take('{')) {
      kind = YamlNode::Kind::kMap;
      valid = collection(node, '}', depth);
    } else if (take('[')) {
      kind = YamlNode::Kind::kList;
      valid = collection(node, ']', depth);
    } else {
      valid = scalar(node);
    }
    if (node != nullptr) {
      node->kind = kind;
      node->place = place_;
    }
    return valid;
  }

  bool collection(YamlNode* node, char closer, int depth) {
    skip_spaces();
    if (take(closer)) {
      return true;
    }
    do {
      YamlNode* child = node != nullptr ? &node->children.emplace_back() : nullptr;
      skip_spaces();
      if (depth == kDeepestOneLineEntry || (closer == '}' && !key(child)) ||
          !value(child, depth + 1)) {
        return false;
      }
      skip_spaces();
    } while (take(','));
    return take(closer);
  }

  bool key(YamlNode* node) {
    const std::string_view name = take_front(plain_scalar_length(rest_));
    if (name.empty() || name.size() > kLongestOneLineKey || !take(':') || !take(' ')) {
      return false;
    }
    skip_spaces();
    if (node != nullptr) {
      node->key.append(name);
    }
    return true;
  }

  bool scalar(YamlNode* node) {
    const bool quoted = take('"');
    const std::string_view text =
        take_front(quoted ? literal_length() : plain_scalar_length(rest_));
    if (node != nullptr) {
      node->text.append(text);
    }
    return quoted ? take('"') : !text.empty();
  }

  /// Up to the closing quote, or anything that needs decoding.
  [[nodiscard]] std::size_t literal_length() const {
    const auto ends = [](unsigned char byte) { return byte == '"' || byte == '\\' || byte < ' '; };
    return static_cast<std::size_t>(std::ranges::find_if(rest_, ends) - rest_.begin());
  }

  std::string_view take_front(std::size_t length) {
    const std::string_view front(rest_.data(), length);
    rest_.remove_prefix(length);
    return front;
  }

  bool take(char character) {
    const bool found = rest_.starts_with(character);
    rest_.remove_prefix(found ? 1 : 0);
    return found;
  }

  void skip_spaces() {
    while (take(' ')) {
    }
  }

  std::string_view rest_;
  Place place_;
};

}  // namespace

const EntryRun* Outline::run_up_to(std::uint32_t outline_line) const {
  const auto after = std::ranges::upper_bound(runs, outline_line, {}, &EntryRun::outline_line);
  return after == runs.begin() ? nullptr : &*(after - 1);
}

std::uint32_t Outline::document_line(std::uint32_t outline_line) const {
  const EntryRun* run = run_up_to(outline_line);
  if (run == nullptr) {
    return outline_line;
  }
  const std::uint32_t below = outline_line - run->outline_line;
  return run->first_line + (below == 0 ? 0 : run->line_count - 1 + below);
}

Outline outline_of(std::string_view document) {
  Outline outline;
  std::uint32_t outline_line = 0;
  std::size_t run_indent = std::string_view::npos;
  for (std::uint32_t line_number = 1; !document.empty(); ++line_number) {
    const std::string_view line = take_document_line(document);
    if (!OneLineParser(line, {}).entry(nullptr)) {
      outline.text.append(line.data(), document.data());
      ++outline_line;
      run_indent = std::string_view::npos;
      continue;
    }
    if (const std::size_t indent = line.find('-'); indent != run_indent) {
      run_indent = indent;
      outline.text.append(indent, ' ').append("- {}\n");
      outline.runs.push_back({line, line_number, 0, ++outline_line});
    }
    EntryRun& run = outline.runs.back();
    run.text = {run.text.data(), document.data()};
    ++run.line_count;
  }
  return outline;
}

void visit_one_line_entries(const YamlNode& run, const std::function<void(YamlNode&)>& visit) {
  YamlNode entry;
  Place place = run.place;
  for (std::string_view text = run.text; !text.empty(); ++place.line) {
    entry.key.clear();
    entry.children.clear();
    OneLineParser(take_document_line(text), place).entry(&entry);
    visit(entry);
  }
}

bool is_plain_scalar(std::string_view text) {
  return !text.empty() && plain_scalar_length(text) == text.size();
}

}  // namespace fedsim
