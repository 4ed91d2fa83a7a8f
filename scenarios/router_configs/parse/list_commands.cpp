#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <type_traits>

#include "common/errors/errors.hpp"
#include "common/ids.hpp"
#include "common/text/printable.hpp"
#include "scenarios/router_configs/parse/config_commands.hpp"

namespace fedsim {
namespace {

/// Reads `[seq N] permit|deny ...` into a list, or takes an entry or the whole list away.
/// `read_rule` gives nothing for an entry that cannot match a route.
template <class Rule, class ReadRule>
void edit_list(ConfigLine& line, PolicyDraft::Numbered<Rule>& lists, const std::string& name,
               const ReadRule& read_rule, std::uint32_t step = 5) {
  if (line.take_exactly("remark") || line.take_exactly("description")) {
    line.skip();
    return;
  }
  std::optional<std::uint32_t> sequence;
  if (line.take("seq") || line.sees_number()) {
    sequence = line.number();
  }
  const bool is_whole_list = line.is_no && !sequence && line.left() == 0;
  std::optional<Rule> rule;
  if (!line.is_no || (!sequence && !is_whole_list)) {
    const bool permits = line.one_of({"deny", "permit"}) == 1;
    rule = read_rule(line);
    if (!rule) {
      return;
    }
    rule->permits = permits;
  }
  auto& rules = lists[name];
  if (!line.is_no) {
    const std::uint32_t last = rules.empty() ? 0 : rules.rbegin()->first;
    if (!sequence && last > kMostConfigNumber - step) {
      throw InputError("the list has no sequence number left");
    }
    rule->sequence = sequence.value_or(last / step * step + step);
    rules.insert_or_assign(rule->sequence, *rule);
    return;
  }
  const std::size_t removed = std::erase_if(rules, [&](const auto& known) {
    if (rule) {
      rule->sequence = known.first;
    }
    return is_whole_list || known.first == sequence || known.second == rule;
  });
  if (removed == 0 && !is_whole_list) {
    line.notes.warn(line.place, fmt::format("list '{}' has no such entry", printable(name)));
  }
  if (rules.empty()) {
    lists.erase(name);
  }
}

std::optional<PrefixRule> read_prefix_rule(ConfigLine& line) {
  if (line.take("any")) {
    return PrefixRule{.longest = Prefix::kHostLength};
  }
  const Prefix prefix = line.prefix();
  std::optional<std::uint32_t> shortest;
  std::optional<std::uint32_t> longest;
  while (line.left() > 0) {
    auto& bound = line.one_of({"ge", "le"}) == 0 ? shortest : longest;
    bound = line.number(prefix.length, Prefix::kHostLength);
  }
  const std::uint32_t from = shortest.value_or(prefix.length);
  const std::uint32_t to = longest.value_or(shortest ? Prefix::kHostLength : prefix.length);
  if (from > to) {
    throw InputError("'ge' must not be above 'le'");
  }
  return PrefixRule{.prefix = prefix,
                    .shortest = static_cast<std::uint8_t>(from),
                    .longest = static_cast<std::uint8_t>(to)};
}

void read_prefix_list(ConfigLine& line) {
  if (line.take_exactly("sequence-number")) {
    line.skip();
  } else {
    edit_list(line, line.router.policy.prefix_lists, line.name(), read_prefix_rule);
  }
}

/// `any`, `host A`, `A` or `A WILDCARD`, as bits and wildcard.
std::pair<std::uint32_t, std::uint32_t> read_wildcard_range(ConfigLine& line) {
  if (line.take("any")) {
    return {0, ~0U};
  }
  const bool is_host = line.take("host");
  const std::uint32_t bits = index(line.address());
  const std::uint32_t wildcard = !is_host && line.sees_address() ? index(line.address()) : 0;
  return {bits & ~wildcard, wildcard};
}

std::optional<AccessRule> read_access_rule(ConfigLine& line, const std::string& name) {
  AccessRule rule;
  if (line.peek().find('/') != std::string_view::npos) {
    const Prefix prefix = line.prefix();
    rule.network = index(prefix.network);
    rule.netmask = netmask_of(prefix.length);
    rule.network_wildcard = ~rule.netmask;
    rule.netmask_wildcard = line.take("exact-match") ? 0 : ~rule.netmask;
    return rule;
  }
  const bool is_extended = line.take_exactly("ip");
  const auto sees_range = [&](std::size_t ahead) {
    const std::string_view word = line.peek(ahead);
    return abbreviates(word, "any") || abbreviates(word, "host") ||
           word.find('.') != std::string_view::npos;
  };
  bool is_for_routes = line.left() == 0 || sees_range(0);
  if (is_for_routes) {
    std::tie(rule.network, rule.network_wildcard) = read_wildcard_range(line);
    is_for_routes = !is_extended || line.left() == 0 || sees_range(0);
  }
  if (is_for_routes && is_extended) {
    std::tie(rule.netmask, rule.netmask_wildcard) = read_wildcard_range(line);
  }
  line.take("log-input");
  if (is_for_routes && line.left() == 0) {
    return rule;
  }
  // Most such lists filter packets, and never meet a route.
  const std::string text = fmt::format("'{}' in access list '{}' is not supported for routes",
                                       printable(line.peek()), printable(name));
  line.router.policy.unsupported.insert({{PolicyKind::kAccessList, name}, {line.place, text}});
  line.keywords = "access-list";
  line.skip();
  return std::nullopt;
}

void edit_access_list(ConfigLine& line, const std::string& name) {
  if (line.is_no && line.left() == 0) {
    line.router.policy.unsupported.erase({PolicyKind::kAccessList, name});
  }
  edit_list(
      line, line.router.policy.access_lists, name,
      [&](ConfigLine& rest) { return read_access_rule(rest, name); },
      line.router.dialect.is_cisco() ? 10 : 5);
}

void open_access_list(ConfigLine& line) {
  const std::string name = line.name();
  if (line.is_no) {
    edit_access_list(line, name);
  } else {
    line.section = {ConfigSection::Kind::kAccessList, name};
  }
}

Pattern read_list_pattern(ConfigLine& line) {
  std::string text = line.rest();
  if (line.router.dialect.is_cisco() && text.size() > 2 && text.front() == '"' &&
      text.back() == '"') {
    text = text.substr(1, text.size() - 2);
  }
  return Pattern(text);
}

void read_as_path_list(ConfigLine& line) {
  edit_list(line, line.router.policy.as_path_lists, line.name(), [](ConfigLine& rest) {
    return std::optional(AsPathRule{.pattern = read_list_pattern(rest)});
  });
}

template <class Value>
void read_community_list(ConfigLine& line, PolicyDraft::Numbered<CommunityRule<Value>>& lists,
                         Value (ConfigWords::*read_value)()) {
  const bool is_expanded = line.sees_number() ? parse_config_number(line.peek()) >= 100U
                                              : line.one_of({"standard", "expanded"}) == 1;
  edit_list(line, lists, line.name(), [&](ConfigLine& rest) {
    CommunityRule<Value> rule;
    if (is_expanded) {
      rule.pattern = read_list_pattern(rest);
    }
    while (rest.left() > 0) {
      rule.values.push_back((rest.*read_value)());
    }
    std::ranges::sort(rule.values);
    rule.values.erase(std::unique(rule.values.begin(), rule.values.end()), rule.values.end());
    if (std::is_same_v<Value, Community> && std::ranges::count(rule.values, Value{}) > 0) {
      rule.values.clear();  // Every route is in `internet`.
    }
    return std::optional(rule);
  });
}

}  // namespace

void read_access_list_entry(ConfigLine& line) {
  line.keywords = "access-list";
  edit_access_list(line, line.section.name);
}

const ConfigCommands& list_commands() {
  static const ConfigCommands commands{
      {"ip prefix-list", read_prefix_list},
      {"access-list", [](ConfigLine& line) { edit_access_list(line, line.name()); }},
      {"ip access-list standard|ip access-list extended", open_access_list},
      {"bgp as-path access-list|ip as-path access-list", read_as_path_list},
      {"bgp community-list|ip community-list",
       [](ConfigLine& line) {
         read_community_list(line, line.router.policy.community_lists, &ConfigWords::community);
       }},
      {"bgp large-community-list|ip large-community-list",
       [](ConfigLine& line) {
         read_community_list(line, line.router.policy.large_community_lists,
                             &ConfigWords::large_community);
       }},
  };
  return commands;
}

}  // namespace fedsim
