#include "scenarios/load/read/links.hpp"

#include <fmt/core.h>

#include "common/text/printable.hpp"
#include "scenarios/load/read/link_index.hpp"
#include "scenarios/load/read/spellings.hpp"

namespace fedsim {
namespace {

void require_queue_unit(const QueueSpec& queue, double threshold, bool in_bytes,
                        const YamlNode& blamed) {
  if (threshold > 0 && in_bytes != queue.in_bytes) {
    blamed.fail(queue.in_bytes
                    ? "the queue is in bytes, so its thresholds need a unit too, as in 30KB"
                    : "the queue is in packets, so its thresholds must be too, without a unit");
  }
}

void check_red(const LinkSettings& settings, const YamlNode& blamed) {
  const QueueSpec& queue = settings.link.properties.queue;
  require_queue_unit(queue, queue.red.min_threshold, settings.red_min_in_bytes, blamed);
  require_queue_unit(queue, queue.red.max_threshold, settings.red_max_in_bytes, blamed);
  if (queue.red_min() >= queue.red_max() || queue.red_max() > queue.limit) {
    blamed.fail(
        fmt::format("RED thresholds are out of order: need min_threshold ({:g}) < "
                    "max_threshold ({:g}) <= queue ({})",
                    queue.red_min(), queue.red_max(), queue.limit));
  }
}

void check_queue(const LinkSettings& settings, const YamlNode& map) {
  const QueueSpec& queue = settings.link.properties.queue;
  if (queue.discipline == Discipline::kRed) {
    check_red(settings, map.member_or_self("red"));
  }
  const YamlNode& mark = map.member_or_self("mark_threshold");
  require_queue_unit(queue, queue.mark_threshold, settings.mark_in_bytes, mark);
  if (queue.mark_threshold > queue.limit) {
    mark.fail(fmt::format("the marking threshold ({}) is above the queue's limit ({})",
                          queue.mark_threshold, queue.limit));
  }
}

/// A link that tunes a discipline without choosing one has most likely forgotten to.
void refuse_idle_tuning(const QueueSpec& queue, const YamlNode& entry) {
  for (const Discipline discipline : {Discipline::kRed, Discipline::kCodel}) {
    const std::string_view name = kDisciplineNames.at(index(discipline));
    const YamlNode* tuning = entry.find(name);
    if (tuning != nullptr && queue.discipline != discipline &&
        entry.find("discipline") == nullptr) {
      tuning->fail(fmt::format("has no effect without 'discipline: {}'", name));
    }
  }
}

LinkSpec read_link(const YamlNode& entry, LinkSettings settings, const Reading& reading) {
  read_link_keys(entry, settings);
  refuse_idle_tuning(settings.link.properties.queue, entry);
  check_queue(settings, entry);
  if (const YamlNode* between = entry.find("between")) {
    const std::vector<YamlNode> ends = between->tuple(2, 2, "two nodes, as in [a, b]");
    settings.link.a = reading.node_named(ends[0]);
    settings.link.b = reading.node_named(ends[1]);
  }
  return settings.link;
}

/// Overrides know a link as `a-b`.
std::string link_selector(const std::string& a, const std::string& b) {
  return a + "-" + b;
}

void change_imported_link(std::size_t position, const YamlNode& changes, LinkSettings settings,
                          Reading& reading) {
  LinkSpec& link = reading.scenario.links[position];
  settings.link = link;
  const LinkSpec changed = read_link(changes, settings, reading);
  if (position >= reading.made_links) {
    link = changed;
  } else if (std::minmax(changed.a, changed.b) == std::minmax(link.a, link.b)) {
    link = {link.a, link.b, changed.weight, changed.properties};
  } else {
    changes.member("between").fail("cannot be changed for a link that 'bgp' makes");
  }
}

void override_imported_link(std::size_t position, const LinkSettings& defaults, Reading& reading) {
  const std::vector<NodeSpec>& nodes = reading.scenario.nodes;
  const LinkSpec& link = reading.scenario.links[position];
  YamlNode changes;
  reading.overrides.apply("links", position,
                          link_selector(nodes[index(link.a)].name, nodes[index(link.b)].name),
                          changes);
  if (!changes.children.empty()) {
    changes.place = changes.children.front().place;
    change_imported_link(position, changes, defaults, reading);
  }
}

void override_link_entry(YamlNode& entry, std::size_t position, Reading& reading) {
  const std::vector<YamlNode>& ends = entry.member_or_self("between").children;
  const std::string name = ends.size() == 2 ? link_selector(ends[0].text, ends[1].text) : "";
  reading.overrides.apply("links", position, name, entry);
}

/// An entry between two routers that `bgp` made is about their first link that is not yet listed.
std::optional<std::size_t> made_link_for(const YamlNode& entry, LinkIndex& made,
                                         const std::vector<bool>& is_listed,
                                         const Reading& reading) {
  const YamlNode* between = reading.made_nodes > 0 ? entry.find("between") : nullptr;
  if (between == nullptr) {
    return std::nullopt;
  }
  const std::vector<YamlNode> ends = between->tuple(2, 2, "two nodes, as in [a, b]");
  const NodeId a = reading.node_named(ends[0]);
  const NodeId b = reading.node_named(ends[1]);
  if (std::max(index(a), index(b)) >= reading.made_nodes) {
    return std::nullopt;
  }
  const std::span<const std::uint32_t> links = made.between(a, b);
  const auto unlisted = std::ranges::find_if(links, [&](auto link) { return !is_listed[link]; });
  if (unlisted == links.end()) {
    between->fail(fmt::format(
        "'bgp' makes no {}link between '{}' and '{}'; only hosts can be added",
        links.empty() ? "" : "further ", printable(ends[0].text), printable(ends[1].text)));
  }
  return *unlisted;
}

}  // namespace

LinkSettings read_link_defaults(const YamlNode& map) {
  LinkSettings defaults;
  read_link_setting_keys(map, defaults);
  check_queue(defaults, map);
  return defaults;
}

void read_links(const YamlNode& list, const LinkSettings& defaults, Reading& reading) {
  std::vector<LinkSpec>& links = reading.scenario.links;
  const bool overridden = reading.overrides.concern("links");
  LinkIndex made(links, reading.made_links);
  std::vector<bool> is_listed(links.size());
  list.for_each_entry([&](YamlNode& entry) {
    const std::optional<std::size_t> known = made_link_for(entry, made, is_listed, reading);
    if (overridden && entry.is_map()) {
      override_link_entry(entry, known.value_or(links.size()), reading);
    }
    if (known) {
      is_listed[*known] = true;
      change_imported_link(*known, entry, defaults, reading);
      return;
    }
    links.push_back(read_link(entry, defaults, reading));
    if (entry.find("between") == nullptr) {
      entry.fail("'between' is missing");
    }
    if (std::max(index(links.back().a), index(links.back().b)) < reading.made_nodes) {
      entry.member("between").fail("a link between routers that 'bgp' makes cannot be added");
    }
  });
  for (std::size_t position = 0; overridden && position < is_listed.size(); ++position) {
    if (!is_listed[position]) {
      override_imported_link(position, defaults, reading);
    }
  }
}

}  // namespace fedsim
