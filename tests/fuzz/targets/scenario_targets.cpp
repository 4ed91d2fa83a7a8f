// YAML, scenarios, and the files of traffic and movement that they name.

#include <fmt/core.h>

#include <sstream>

#include "common/containers/append.hpp"
#include "common/text/encoding.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "scenarios/load/read/overrides.hpp"
#include "scenarios/load/yaml/parse_yaml.hpp"
#include "scenarios/radio/movement.hpp"
#include "tests/fuzz/fuzz_target.hpp"
#include "tests/fuzz/mrt_seeds.hpp"

namespace fedsim::testing {
namespace {

void visit_yaml(const YamlNode& node, const std::function<void(const YamlNode&, int)>& visit,
                int depth = 0) {
  visit(node, depth);
  const auto descend = [&](const YamlNode& child) { visit_yaml(child, visit, depth + 1); };
  if (node.is_list()) {
    node.for_each_entry(descend);
  } else {
    std::ranges::for_each(node.children, descend);
  }
}

/// All that a reader can learn from a document; nothing if it is refused.
std::string yaml_reading(YamlNode (*parse)(std::string_view, Place), const std::string& text) {
  const std::string source = "document";
  std::string reading;
  try {
    visit_yaml(parse(text, {&source, 1}), [&](const YamlNode& node, int depth) {
      reading += fmt::format("{} {} <{}> <{}>\n", depth, index(node.kind), node.key, node.text);
    });
  } catch (const InputError&) {
    return "";
  }
  return reading;
}

void fuzz_yaml(const std::string& input, ScratchFolder& /*folder*/) {
  const std::string text = decode_text(input, "document");
  require_promise(yaml_reading(parse_yaml, text) == yaml_reading(parse_yaml_in_full, text),
                  "the fast path reads what yaml-cpp reads");
}

/// Each line is the KEY=VALUE of a --set.
void fuzz_overrides(const std::string& input, ScratchFolder& /*folder*/) {
  std::vector<Override> settings;
  std::istringstream lines(input);
  for (std::string key, value; std::getline(lines, key, '=') && std::getline(lines, value);) {
    settings.push_back({key, value, "--set"});
  }
  static const std::string source = "document";
  static const YamlNode document =
      parse_yaml("seed: 1\nbgp: {mrt: [a, b]}\nevents:\n- {at: 1s}\nflows:\n- {name: f}\n- {to: a}",
                 {&source, 1});
  YamlNode root = document;
  Overrides overrides(settings, root);
  std::size_t position = 0;
  root.member("flows").for_each_entry(
      [&](YamlNode& entry) { overrides.apply("flows", position++, entry); });
  overrides.require_all_used();
}

/// Any value might be taken for a file's name, and escapes can hide it in the text.
void refuse_paths_that_leave(const std::string& text) {
  const std::string source = "scenario";
  visit_yaml(parse_yaml(text, {&source, 1}), [](const YamlNode& node, int /*depth*/) {
    if (node.text.starts_with('/') || node.text.find("..") != std::string::npos) {
      node.fail("might name a file outside the scratch folder");
    }
  });
}

void add_files_that_seeds_name(ScratchFolder& folder) {
  if (exists(folder.path() / "updates.mrt")) {
    return;
  }
  for (const char* source : {"/scenarios/examples", "/tests/schema/samples"}) {
    copy(FEDSIM_SOURCE_DIR + std::string(source), folder.path(),
         std::filesystem::copy_options::recursive);
  }
  folder.write("updates.mrt", mrt_bytes::update_seed());
}

std::string loaded_and_written(const std::string& text, ScratchFolder& folder) {
  std::ostringstream written;
  write_scenario(load_scenario(folder.write("fuzzed.yaml", text)).scenario, written);
  return written.str();
}

void check_scenario_reads_back(const std::string& text, ScratchFolder& folder) {
  const std::string written = loaded_and_written(text, folder);
  try {
    require_promise(loaded_and_written(written, folder) == written, "a scenario reads back");
  } catch (const InputError& error) {
    require_promise(false, fmt::format("a written scenario loads: {}", error.what()));
  }
}

void fuzz_scenario(const std::string& input, ScratchFolder& folder) {
  // The loader unpacks and decodes once more, which must not change what was checked.
  const std::string text = "\n" + decode_text(input, "scenario");
  refuse_paths_that_leave(text);
  add_files_that_seeds_name(folder);
  check_scenario_reads_back(text, folder);
}

Seeds scenario_seeds() {
  Seeds seeds = project_files("scenarios/examples", ".yaml");
  append_moved(seeds, project_files("tests/schema/samples", ".yaml"));
  return seeds;
}

void load_with_file(const std::string& keys, const std::string& file, ScratchFolder& folder) {
  folder.write("file", file);
  check_scenario_reads_back("nodes: [a, b]\nlinks:\n- {between: [a, b]}\n" + keys, folder);
}

void fuzz_trace(const std::string& input, ScratchFolder& folder) {
  load_with_file("trace: file", input, folder);
}

void fuzz_sizes(const std::string& input, ScratchFolder& folder) {
  load_with_file("flows:\n- {type: transfers, from: a, to: b, interval: 1s, sizes: file}", input,
                 folder);
}

void fuzz_movement(const std::string& input, ScratchFolder& /*folder*/) {
  std::ignore = read_ns2_movement(decode_text(input, "movement"), "movement", std::nullopt);
}

}  // namespace

FuzzTargets scenario_targets() {
  return {
      {"yaml", "scenarios/load/yaml/*", fuzz_yaml,
       [] { return project_files("tests/schema/samples", ".yaml"); }},
      {"overrides", "scenarios/load/read/overrides*", fuzz_overrides,
       [] {
         return Seeds{"seed=null\nbgp.mrt[1]=c\n", "flows.f.a.b=[1, 2]\nevents.*.at='2s'\n"};
       }},
      {"scenario", "scenarios/load/*.?pp scenarios/load/r*/*", fuzz_scenario, scenario_seeds},
      {"trace", "scenarios/load/read/traces* common/units/*", fuzz_trace,
       [] { return project_files("tests/schema/samples", ".csv"); }},
      {"sizes", "scenarios/load/read/distributions* common/units/*", fuzz_sizes,
       [] { return project_files("tests/schema/samples", ".cdf"); }},
      {"movement", "scenarios/radio/ns2*", fuzz_movement,
       [] { return project_files("tests/schema/samples", ".ns_movements"); }},
  };
}

}  // namespace fedsim::testing
