#include "scenarios/load/read/overrides.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>

#include "common/text/encoding.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "scenarios/load/yaml/parse_yaml.hpp"

namespace fedsim {
namespace {

YamlNode override_value(const Override& setting) {
  const Place place{&setting.origin, 0};
  if (valid_text_length(setting.value) < setting.value.size()) {
    place.fail("the value is not UTF-8 text");
  }
  const auto dots = static_cast<std::size_t>(std::ranges::count(setting.key, '.'));
  if (dots >= kMaxYamlDepth) {
    place.fail("the key has too many parts");
  }
  const std::string_view value = trim_blanks(setting.value);
  if (value == "null" || value.find_first_of("[{\"'") == 0) {
    return parse_yaml(value, place);
  }
  return {.kind = YamlNode::Kind::kScalar, .place = place, .text = std::string(value)};
}

void set_dotted_key(YamlNode& map, std::string_view path, const YamlNode& value);

/// The path starts with a position, or with `*`. A null value for a whole entry removes it.
void set_in_list(YamlNode& list, std::string_view path, const YamlNode& value) {
  const std::string_view selector = path.substr(0, path.find('.'));
  std::vector<YamlNode> entries;
  std::size_t position = 0;
  bool is_found = false;
  list.for_each_entry([&](YamlNode& entry) {
    const std::size_t at = position++;
    if (selector == "*" || selector == std::to_string(at) || selector == fmt::format("[{}]", at)) {
      is_found = true;
      if (selector.size() < path.size()) {
        set_dotted_key(entry, path.substr(selector.size() + 1), value);
      } else if (value.is_null()) {
        return;
      } else {
        entry = value;
      }
    }
    entries.push_back(std::move(entry));
  });
  if (!is_found) {
    value.place.fail(fmt::format("'{}' has no key '{}': it is a list of {}, counted from 0",
                                 printable(list.key), printable(path), position));
  }
  list.children = std::move(entries);
}

/// Makes the maps on the way if need be. A null value removes the key.
void set_dotted_key(YamlNode& map, std::string_view path, const YamlNode& value) {
  if (map.is_list()) {
    set_in_list(map, path, value);
    return;
  }
  if (map.is_null()) {
    map.kind = YamlNode::Kind::kMap;
  }
  if (!map.is_map() || path.starts_with('[')) {
    value.place.fail(fmt::format("'{}' has no key '{}'; replace its whole value",
                                 printable(map.key), printable(path)));
  }
  const std::string key(path.substr(0, path.find_first_of(".[")));
  auto member = std::ranges::find(map.children, key, &YamlNode::key);
  if (member == map.children.end()) {
    if (value.is_null()) {
      value.place.fail(fmt::format("there is no key '{}' to remove", printable(key)));
    }
    member = map.children.insert(member, {.place = value.place, .key = key});
  }
  if (key.size() < path.size()) {
    set_dotted_key(*member, path.substr(key.size() + (path[key.size()] == '.' ? 1 : 0)), value);
  } else if (value.is_null()) {
    map.children.erase(member);
  } else {
    *member = value;
    member->key = key;
  }
}

bool is_entry_list(const YamlNode& root, std::string_view key) {
  return key == "nodes" || key == "links" || key == "flows" ||
         (key == "traffic" && root.member_or_self(key).is_list());
}

}  // namespace

Overrides::Overrides(const std::vector<Override>& overrides, YamlNode& root) {
  for (const Override& setting : overrides) {
    const std::string list = setting.key.substr(0, setting.key.find_first_of(".["));
    if (list != setting.key && is_entry_list(root, list)) {
      waiting_.push_back({list, setting.key.substr(list.size()), override_value(setting)});
    } else {
      set_dotted_key(root, setting.key, override_value(setting));
    }
  }
}

bool Overrides::concern(std::string_view list) const {
  return std::ranges::find(waiting_, list, &EntryOverride::list) != waiting_.end();
}

void Overrides::apply(std::string_view list, std::size_t position, std::string_view name,
                      YamlNode& entry) {
  for (EntryOverride& setting : waiting_) {
    if (setting.list != list) {
      continue;
    }
    const std::array selectors{fmt::format(".{}.", name), fmt::format(".{}.", position),
                               fmt::format("[{}].", position), std::string(".*.")};
    const auto selector = std::ranges::find_if(selectors, [&setting](const std::string& start) {
      return setting.rest.starts_with(start);
    });
    if (selector == selectors.end()) {
      continue;
    }
    const bool by_name = selector == selectors.begin();
    if (setting.position && setting.by_name != by_name) {
      setting.value.place.fail(
          fmt::format("the number is both a name and a position; write {0}[{1}] or {0}[{2}]", list,
                      *setting.position, position));
    }
    setting.position = position;
    setting.by_name = by_name;
    set_dotted_key(entry, std::string_view(setting.rest).substr(selector->size()), setting.value);
  }
}

void Overrides::apply(std::string_view list, std::size_t position, YamlNode& entry) {
  if (concern(list) && entry.is_map()) {
    const std::string name = entry.member_or_self("name").text;
    apply(list, position, name, entry);
  }
}

void Overrides::require_all_used() const {
  for (const EntryOverride& setting : waiting_) {
    if (!setting.position) {
      setting.value.place.fail(
          fmt::format("'{0}{1}' selects no entry of {0}; write {0}.NAME.KEY, {0}.POSITION.KEY or "
                      "{0}.*.KEY",
                      setting.list, printable(setting.rest)));
    }
  }
}

}  // namespace fedsim
