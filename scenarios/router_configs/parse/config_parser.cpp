#include "scenarios/router_configs/parse/config_parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "common/text/suggest.hpp"
#include "scenarios/router_configs/parse/config_commands.hpp"

namespace fedsim {
namespace {

/// These make sense only inside a section. Elsewhere they show that its first line is wrong.
constexpr std::array<std::string_view, 10> kSectionWords{
    "neighbor", "network", "redistribute",      "address-family",    "bgp",
    "match",    "set",     "aggregate-address", "passive-interface", "on-match"};
constexpr std::array<std::string_view, 6> kGlobalRoutingWords{
    "router", "route-map", "interface", "access-list", "prefix-list", "route"};

/// Follows the sections of one text, and hands each line to its command. Sections end as on a
/// router, with the first line that belongs further out; indentation only settles unknown lines.
class ConfigParser {
 public:
  ConfigParser(ConfigPlace start, ConfigOrigin origin, RouterDraft& router, ConfigNotes& notes)
      : place_(std::move(start)), origin_(origin), router_(router), notes_(notes) {}

  void parse(std::string_view text) {
    for (; !text.empty(); ++place_.line) {
      const std::string_view line = take_config_line(text);
      if (line.size() > kMostConfigLineBytes) {
        place_.refuse(fmt::format("the line is longer than {} bytes", kMostConfigLineBytes));
      }
      const std::string_view content = trim_blanks(line);
      if (!banner_end_.empty()) {
        banner_end_ = content.find(banner_end_) == std::string::npos ? banner_end_ : "";
        notes_.skip("banner");
      } else if (!content.empty() && content[0] != '!' && content[0] != '#') {
        indent_ = line.find_first_not_of(" \t");
        read_line(content);
      }
    }
    if (!banner_end_.empty()) {
      ConfigPlace{place_.file, banner_line_}.refuse("the banner never ends");
    }
  }

 private:
  using Kind = ConfigSection::Kind;

  void read_line(std::string_view content) {
    ConfigLine line{ConfigWords(content), router_, section_, notes_, place_};
    line.is_no = line.take_exactly("no");
    try {
      if (!leaves_section(line) && !starts_banner(line)) {
        dispatch(line);
      }
      if (line.left() > 0 && !line.is_no) {
        throw UnsupportedLine(fmt::format(" from '{}' on", printable(line.peek())));
      }
    } catch (const UnsupportedLine& reason) {
      note_unsupported(fmt::format("'{}' is not supported{}", printable(content), reason.what()));
    } catch (const InputError& error) {
      place_.refuse(error.what());
    }
  }

  void note_unsupported(const std::string& text) {
    if (section_.kind == Kind::kRouteMap || is_in_access_list()) {
      const auto kind = is_in_access_list() ? PolicyKind::kAccessList : PolicyKind::kRouteMap;
      router_.policy.unsupported.insert({{kind, section_.name}, {place_, text}});
    } else {
      notes_.lack(place_, text);
    }
  }

  [[nodiscard]] bool is_in_access_list() const { return section_.kind == Kind::kAccessList; }

  bool leaves_section(ConfigLine& line) {
    if (section_.kind == Kind::kForeign && indent_ > section_indent_) {
      return false;
    }
    const bool is_in_family =
        section_.kind == Kind::kBgpIpv4 || section_.kind == Kind::kBgpOtherFamily;
    if (line.take_exactly("exit") || line.take_exactly("quit")) {
      section_ = {is_in_family ? Kind::kBgp : Kind::kTop};
    } else if (line.take_exactly("end") || line.take_exactly("exit-vrf")) {
      section_ = {};
    } else if (line.take("exit-address-family")) {
      section_.kind = is_in_family ? Kind::kBgp : section_.kind;
    } else {
      return false;
    }
    return true;
  }

  /// An IOS banner runs from a mark of the user's choice to the next.
  bool starts_banner(ConfigLine& line) {
    if (!router_.dialect.is_cisco() || line.is_no || !line.take_exactly("banner")) {
      return false;
    }
    line.advance();
    const std::string text = line.left() > 0 ? line.rest() : "#";
    const std::string mark = text.substr(0, text.starts_with("^C") ? 2 : 1);
    banner_end_ = text.find(mark, mark.size()) == std::string::npos ? mark : "";
    banner_line_ = place_.line;
    notes_.skip("banner");
    return true;
  }

