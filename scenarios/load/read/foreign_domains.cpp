#include "scenarios/load/read/foreign_domains.hpp"

#include <fmt/format.h>

#include <set>

#include "common/text/csv.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "common/text/suggest.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

constexpr std::array<std::string_view, 3> kForeignTcpNames{"auto", "all", "none"};

void read_program_arguments(ForeignDomainSpec& domain, const YamlNode& list) {
  list.for_each_entry([&](const YamlNode& entry) {
    if (entry.scalar().find('\0') != std::string::npos) {
      entry.fail("an argument cannot hold a null character");
    }
    domain.arguments.push_back(entry.text);
  });
}

void write_program_arguments(const ForeignDomainSpec& domain, const YamlMember& member) {
  if (domain.arguments.empty()) {
    return;
  }
  YamlOutput& out = member.below();
  for (const std::string& argument : domain.arguments) {
    out << "\n      - " << AnyText{argument};
  }
}

void write_name_mapping(const ForeignDomainSpec& domain, const YamlMember& member) {
  if (domain.node_names.empty() && domain.flow_names.empty()) {
    return;
  }
  YamlOutput& out = member.below();
  for (const auto& [kind, names] :
       {std::pair("node", &domain.node_names), std::pair("flow", &domain.flow_names)}) {
    for (const auto& [name, foreign_name] : *names) {
      (out << "\n      - ").tuple(kind, AnyText{name}, AnyText{foreign_name});
    }
  }
}

constexpr ValueKind kMappingRowsKind{
    "", R"("items": {"type": "array", "minItems": 3, "maxItems": 3, "items": @})", {&kinds::kName}};

constexpr auto kForeignDomainKeys = std::to_array<Key<ForeignDomainSpec>>({
    {"program", "What to start; it speaks the domain protocol.", kinds::kName, nullptr,
     [](auto& domain, auto& out) {
       out.write_if(!domain.program.empty(), AnyText{domain.program});
     },
     "tcp"},
    {"names", "A mapping file, or its rows as [kind, name, foreign_name].",
     if_list(kMappingRowsKind, kinds::kName), nullptr, write_name_mapping, "arguments"},
    {"simulator", "ns3, fedsim, or any name for the program.", kinds::kName.required(),
     [](auto& domain, auto& value) { domain.simulator = read_name(value); },
     [](auto& domain, auto& out) { out.write(AnyText{domain.simulator}); }},
    {"arguments", "For the program. No shell reads them.", list_of(kinds::kWord),
     read_program_arguments, write_program_arguments, "program"},
    {"tcp", "Which TCP flows that cross the domain run on its TCP.",
     one_of(kForeignTcpNames).usually("auto"),
     [](auto& domain, auto& value) { read_enum(domain.tcp, value, kForeignTcpNames); },
     [](auto& domain, auto& out) { out.write(kForeignTcpNames.at(index(domain.tcp))); }},
});

/// The names of nodes, or of flows, as a program is to know them.
class Renaming {
 public:
  template <class Spec>
  Renaming(std::string_view kind, const std::vector<Spec>& specs,
           std::map<std::string, std::string>& renamed)
      : kind_(kind), renamed_(renamed) {
    for (const Spec& spec : specs) {
      known_.emplace_back(spec.name);
    }
    std::ranges::sort(known_);
  }

  /// Returns what is wrong with the entry; empty if nothing.
  std::string add(const std::string& name, const std::string& foreign_name) {
    if (!std::ranges::binary_search(known_, name)) {
      return fmt::format("unknown {} '{}'{}", kind_, printable(name), did_you_mean(name, known_));
    }
    if (foreign_name.empty()) {
      return fmt::format("{} '{}' has an empty foreign_name", kind_, printable(name));
    }
    if (!renamed_.emplace(name, foreign_name).second) {
      return fmt::format("{} '{}' is listed twice", kind_, printable(name));
    }
    return taken_.insert(foreign_name).second ? "" : clash(foreign_name);
  }

  /// The same, for a new name that another keeps as its old one.
  [[nodiscard]] std::string finish() const {
    for (const std::string& name : taken_) {
      if (std::ranges::binary_search(known_, name) && !renamed_.contains(name)) {
        return clash(name);
      }
    }
    return "";
  }

 private:
  [[nodiscard]] std::string clash(const std::string& name) const {
    return fmt::format("two {}s would be called '{}'", kind_, printable(name));
  }

