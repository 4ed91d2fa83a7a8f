// Router configurations and MRT files.

#include <sstream>

#include "common/text/encoding.hpp"
#include "scenarios/mrt/mrt_replay.hpp"
#include "scenarios/router_configs/router_configs.hpp"
#include "scenarios/router_configs/write/frr_config.hpp"
#include "tests/fuzz/fuzz_target.hpp"
#include "tests/fuzz/mrt_seeds.hpp"
#include "tests/scenarios/router_configs/random_router.hpp"

namespace fedsim::testing {
namespace {

/// A line `@NAME` starts a file. After a bare `@` come lines that are typed into the first router.
void fuzz_router_configs(const std::string& input, ScratchFolder& /*folder*/) {
  std::vector<ConfigText> files;
  std::vector<TimedConfigLines> typed;
  std::istringstream parts(decode_text(input, "configs"));
  for (std::string name, text; std::getline(parts, name) && std::getline(parts, text, '@');) {
    if (name.empty()) {
      typed.push_back({.text = text, .file = "typed"});
    } else {
      files.push_back({name.substr(name.starts_with('@') ? 1 : 0), text});
    }
  }
  const ConfigOptions options{.skips_unsupported = true};
  ConfiguredNetwork network = build_configured_network(files, options);
  if (!network.routers.empty()) {
    std::ignore = apply_config_lines(typed, network.routers, network.drafts, options);
  }
  for (const auto& router : network.routers) {
    std::ignore = write_frr_config(*router, "r");
  }
}

Seeds router_config_seeds() {
  std::string example;
  for (const std::string name : {"office.conf", "hosting.conf", "transit.conf"}) {
    example += "@" + name + "\n" + project_file("scenarios/examples/own_routers/" + name);
  }
  Seeds seeds{example + "@\nip route 10.9.0.0/16 blackhole\n"};
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    seeds.push_back("@r/frr.conf\n" + write_frr_config(RandomRouters(seed).draw(), "r"));
  }
  return seeds;
}

void fuzz_mrt(const std::string& input, ScratchFolder& folder) {
  std::ignore = read_mrt_replay({.file = folder.write("feed", input)},
                                {.router_id = Address{1}, .as_number = 1});
}

}  // namespace

FuzzTargets routing_targets() {
  return {
      {"router_configs", "scenarios/router_configs/parse/* scenarios/router_configs/folder/*",
       fuzz_router_configs, router_config_seeds},
      {"mrt", "scenarios/mrt/*", fuzz_mrt, mrt_bytes::seeds},
  };
}

}  // namespace fedsim::testing
