#include "coordinator/partition/assignment_file.hpp"

#include <fmt/core.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <unordered_map>
#include <unordered_set>

#include "common/errors/errors.hpp"
#include "common/files/pending_file.hpp"
#include "common/files/read_text.hpp"
#include "common/text/printable.hpp"
#include "coordinator/partition/assignment_syntax.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {
namespace {

std::string as_json_string(const std::string& text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

bool holds_assignment(const std::filesystem::path& file) {
  try {
    return std::filesystem::is_regular_file(file) &&
           (std::filesystem::is_empty(file) ||
            !parse_assignment(read_text(file), file.string()).entries.empty());
  } catch (const InputError&) {
    return false;
  }
}

/// The entry of each node.
std::vector<const AssignmentText::Entry*> entries_by_node(const AssignmentText& text,
                                                          const Scenario& scenario,
                                                          const std::string& file) {
  std::unordered_map<std::string_view, std::size_t> positions;
  for (std::size_t node = 0; node < scenario.nodes.size(); ++node) {
    positions.emplace(scenario.nodes[node].name, node);
  }
  std::vector<const AssignmentText::Entry*> entries(scenario.nodes.size());
  for (const AssignmentText::Entry& entry : text.entries) {
    const auto found = positions.find(entry.node);
    if (found == positions.end()) {
      throw InputError(file, entry.line,
                       fmt::format("the scenario has no node '{}'", printable(entry.node)));
    }
    if (const auto* earlier = std::exchange(entries[found->second], &entry)) {
      throw InputError(file, entry.line,
                       fmt::format("node '{}' was already assigned on line {}",
                                   printable(entry.node), earlier->line));
    }
  }
  if (const auto missing = std::ranges::find(entries, nullptr); missing != entries.end()) {
    throw InputError(file, 0,
                     fmt::format("the assignment misses {} of the {} nodes, first '{}'",
                                 entries.size() - text.entries.size(), entries.size(),
                                 printable(scenario.nodes[missing - entries.begin()].name)));
  }
  return entries;
}

/// Names in use: those that the file lists, in its order, and then the others, with d2 before d10.
std::vector<std::string> ordered_domain_names(const AssignmentText& text) {
  std::unordered_map<std::string, std::size_t> ranks;
  for (const AssignmentText::Entry& entry : text.entries) {
    ranks.emplace(entry.domain, text.domain_names.size());
  }
  for (std::size_t rank = 0; rank < text.domain_names.size(); ++rank) {
    if (const auto found = ranks.find(text.domain_names[rank]); found != ranks.end()) {
      found->second = rank;
    }
  }
  std::vector<std::string> names;
  names.reserve(ranks.size());
  for (const auto& [name, rank] : ranks) {
    names.push_back(name);
  }
  std::ranges::sort(names, {}, [&](const std::string& name) {
    return std::tuple(ranks.at(name), name.size(), std::string_view(name));
  });
  return names;
}

/// A slip in a domain's name would otherwise make one more domain unseen.
void warn_of_unlisted_domain(const AssignmentText& text, const std::string& file) {
  const std::unordered_set<std::string_view> listed(text.domain_names.begin(),
                                                    text.domain_names.end());
  const auto stray = std::ranges::find_if(text.entries, [&](const AssignmentText::Entry& entry) {
    return !listed.contains(entry.domain);
  });
  if (!listed.empty() && stray != text.entries.end()) {
    Messages::warn(fmt::format("{}:{}: '{}' is not in domain_names, so it is one more domain", file,
                               stray->line, printable(stray->domain)));
  }
}

}  // namespace

std::string format_assignment(const Scenario& scenario, const Partition& partition) {
  std::string text = fmt::format("{{\n  \"format\": {},\n  \"domain_names\": [", kAssignmentFormat);
  std::vector<std::string> names;
  for (const std::string& name : partition.names) {
    names.push_back(as_json_string(name));
    text += (names.size() > 1 ? ", " : "") + names.back();
  }
  text += "],\n  \"assignment\": {";
  for (std::size_t node = 0; node < scenario.nodes.size(); ++node) {
    text += fmt::format("{}\n    {}: {}", node > 0 ? "," : "",
                        as_json_string(scenario.nodes[node].name),
                        names[index(partition.domain_of_node[node])]);
  }
  return text + "\n  }\n}\n";
}

void save_assignment(const std::filesystem::path& file, const Scenario& scenario,
                     const Partition& partition) {
  std::error_code error;
  const bool replaces = std::filesystem::exists(file, error);
  if (replaces && !holds_assignment(file)) {
    throw InputError(file.string(), 0, "not overwritten, since it is not an assignment file");
  }
  replace_file(replaces ? std::filesystem::canonical(file) : file,
               [&](std::ostream& out) { out << format_assignment(scenario, partition); });
}

Partition read_assignment(const std::filesystem::path& file, const Scenario& scenario) {
  const AssignmentText text = parse_assignment(read_text(file), file.string());
  warn_of_unlisted_domain(text, file.string());
  Partition partition{.names = ordered_domain_names(text)};
  std::unordered_map<std::string_view, DomainId> domains;
  for (const std::string& name : partition.names) {
    domains.emplace(name, id_at<DomainId>(domains.size()));
  }
  for (const AssignmentText::Entry* entry : entries_by_node(text, scenario, file.string())) {
    partition.domain_of_node.push_back(domains.at(entry->domain));
  }
  return partition;
}

}  // namespace fedsim