  std::string_view kind_;
  std::map<std::string, std::string>& renamed_;
  std::vector<std::string_view> known_;
  std::set<std::string> taken_;
};

void read_name_mapping(const YamlNode& value, const Reading& reading, ForeignDomainSpec& domain) {
  Renaming nodes("node", reading.scenario.nodes, domain.node_names);
  Renaming flows("flow", reading.scenario.flows, domain.flow_names);
  const auto add = [&](const std::string& kind, const std::string& name, const std::string& other) {
    const std::string word = lower_case(kind);
    return word == "node" || word == "flow"
               ? (word == "node" ? nodes : flows).add(name, other)
               : fmt::format("the kind is '{}', and not node or flow", printable(kind));
  };
  if (value.is_list()) {
    value.for_each_entry([&](const YamlNode& entry) {
      const auto row = entry.tuple(3, 3, "[kind, name, foreign_name]");
      if (const auto fault = add(row[0].scalar(), row[1].scalar(), row[2].scalar());
          !fault.empty()) {
        entry.place.fail(fault);
      }
    });
  } else {
    NamedFile file = reading.read_file(value);
    CsvReader table(std::move(file.text), file.path);
    const std::array columns{table.column("kind"), table.column("name"),
                             table.column("foreign_name")};
    while (table.next_row()) {
      const auto fault =
          add(table.field(columns[0]), table.field(columns[1]), table.field(columns[2]));
      if (!fault.empty()) {
        table.fail(fault);
      }
    }
  }
  for (const std::string& fault : {nodes.finish(), flows.finish()}) {
    if (!fault.empty()) {
      value.fail(fault);
    }
  }
}

/// Without labels, the names of domains come from the partition.
void require_labelled_domain(const YamlNode& entry, const Scenario& scenario) {
  std::set<std::string> labels;
  for (const NodeSpec& node : scenario.nodes) {
    labels.insert(node.label());
  }
  labels.erase("");
  if (!labels.empty() && !labels.contains(entry.key)) {
    const std::vector<std::string_view> known(labels.begin(), labels.end());
    entry.place.fail(fmt::format("no node is in the domain '{}'{}", printable(entry.key),
                                 did_you_mean(entry.key, known)));
  }
}

ForeignDomainSpec read_foreign_domain(const YamlNode& entry, const Reading& reading) {
  ForeignDomainSpec domain{.name = entry.key};
  read_keys(entry, kForeignDomainKeys, domain);
  const YamlNode& simulator = entry.member("simulator");
  if (const std::string word = lower_case(domain.simulator); word == "ns3" || word == "ns-3") {
    domain.simulator = kNs3Simulator;
  } else if (word == kOwnSimulator) {
    domain.simulator = kOwnSimulator;
  } else if (entry.find("program") == nullptr) {
    simulator.fail(fmt::format("'{}' is neither fedsim nor ns3, so it needs a 'program'",
                               printable(domain.simulator)));
  }
  if (const YamlNode* program = entry.find("program")) {
    const std::filesystem::path path = reading.path_named(*program);
    const bool is_path = program->text.find('/') != std::string::npos;
    domain.program = is_path ? absolute(path).string() : program->text;
  }
  if (const YamlNode* names = entry.find("names")) {
    read_name_mapping(*names, reading, domain);
  }
  return domain;
}

}  // namespace

constexpr ValueKind kForeignDomainKind = map_of<kForeignDomainKeys>("domain");

void read_foreign_domains(const YamlNode& map, Reading& reading) {
  std::set<std::string> seen;
  for (const YamlNode& entry : map.members()) {
    if (!seen.insert(entry.key).second) {
      refuse_duplicate_key(entry);
    }
    require_labelled_domain(entry, reading.scenario);
    if (ForeignDomainSpec domain = read_foreign_domain(entry, reading);
        domain.simulator != kOwnSimulator) {
      reading.scenario.foreign_domains.push_back(std::move(domain));
    }
  }
}

void write_foreign_domains(const Scenario& scenario, const YamlMember& member) {
  if (scenario.foreign_domains.empty()) {
    return;
  }
  YamlOutput& out = member.below();
  for (const ForeignDomainSpec& domain : scenario.foreign_domains) {
    out << "\n  " << AnyText{domain.name} << ":\n    ";
    write_keys<kForeignDomainKeys>(domain, out, "\n    ");
  }
}

}  // namespace fedsim
