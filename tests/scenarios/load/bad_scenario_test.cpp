#include <doctest/doctest.h>
#include <fmt/core.h>

#include "tests/scenarios/load/scenario_files.hpp"

namespace fedsim {

using testing::kSmallNetwork;
using testing::ScenarioFiles;

TEST_CASE("a bad link is refused with line and cause") {
  ScenarioFiles files;
  for (const auto& [keys, expected] : {
           std::pair{"rtae: 1Mbps", "unknown key 'rtae'; did you mean 'rate'?"},
           {"delay: 1ms, delay: 2ms", "duplicate key 'delay'"},
           {"rate: 10Mbs", "rate: '10Mbs' has an unknown unit"},
           {"rate: 0bps", "rate: '0bps' is zero"},
           {"rate: [1]", "rate: expected a single value, but found a list"},
           {"weight: 0", "weight: must be above zero"},
           {"queue: 5e9", "queue: '5e9' is not between"},
           {"discipline: rde", "discipline: 'rde' is not one of droptail, red, codel"},
           {"discipline: red, red: {min_threshold: 9, max_threshold: 5}",
            "red: RED thresholds are out of order"},
           {"discipline: red, queue: 9, red: {max_threshold: 10}",
            "red: RED thresholds are out of order"},
           {"red: {min_threshold: 5}", "red: has no effect without 'discipline: red'"},
           {"queue: 150KB, mark_threshold: 20", "mark_threshold: the queue is in bytes"},
       }) {
    files.refuses(
        fmt::format("nodes: [a, b]\nlinks:\n  - {{between: [a, b]}}\n  - {{between: [a, b], {}}}\n",
                    keys),
        fmt::format("s.yaml:4: {}", expected));
  }
}

TEST_CASE("a bad flow is refused with line and cause") {
  ScenarioFiles files;
  for (const auto& [keys, expected] : {
           std::pair{"to: c", "flow 'flow1' has no path from 'a' to 'c'"},
           {"to: a", "flow 'flow1' leads from 'a' to the same node"},
           {"to: bb", "to: unknown node 'bb'; did you mean 'b'?"},
           {"start: 0s", "'to' is missing"},
           {"to: b, name: f", "duplicate flow name 'f'"},
           {"to: b, interval: 0s", "interval: '0s' is too short"},
           {"to: b, payload: 1, rate: 1Tbps", "rate: 1Tbps needs an interval"},
           {"to: b, interval: 1s, rate: 1Mbps", "give 'interval' or 'rate', not both"},
           {"to: b, payload: 70000", "payload: '70000' is not between 1 and 65000 bytes"},
           {"to: b, start: 2s, stop: 1s", "stop: the flow stops at 1s, before its start"},
           {"to: b, window: 1MB", "window: does not apply to a flow of type udp"},
           {"to: b, type: tcp, window: 1000",
            "window: a window of 1000 bytes is below one segment"},
           {"to: b, type: web", "a web flow needs 'bytes' or 'sizes'"},
       }) {
    files.refuses(fmt::format("{}flows:\n  - {{name: f, from: a, to: b}}\n  - {{from: a, {}}}\n",
                              kSmallNetwork, keys),
                  fmt::format("s.yaml:5: {}", expected));
  }
}

TEST_CASE("a bad document is refused with line and cause") {
  ScenarioFiles files;
  files.refuses("", "s.yaml:1: is empty");
  files.refuses("hello", "neither a scenario");
  files.refuses("duration: 1s", "there are no nodes");
  files.refuses("nodes:\n  - name: a\n  - name: a\n", "s.yaml:3: duplicate node name 'a'");
  files.refuses(kSmallNetwork + "nodes: [d]", "s.yaml:3: duplicate key 'nodes'");
  files.refuses(kSmallNetwork + "format: 2", "s.yaml:3: format: this version");
  const auto refuses_program = [&](const std::string& keys, const std::string& cause) {
    files.refuses(kSmallNetwork + "programs: [{" + keys + "}]", "s.yaml:3: " + cause);
  };
  refuses_program("host: a, command: curl -s b", "command: must be a list of words");
  refuses_program("host: a, command: []", "command: names no program");
  refuses_program("host: z, command: [ls]", "host: unknown node 'z'");
  refuses_program("host: a, command: [ls], expect: fine", "expect: 'fine' is neither");
  refuses_program("host: a, command: [ls], start: 1h", "the program starts at");
  refuses_program("host: a, command: [ls], environment: {A=B: 1}", "A=B: is not the name");
  refuses_program("host: a, command: [ls], tcp: {window: 10}", "window: a window of 10 bytes");
  files.refuses(kSmallNetwork + "series: 1ns", "s.yaml:3: series: a step of 1ns");
  files.refuses(kSmallNetwork + "topology: none.gml", "none.gml: cannot be read");
  files.refuses(kSmallNetwork + "---\nseed: 2", "s.yaml:3: more follows");
  files.refuses(kSmallNetwork + "\x04seed: 2", "s.yaml:3: the control character");
  files.refuses("{seed: 1},", "more follows");
  files.refuses("nodes: [\"\\0\"]", "an escape that is not text");
}

TEST_CASE("a file cut off inside an entry is refused at that line") {
  ScenarioFiles files;
  const std::string start = kSmallNetwork + "flows:\n  - {from: a, to: b}\n";
  const std::string entry = "  - {name: \"f 2\", from: a, to: b}";
  for (std::size_t size = 5; size < entry.size(); ++size) {
    files.refuses(start + entry.substr(0, size), "s.yaml:5: ");
  }
  files.refuses(kSmallNetwork + "flows:", "s.yaml:3: flows: the file ends");
}

TEST_CASE("aliases and nesting are limited") {
  ScenarioFiles files;
  std::string bomb = "a0: &a0 [x, x]\n";
  for (int level = 1; level < 40; ++level) {
    bomb += fmt::format("a{0}: &a{0} [*a{1}, *a{1}, *a{1}]\n", level, level - 1);
  }
  files.refuses(bomb, "aliases expand to more than");
  files.refuses("nodes: &a [*a]", "s.yaml:1: an alias refers to a value that contains it");
  for (const std::string_view opener : {"[", "{a: ", "- "}) {
    std::string deep = "nodes:\n  ";
    for (int level = 0; level < 100'000; ++level) {
      deep += opener;
    }
    files.refuses(deep, "s.yaml:2: nesting is too deep");
  }
}

}  // namespace fedsim
