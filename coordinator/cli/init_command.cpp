#include <filesystem>
#include <system_error>

#include "common/files/pending_file.hpp"
#include "common/process/own_program.hpp"
#include "common/process/shell_words.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/experiment/options/arguments.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kFirstScenario =
    R"(# A first scenario for fedsim. A branch office calls and downloads over one slow line.
#
#   laptop --+                          +-- server
#            branch ======== headquarters
#   phone ---+  \    10 Mbit/s     /    +-- switchboard
#                +---- backup ----+

duration: 20s       # Simulated time. Times, rates and sizes take units.
seed: 1             # The same seed gives the same results.
start_jitter: 20ms  # Each flow starts up to this much later, so that seeds differ for TCP too.
series: 500ms       # Also record each half second, for plots over time.

# For every link that does not say otherwise. A queue counts waiting packets.
defaults:
  link: {rate: 100Mbps, delay: 1ms, queue: 100}

# Each domain is simulated by a process of its own. `--domains N` ignores these labels, and cuts
# the network for you. `topology: FILE` would add the nodes and links of a published map.
nodes:
  - {name: laptop, domain: west}
  - {name: phone, domain: west}
  - {name: branch, domain: west}
  - {name: backup, domain: west}
  - {name: headquarters, domain: east}
  - {name: server, domain: east}
  - {name: switchboard, domain: east}

# Links are full duplex, and packets take the path with the fewest. A `discipline` is droptail, red
# or codel.
links:
  - {between: [laptop, branch]}
  - {between: [phone, branch]}
  - {between: [branch, headquarters], rate: 10Mbps, delay: 10ms, discipline: droptail}
  - {between: [branch, backup], rate: 2Mbps, delay: 20ms}
  - {between: [backup, headquarters]}
  - {between: [headquarters, server]}
  - {between: [headquarters, switchboard]}

# `traffic: {pattern: uniform, load: 50%}` would add a flow between every two nodes.
flows:
  # A packet of 160 bytes every 20 ms.
  - {name: call, type: udp, from: switchboard, to: phone, payload: 160, interval: 20ms}
  # One connection. Without `bytes`, it would send until the end.
  - {name: download, type: tcp, from: server, to: laptop, bytes: 10MB, start: 2s}
  # A client that fetches a page, thinks, and fetches the next.
  - {name: browsing, type: web, from: laptop, to: server, bytes: 50KB, think: 500ms}

# Remove the `#` from these lines to make the line fail for five seconds.
# events:
#   - {at: 5s, link_down: [branch, headquarters]}
#   - {at: 10s, link_up: [branch, headquarters]}
)";

/// The comment by which editors find the schema, or nothing if the binary came without it.
std::string schema_comment() {
  const std::filesystem::path folder = own_program().parent_path();
  for (const char* place : {".", "../share/fedsim"}) {  // In the build folder, or installed.
    const std::filesystem::path schema = folder / place / "scenario.schema.json";
    if (std::error_code error; is_regular_file(schema, error)) {
      return "# yaml-language-server: $schema=" + schema.lexically_normal().string() + "\n";
    }
  }
  return "";
}

void write_first_scenario(const Arguments& arguments) {
  const std::string name =
      arguments.operands().empty() ? "scenario.yaml" : arguments.operands().front();
  if (std::error_code error; exists(std::filesystem::symlink_status(name, error))) {
    throw InputError(name, 0, "exists, and is not replaced; name a new file");
  }
  try {
    PendingFile file(std::filesystem::absolute(name).parent_path());
    file.stream() << schema_comment() << kFirstScenario;
    file.save_as(name);
  } catch (const std::system_error& error) {
    throw InputError(name, 0, "cannot be written: " + error.code().message());
  }
  Messages(arguments.has("quiet"))
      .say("Wrote " + name + ". Next: fedsim run " + shell_command({name}) + " --out results");
}

}  // namespace

Command init_command() {
  return {
      .name = "init",
      .summary = "Write a commented first scenario",
      .usages = {"[FILE] [options]"},
      .description = "FILE is scenario.yaml unless given. A file that exists is never replaced.",
      .max_operands = 1,
      .groups = {{"Options", {{"quiet", "", "do not print the next step"}}}},
      .examples = {"fedsim init", "fedsim init office.yaml"},
      .action = write_first_scenario};
}

}  // namespace fedsim