  [[nodiscard]] const ConfigCommands* section_commands() const {
    switch (section_.kind) {
      case Kind::kInterface:
        return &interface_commands();
      case Kind::kBgp:
      case Kind::kBgpIpv4:
      case Kind::kBgpOtherFamily:
        return &bgp_commands();
      case Kind::kIgp:
        return &igp_commands();
      case Kind::kRouteMap:
        return &route_map_commands();
      default:
        return nullptr;
    }
  }

  void dispatch(ConfigLine& line) {
    const bool is_indented = indent_ > section_indent_;
    if (section_.kind == Kind::kForeign && is_indented) {
      skip_as(line, section_.name);
      return;
    }
    if (is_in_access_list() && (line.sees_number() || abbreviates(line.peek(), "permit") ||
                                abbreviates(line.peek(), "deny") || is_remark(line))) {
      read_access_list_entry(line);
      return;
    }
    const ConfigCommands* const commands = section_commands();
    const auto inner = commands != nullptr ? commands->find(line) : ConfigCommands::Found{};
    const auto global = global_commands().find(line);
    const auto list = list_commands().find(line);
    const auto& outer = list.beats(global) ? list : global;
    if (outer.beats(inner)) {
      run_outer(outer, line);
    } else if (section_.kind == Kind::kBgpOtherFamily && inner.keywords != "address-family") {
      skip_as(line, section_.name);
    } else if (inner.action != nullptr) {
      has_indented_body_ |= is_indented;
      inner.run(line);
    } else {
      read_unknown(line, is_indented);
    }
  }

  static bool is_remark(const ConfigLine& line) { return lower_case(line.peek()) == "remark"; }

  static bool acts_as(const ConfigCommands::Found& command, void (*action)(ConfigLine&)) {
    const auto* const plain = command.action->target<decltype(action)>();
    return plain != nullptr && *plain == action;
  }

  void run_outer(const ConfigCommands::Found& command, ConfigLine& line) {
    // A line that is only skipped may as well be meant for the open section, as `mpls ldp` is.
    if (acts_as(command, skip_section) && section_.kind != Kind::kTop &&
        indent_ > section_indent_) {
      skip_as(line, std::string(command.keywords));
      return;
    }
    if (!acts_as(command, skip_command)) {
      open_section({});
    } else if (router_.dialect.is_cisco() && indent_ <= section_indent_ && has_indented_body_) {
      open_section({Kind::kForeign, std::string(command.keywords)});
    }
    command.run(line);
  }

  void open_section(ConfigSection section) {
    section_ = std::move(section);
    section_indent_ = indent_;
    has_indented_body_ = false;
  }

  void read_unknown(ConfigLine& line, bool is_indented) {
    const std::string first = lower_case(line.peek());
    const std::string second = lower_case(line.peek(1));
    const std::string kind = first == "ip" ? "ip " + second : first;
    const bool is_section_word = std::ranges::count(kSectionWords, first) > 0;
    if (!is_indented && has_indented_body_ && !is_section_word) {
      open_section({});
    }
    const ConfigCommands* const commands = section_commands();
    if (commands != nullptr &&
        (section_.kind != Kind::kInterface || origin_ == ConfigOrigin::kTyped)) {
      throw UnsupportedLine(commands->suggestion(line));
    }
    if (is_section_word && section_.kind != Kind::kForeign) {
      throw UnsupportedLine(" outside the section that it belongs to");
    }
    if (section_.kind != Kind::kInterface) {
      const std::string hint = did_you_mean(first == "ip" ? second : first, kGlobalRoutingWords);
      // IOS has too many commands under `ip` to tell a slip from one of them.
      const bool is_slip = !hint.empty() && (first != "ip" || !router_.dialect.is_cisco());
      if (origin_ == ConfigOrigin::kTyped || is_slip) {
        throw UnsupportedLine(hint);
      }
      if (router_.dialect.is_cisco()) {
        open_section({Kind::kForeign, kind});
      }
    }
    skip_as(line, kind);
  }

  void skip_as(ConfigLine& line, const std::string& kind) {
    notes_.skip(kind);
    line.advance(line.left());
  }

  ConfigPlace place_;
  ConfigOrigin origin_;
  RouterDraft& router_;
  ConfigNotes& notes_;
  ConfigSection section_;
  std::size_t indent_ = 0;
  std::size_t section_indent_ = 0;
  bool has_indented_body_ = false;
  std::string banner_end_;
  std::size_t banner_line_ = 0;
};

}  // namespace

void parse_config(std::string_view text, const ConfigPlace& start, ConfigOrigin origin,
                  RouterDraft& router, ConfigNotes& notes) {
  ConfigParser(start, origin, router, notes)
      .parse(boost::replace_all_copy(std::string(text), kNoBreakSpace, " "));
}

}  // namespace fedsim
