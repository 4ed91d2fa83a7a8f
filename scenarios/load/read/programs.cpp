#include "scenarios/load/read/programs.hpp"

#include <fmt/core.h>

#include <set>

#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostPrograms = 2000;
/// Each pair of them has its routes worked out.
constexpr std::size_t kMostProgramHosts = 500;
constexpr std::size_t kMostCommandBytes = 100'000;

const std::string& read_word(const YamlNode& node) {
  if (node.scalar().find('\0') != std::string::npos) {
    node.fail("cannot hold a null character");
  }
  return node.text;
}

void read_command(ProgramSpec& program, const YamlNode& list) {
  if (!list.is_list()) {
    list.fail("must be a list of words, such as [curl, -s, \"http://b/\"] or [sh, -c, \"...\"]");
  }
  list.for_each_entry([&](const YamlNode& word) { program.command.push_back(read_word(word)); });
  if (program.command.empty() || program.command.front().empty()) {
    list.fail("names no program");
  }
}

void read_expectation(ProgramSpec& program, const YamlNode& value) {
  if (lower_case(value.scalar()) == "running") {
    program.expected_status.reset();
  } else if (value.text.find_first_not_of("0123456789") != std::string::npos) {
    value.fail(fmt::format("'{}' is neither an exit status nor 'running'", printable(value.text)));
  } else {
    read_count(*program.expected_status, value);
  }
}

void read_environment(ProgramSpec& program, const YamlNode& map) {
  for (const YamlNode& variable : map.members()) {
    if (variable.key.empty() ||
        variable.key.find_first_of(std::string_view("=\0", 2)) != std::string::npos) {
      variable.fail("is not the name of a variable");
    }
    if (!program.environment.emplace(variable.key, read_word(variable)).second) {
      refuse_duplicate_key(variable);
    }
  }
}

struct WrittenProgram {
  const ProgramSpec& program;
  std::string_view host;
};

void write_command(const WrittenProgram& w, const YamlMember& member) {
  YamlOutput& out = member.beside();
  out.list(w.program.command, [&out](const std::string& word) { out << AnyText{word}; });
}

void write_expectation(const WrittenProgram& w, const YamlMember& out) {
  const auto& status = w.program.expected_status;
  out.write(status ? std::to_string(*status) : "running");
}

void write_environment(const WrittenProgram& w, const YamlMember& member) {
  if (w.program.environment.empty()) {
    return;
  }
  OpenMap variables{member.beside() << "{", ", "};
  for (const auto& [name, value] : w.program.environment) {
    YamlMember(variables, yaml_scalar(name)).write(AnyText{value});
  }
  variables.out << "}";
}

constexpr ValueKind kCommandKind{
    "", R"("type": "array", "minItems": 1, "items": @)", {&kinds::kWord}};
constexpr ValueKind kExpectationKind{
    "", R"("type": ["integer", "string"], "pattern": "^([0-9]+|running)$")"};
constexpr ValueKind kEnvironmentKind{
    "", R"("type": "object", "additionalProperties": @)", {&kinds::kWord}};

constexpr auto kProgramKeys = std::to_array<Key<ProgramSpec, WrittenProgram>>({
    {"host", "Its node.", kinds::kName.required(), nullptr,
     [](auto& w, auto& out) { out.write(AnyText{w.host}); }},
    {"directory", "Where it runs. By default, beside the scenario.", kinds::kName, nullptr,
     [](auto& w, auto& out) { out.write(AnyText{w.program.directory}); }, "expect"},
    {"tcp", "TCP's settings for its connections, over those of defaults.flow.",
     same_as(kTcpSettingsKind), nullptr,
     [](auto& w, auto& out) { write_tcp_settings(w.program.tcp, out.beside()); }, "environment"},
    {"command", "The program and its arguments. No shell reads them.", kCommandKind.required(),
     read_command, write_command},
    {"start", "When it starts.", kinds::kTime.usually("0s"),
     [](auto& program, auto& value) { program.start = read_time(value); },
     [](auto& w, auto& out) { out.write_unless(Time{}, w.program.start); }},
    {"stop", "When it is ended, if before the end of the run.", kinds::kTime,
     [](auto& program, auto& value) { program.stop = read_time(value); },
     [](auto& w, auto& out) { out.write_unless(kNever, w.program.stop); }},
    {"expect", "Its exit status, or running for a server.",
     kExpectationKind.within(0, UINT8_MAX).usually("0"), read_expectation, write_expectation},
    {"environment", "Variables, over those of fedsim.", kEnvironmentKind, read_environment,
     write_environment},
});

