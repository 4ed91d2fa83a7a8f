#include "scenarios/generate/as_graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <string>
#include <system_error>

#include "common/errors/errors.hpp"
#include "common/files/pending_file.hpp"

namespace fedsim {
namespace {

constexpr double kRegionalShare = 0.15;
constexpr double kSecondChoiceShare = 0.5;
constexpr std::string_view kRelationshipsHeader =
    "# AS relationships from fedsim generate, in CAIDA's serial-1 format";

/// Picks one or two ASes. A pick adds a ticket for its AS, so the large grow larger.
std::vector<std::size_t> pick_by_tickets(std::vector<std::size_t>& tickets, RandomStream& random) {
  std::vector<std::size_t> picked;
  const int draws = random.uniform() < kSecondChoiceShare ? 2 : 1;
  for (int i = 0; i < draws && !tickets.empty(); ++i) {
    const std::size_t as = tickets[random.below(tickets.size())];
    if (std::ranges::find(picked, as) == picked.end()) {
      picked.push_back(as);
    }
  }
  tickets.insert(tickets.end(), picked.begin(), picked.end());
  return picked;
}

bool may_replace_relationships(const std::filesystem::path& file) {
  std::error_code absent;
  const std::filesystem::file_status status = std::filesystem::symlink_status(file, absent);
  std::string start(kRelationshipsHeader.size(), '\0');
  if (std::filesystem::is_regular_file(status)) {
    std::ifstream(file).read(start.data(), std::ssize(start));
  }
  return !std::filesystem::exists(status) || start == kRelationshipsHeader;
}

}  // namespace

std::vector<GeneratedAs> grow_as_graph(std::size_t count, std::size_t core, RandomStream& random) {
  std::vector<GeneratedAs> graph;
  std::vector<std::size_t> core_tickets;
  for (std::size_t as = 0; as < core; ++as) {
    graph.push_back({.tier = AsTier::kCore, .peers = core_tickets});
    core_tickets.push_back(as);
  }
  std::vector<std::size_t> provider_tickets = core_tickets;
  std::vector<std::size_t> peer_tickets;
  double regionals = 0;
  for (std::size_t as = core; as < count; ++as) {
    if (regionals < kRegionalShare * static_cast<double>(as - core)) {
      ++regionals;
      graph.push_back({AsTier::kRegional, pick_by_tickets(core_tickets, random),
                       pick_by_tickets(peer_tickets, random)});
      provider_tickets.push_back(as);
      peer_tickets.push_back(as);
    } else {
      graph.push_back({AsTier::kStub, pick_by_tickets(provider_tickets, random)});
    }
  }
  return graph;
}

std::vector<Relationship> relationships_of(const std::vector<GeneratedAs>& graph) {
  const auto number_at = [](std::size_t position) { return static_cast<AsNumber>(position + 1); };
  std::vector<Relationship> pairs;
  for (std::size_t as = 0; as < graph.size(); ++as) {
    for (const std::size_t provider : graph[as].providers) {
      pairs.push_back({number_at(provider), number_at(as)});
    }
    for (const std::size_t peer : graph[as].peers) {
      pairs.push_back({number_at(peer), number_at(as), true});
    }
  }
  return pairs;
}

void write_as_relationships(const std::vector<GeneratedAs>& graph,
                            const std::filesystem::path& file) {
  if (!may_replace_relationships(file)) {
    throw InputError(file.string(), 0, "exists, and is not a file of generated AS relationships");
  }
  replace_file(file, [&](std::ostream& out) {
    out << kRelationshipsHeader << "\n# provider|customer|-1 or peer|peer|0\n";
    for (const Relationship& pair : relationships_of(graph)) {
      out << pair.first << '|' << pair.second << (pair.are_peers ? "|0\n" : "|-1\n");
    }
  });
}

}  // namespace fedsim
