#include "scenarios/load/yaml/parse_yaml.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/mark.h>
#include <yaml-cpp/parser.h>
#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <sstream>
#include <utility>

#include "common/text/encoding.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "scenarios/load/yaml/one_line_entries.hpp"
#include "scenarios/load/yaml/packed_entries.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kMergeKey = "<<";
/// Text counts against the limit on aliases too; packed values are at least this large.
constexpr std::size_t kTextBytesPerValue = 16;
/// Far above kMaxYamlDepth, because brackets are counted without parsing.
constexpr std::size_t kMostOpenBrackets = 1000;

std::size_t count_yaml_values(const YamlNode& node) {
  std::size_t count = 1 + (node.key.size() + node.text.size()) / kTextBytesPerValue;
  for (const YamlNode& child : node.children) {
    count += count_yaml_values(child);
  }
  return count;
}

/// Replaces `<<: *other` by the members of the other map that this one lacks.
void resolve_merge_key(YamlNode& map) {
  const auto merge = std::ranges::find(map.children, kMergeKey, &YamlNode::key);
  if (merge == map.children.end()) {
    return;
  }
  const YamlNode merged = std::move(*merge);
  map.children.erase(merge);
  std::set<std::string> present;
  for (const YamlNode& member : map.children) {
    present.insert(member.key);
  }
  const auto add_members = [&](const YamlNode& other) {
    for (const YamlNode& member : other.members()) {
      if (present.insert(member.key).second) {
        map.children.push_back(member);
      }
    }
  };
  if (merged.is_list()) {
    merged.for_each_entry(add_members);
  } else {
    add_members(merged);
  }
}

/// Builds the nodes of an outline from yaml-cpp's events, and puts the runs back.
class YamlBuilder final : public YAML::EventHandler {
 public:
  YamlBuilder(const Outline& outline, Place start)
      : outline_(outline), start_(start), root_{.place = start} {}

  /// Empty if a stand-in turned out not to be an entry of a list.
  std::optional<YamlNode> build() {
    check_characters();
    std::istringstream stream(outline_.text);
    try {
      YAML::Parser parser(stream);
      parser.HandleNextDocument(*this);
      parser.HandleNextDocument(*this);  // Refuses a second one.
    } catch (const YAML::Exception& error) {
      refuse_syntax(error);
    }
    return runs_found_ == outline_.runs.size() ? std::optional(std::move(root_)) : std::nullopt;
  }