TcpSpec read_program_tcp(const YamlNode* map, FlowSettings settings, const YamlNode& entry) {
  if (map != nullptr) {
    read_keys(*map, tcp_setting_keys(), settings);
  }
  TcpSpec& tcp = settings.profile.tcp;
  tcp.handshake = true;
  check_window(tcp, map != nullptr ? *map : entry);
  return tcp;
}

void check_program(const ProgramSpec& program, const YamlNode& entry, Time duration) {
  if (program.start >= std::min(program.stop, duration)) {
    entry.member_or_self("start").place.fail(
        fmt::format("the program starts at {}, but {} at {}", format_time(program.start),
                    program.stop < duration ? "stops" : "the run ends",
                    format_time(std::min(program.stop, duration))));
  }
  std::size_t bytes = 0;
  for (const std::string& word : program.command) {
    bytes += word.size() + 1;
  }
  for (const auto& [name, value] : program.environment) {
    bytes += name.size() + value.size() + 2;
  }
  if (bytes > kMostCommandBytes) {
    entry.place.fail(
        fmt::format("the command and its environment have more than {} bytes", kMostCommandBytes));
  }
}

ProgramSpec read_program(const YamlNode& entry, const FlowList& flows) {
  const Reading& reading = flows.reading;
  ProgramSpec program;
  read_keys(entry, kProgramKeys, program);
  std::ignore = entry.member("command");
  program.host = reading.node_named(entry.member("host"));
  const YamlNode* directory = entry.find("directory");
  program.directory =
      absolute(directory != nullptr ? reading.path_named(*directory) : reading.folder / ".")
          .lexically_normal();
  program.tcp = read_program_tcp(entry.find("tcp"), flows.defaults, entry);
  program.place = entry.place.line > 0 ? fmt::format("{}:{}", *entry.place.source, entry.place.line)
                                       : *entry.place.source;
  check_program(program, entry, reading.scenario.duration);
  return program;
}

/// These flows give the programs their paths, and send nothing of their own accord.
void add_program_flows(const std::set<NodeId>& hosts, const YamlNode& list, FlowList& flows) {
  Scenario& scenario = flows.reading.scenario;
  const Traffic idle{.profile = std::make_shared<FlowProfile>(FlowProfile{FlowType::kTransfers}),
                     .stop = {},
                     .interval = 1000s,
                     .bytes = 1};
  for (const NodeId from : hosts) {
    for (const NodeId to : hosts) {
      if (from != to && flows.parts.part_of(from) == flows.parts.part_of(to)) {
        flows.add({fmt::format("programs:{}>{}", scenario.nodes[index(from)].name,
                               scenario.nodes[index(to)].name),
                   from, to, idle},
                  list);
        ++scenario.program_flow_count;
      }
    }
  }
}

}  // namespace

constexpr ValueKind kProgramKind = map_of<kProgramKeys>("program");

void read_programs(const YamlNode& list, FlowList& flows) {
  std::vector<ProgramSpec>& programs = flows.reading.scenario.programs;
  std::set<NodeId> hosts;
  list.for_each_entry([&](const YamlNode& entry) {
    hosts.insert(programs.emplace_back(read_program(entry, flows)).host);
    if (programs.size() > kMostPrograms || hosts.size() > kMostProgramHosts) {
      entry.place.fail(fmt::format("a scenario has at most {} programs, on at most {} hosts",
                                   kMostPrograms, kMostProgramHosts));
    }
  });
  add_program_flows(hosts, list, flows);
}

void write_programs(const Scenario& scenario, const YamlMember& member) {
  if (scenario.programs.empty()) {
    return;
  }
  YamlEntries entries(member);
  for (const ProgramSpec& program : scenario.programs) {
    write_braced<kProgramKeys>(WrittenProgram{program, scenario.nodes[index(program.host)].name},
                               entries.next());
  }
}

}  // namespace fedsim
