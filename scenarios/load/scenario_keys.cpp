#include "scenarios/load/scenario_keys.hpp"

#include <fmt/core.h>

#include "common/units/quantities.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "scenarios/load/radio/radio_keys.hpp"
#include "scenarios/load/read/foreign_domains.hpp"
#include "scenarios/load/read/link_keys.hpp"
#include "scenarios/load/read/nodes.hpp"
#include "scenarios/load/read/patterns.hpp"
#include "scenarios/load/read/programs.hpp"
#include "scenarios/load/read/spellings.hpp"
#include "scenarios/load/read/values.hpp"
#include "scenarios/load/routing/bgp_keys.hpp"
#include "scenarios/load/routing/events.hpp"
#include "scenarios/load/routing/read_routing.hpp"

namespace fedsim {
namespace {

constexpr double kLowestTimeRatio = 0.0001;
constexpr double kHighestTimeRatio = 1000;

struct WrittenScenario {
  const Scenario& scenario;
  const RoutingSource& routing;
  DistributionNames& distributions;  // Known once they are written.
};

constexpr auto kDefaultsKeys = std::to_array<Key<Scenario, RoutingSource>>({
    {"link", "For links.", same_as(kLinkDefaultsKind), nullptr,
     [](auto& routing, auto& out) { write_link_defaults(routing.link_defaults, out.beside()); }},
    {"flow", "For flows; each takes those that apply to its type.", same_as(kFlowDefaultsKind)},
});

/// Only the links that `bgp` makes need them.
void write_defaults(const WrittenScenario& w, const YamlMember& out) {
  if (w.routing.made_nodes > 0) {
    write_keys<kDefaultsKeys>(w.routing, out.below() << "\n  ", "\n  ");
  }
}

/// Configured links are all listed: they may have rates of their own, and be parallel.
void write_scenario_links(const WrittenScenario& w, const YamlMember& out) {
  const std::size_t implied = w.routing.configs.empty() ? w.routing.made_links : 0;
  write_links(w.scenario, w.routing.link_defaults, implied, out);
}

template <auto Member>
void write_as_stated(const WrittenScenario& w, const YamlMember& out) {
  if (const std::string& text = w.routing.*Member; !text.empty()) {
    out.below() << text;
  }
}

constexpr auto kScenarioKeys = std::to_array<Key<Scenario, WrittenScenario>>({
    {"format", "The version of this format.", kinds::kCount.within(1, kScenarioFormat).usually("1"),
     nullptr, [](auto& /*scenario*/, auto& out) { out.write(kScenarioFormat); }},
    {"topology", "A topology file; nodes and links add to it.", kinds::kName},
    {"defaults", "Values for every link and flow that does not give its own.",
     map_of<kDefaultsKeys>("defaults", kMapOrNothing), nullptr, write_defaults},
    {"distributions", "Size distributions by name, for sizes.", names_for(kDistributionKind),
     nullptr, [](auto& w, auto& out) { w.distributions = write_distributions(w.scenario, out); }},
    {"nodes", "Routers and hosts, each a name or a map.", list_of(kNodeKind), nullptr,
     [](auto& w, auto& out) { write_nodes(w.scenario, w.routing.made_nodes, out); }},
    {"links", "Full-duplex links, with a queue at each end.", list_of(kLinkKind), nullptr,
     write_scenario_links},
    {"flows", "Single flows, or CSV files of them.", same_as(kFlowsKind), nullptr,
     [](auto& w, auto& out) {
       write_flows(w.scenario, w.distributions, w.routing.stated_addresses, out);
     }},
    {"trace", "A CSV file of transfers to replay.", same_as(kFlowFileKind)},
    {"traffic", "A pattern of many flows that is scaled to a load, or a list of them.",
     same_as(kTrafficKind)},
    {"bgp", "Routes by BGP.", same_as(kBgpKind), nullptr,
     [](auto& w, auto& out) { write_bgp(w.routing, out); }, "events"},
    {"igp", "The timers of link-state routing.", same_as(kLinkStateKind), nullptr,
     write_as_stated<&RoutingSource::igp>},
    {"events", "Failures and changes, each with at and one action.", list_of(kEventKind), nullptr,
     write_as_stated<&RoutingSource::events>},
    {"radio", "Wireless nodes that move on a field.", same_as(kRadioKind), nullptr,
     [](auto& w, auto& out) { write_radio(w.scenario, out); }, "nodes"},
    {"domains", "By the name of a domain, the simulator that runs it.",
     names_for(kForeignDomainKind), nullptr,
     [](auto& w, auto& out) { write_foreign_domains(w.scenario, out); }},
    {"programs", "Real programs that run on the nodes. A run starts these commands.",
     list_of(kProgramKind), nullptr, [](auto& w, auto& out) { write_programs(w.scenario, out); },
     "flows"},
    {"duration", "Simulated time.", kinds::kTime.usually("10s"),
     [](auto& s, auto& value) { s.duration = read_time(value, 1ns); },
     [](auto& w, auto& out) { out.write(w.scenario.duration); }, "format"},
    {"seed", "The seed of every random draw during the run.", kinds::kCount.usually("1"),
     [](auto& s, auto& value) { read_count(s.seed, value); },
     [](auto& w, auto& out) { out.write(w.scenario.seed); }, "format"},
    {"start_jitter", "Each flow starts later by a random time below this.",
     kinds::kTime.usually("0s"), [](auto& s, auto& value) { s.start_jitter = read_time(value); },
     [](auto& w, auto& out) { out.write_unless(Time{}, w.scenario.start_jitter); }, "format"},
    {"series", "The step of the time series in the results; 0 for none.",
     kinds::kTime.usually("0s"), [](auto& s, auto& value) { s.series = read_time(value); },
     [](auto& w, auto& out) { out.write_unless(Time{}, w.scenario.series); }, "format"},
    {"multipath", "flow_hash spreads flows over paths of equal cost.",
     one_of(kMultipathNames).usually("off"),
     [](auto& s, auto& value) { read_enum(s.multipath, value, kMultipathNames); },
     [](auto& w, auto& out) {
       out.write_unless(kMultipathNames.front(), kMultipathNames.at(index(w.scenario.multipath)));
     },
     "format"},
    {"time_ratio", "Simulated seconds in a real one, while programs run.",
     kinds::kRatio.within(kLowestTimeRatio, kHighestTimeRatio).usually("1"),
     [](auto& s, auto& value) {
       s.time_ratio = read_ratio(value, kLowestTimeRatio, kHighestTimeRatio);
     },
     [](auto& w, auto& out) { out.write_unless(1.0, w.scenario.time_ratio); }, "format"},
});

}  // namespace

constexpr ValueKind kScenarioKind = map_of<kScenarioKeys>(
    "",
    R"("title": "fedsim scenario", "type": "object", "description": "A network and its traffic. )"
    R"(fedsim check also tests what a schema cannot, such as names and paths.", )"
    R"("$comment": "Made from the tables of keys in scenarios/load; change those.")");

void read_run_settings(const YamlNode& root, Scenario& scenario) {
  if (const YamlNode* format = root.find("format");
      format != nullptr && format->parse(parse_count) != kScenarioFormat) {
    format->fail(fmt::format("this version of fedsim reads only format {}", kScenarioFormat));
  }
  read_keys(root, kScenarioKeys, scenario);
}

void allow_only_defaults_keys(const YamlNode& defaults) {
  allow_only_keys(defaults, kDefaultsKeys);
}

void write_scenario(const Scenario& scenario, std::ostream& out) {
  const RoutingSource none;
  const bool has_source = scenario.routing != nullptr && scenario.routing->source != nullptr;
  DistributionNames distributions;
  YamlOutput yaml(out);
  write_keys<kScenarioKeys>(
      WrittenScenario{scenario, has_source ? *scenario.routing->source : none, distributions}, yaml,
      "\n");
  (yaml << "\n").flush();
}

}  // namespace fedsim