  void OnDocumentStart(const YAML::Mark& mark) override {
    if (std::exchange(started_, true)) {
      place_of(mark).fail("more follows the end of the YAML document; a file holds one scenario");
    }
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add({.place = place_of(mark)}, anchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    if (valid_text_length(value) < value.size()) {
      place_of(mark).fail(fmt::format("'{}' has an escape that is not text", printable(value)));
    }
    add({.kind = YamlNode::Kind::kScalar, .place = place_of(mark), .text = value}, anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) {
      place_of(mark).fail("an alias refers to a value that contains it");
    }
    alias_values_ += count_yaml_values(found->second);
    if (alias_values_ > kMaxAliasValues) {
      place_of(mark).fail(
          fmt::format("aliases expand to more than {} values, the limit", kMaxAliasValues));
    }
    YamlNode copy = found->second;
    copy.place = place_of(mark);
    add(std::move(copy), YAML::NullAnchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    open(YamlNode::Kind::kList, mark, anchor, style);
  }
  void OnSequenceEnd() override { close(); }

  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    open(YamlNode::Kind::kMap, mark, anchor, style);
  }
  void OnMapEnd() override { close(); }

 private:
  struct OpenNode {
    YamlNode node;
    YAML::anchor_t anchor = YAML::NullAnchor;
    std::uint32_t outline_line = 0;
    bool in_brackets = false;
    bool awaits_value = false;  // The last child has only its key so far.
  };

  [[nodiscard]] Place place_at(std::size_t outline_line) const {
    const std::uint32_t line = outline_.document_line(static_cast<std::uint32_t>(outline_line));
    return {start_.source, start_.line == 0 ? 0 : line};
  }
  [[nodiscard]] Place place_of(const YAML::Mark& mark) const { return place_at(mark.line + 1); }

  [[noreturn]] static void refuse_depth(Place place) {
    place.fail(fmt::format("nesting is too deep; the limit is {} levels", kMaxYamlDepth));
  }

  /// yaml-cpp takes one control character for the end of the file, and scans all open brackets
  /// before it reports the first.
  void check_characters() const {
    std::size_t open_brackets = 0;
    bool quoted = false;
    for (std::size_t at = 0; at < outline_.text.size(); ++at) {
      const auto byte = static_cast<unsigned char>(outline_.text[at]);
      quoted = byte != '\n' && quoted != (byte == '"');
      if (byte < ' ' && byte != '\n' && byte != '\t') {
        place_at(line_at(outline_.text, at))
            .fail(fmt::format("the control character 0x{:02x} is not allowed in YAML", byte));
      } else if (!quoted && (byte == '[' || byte == '{') && ++open_brackets > kMostOpenBrackets) {
        refuse_depth(place_at(line_at(outline_.text, at)));
      } else if (!quoted && (byte == ']' || byte == '}') && open_brackets > 0) {
        --open_brackets;
      }
    }
  }

  /// yaml-cpp does not name these, and may notice them only a line later.
  void refuse_unseen_blanks(std::size_t error_line) const {
    std::string_view rest = outline_.text;
    for (std::size_t number = 1; number <= error_line && !rest.empty(); ++number) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(rest.size(), line.size() + 1));
      const std::string_view content = trim_blanks(line);
      if (content.empty() || content.starts_with('#')) {
        continue;
      }
      if (content.starts_with(kNoBreakSpace) ||
          content.find(std::string(":").append(kNoBreakSpace)) != std::string_view::npos) {
        place_at(number).fail("not valid YAML: a no-break space stands for a plain one here");
      }
      if (number == error_line && line[line.find_first_not_of(' ')] == '\t') {
        place_at(number).fail("not valid YAML: a tab indents this line; use spaces");
      }
    }
  }

  [[noreturn]] void refuse_syntax(const YAML::Exception& error) const {
    if (error.msg == YAML::ErrorMsg::END_OF_MAP_FLOW ||
        error.msg == YAML::ErrorMsg::END_OF_SEQ_FLOW) {
      const YamlNode& unclosed = open_.back().node;
      unclosed.place.fail(
          fmt::format("a '{}' is not closed; is a comma missing, or the file cut off?",
                      unclosed.is_map() ? '{' : '['));
    }
    const std::size_t last_line = line_at(outline_.text, outline_.text.size() - 1);
    const std::size_t line = std::clamp<std::size_t>(error.mark.line + 1, 1, last_line);
    refuse_unseen_blanks(line);
    place_at(line).fail("not valid YAML: " + printable(error.msg));
  }

  void open(YamlNode::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor,
            YAML::EmitterStyle::value style) {
    if (open_.size() == kMaxYamlDepth) {
      refuse_depth(place_of(mark));
    }
    open_.push_back({.node = {.kind = kind, .place = place_of(mark)},
                     .anchor = anchor,
                     .outline_line = static_cast<std::uint32_t>(mark.line + 1),
                     .in_brackets = style == YAML::EmitterStyle::Flow});
  }

  void close() {
    OpenNode closed = std::move(open_.back());
    open_.pop_back();
    if (const EntryRun* run = run_behind(closed)) {
      ++runs_found_;
      open_.back().node.children.push_back({.kind = YamlNode::Kind::kOneLineEntries,
                                            .place = closed.node.place,
                                            .text = std::string(run->text)});
      return;
    }
    resolve_merge_key(closed.node);
    add(std::move(closed.node), closed.anchor);
  }

  /// The run that a closed node stands in for, or null.
  [[nodiscard]] const EntryRun* run_behind(const OpenNode& closed) const {
    const bool may_stand_in = closed.node.is_map() && closed.node.children.empty() &&
                              !open_.empty() && open_.back().node.is_list() &&
                              !open_.back().in_brackets;
    const EntryRun* run = may_stand_in ? outline_.run_up_to(closed.outline_line) : nullptr;
    return run != nullptr && run->outline_line == closed.outline_line ? run : nullptr;
  }

  void add(YamlNode node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      anchors_[anchor] = node;
    }
    if (open_.empty()) {
      root_ = std::move(node);
    } else if (OpenNode& parent = open_.back(); parent.node.is_map()) {
      add_to_map(parent, std::move(node));
    } else if (open_.size() == 2) {  // The long lists are the members of the root.
      append_packed(parent.node, node);
    } else {
      parent.node.children.push_back(std::move(node));
    }
  }

  static void add_to_map(OpenNode& map, YamlNode node) {
    if (map.awaits_value) {
      YamlNode& member = map.node.children.back();
      node.key = std::move(member.key);
      node.place = member.place;
      member = std::move(node);
    } else {
      map.node.children.push_back({.place = node.place, .key = node.scalar()});
    }
    map.awaits_value = !map.awaits_value;
  }

  const Outline& outline_;
  Place start_;
  YamlNode root_;
  std::vector<OpenNode> open_;
  std::map<YAML::anchor_t, YamlNode> anchors_;
  std::size_t alias_values_ = 0;
  std::size_t runs_found_ = 0;
  bool started_ = false;
};

}  // namespace

YamlNode parse_yaml(std::string_view text, Place start) {
  if (std::optional<YamlNode> root = YamlBuilder(outline_of(text), start).build()) {
    return std::move(*root);
  }
  return parse_yaml_in_full(text, start);
}

YamlNode parse_yaml_in_full(std::string_view text, Place start) {
  return YamlBuilder({.text = std::string(text)}, start).build().value();
}

}  // namespace fedsim
