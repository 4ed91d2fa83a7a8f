#include <doctest/doctest.h>

#include <algorithm>

#include "tests/fuzz/fuzz_target.hpp"

namespace fedsim::testing {

TEST_CASE("every fuzz target accepts its seeds") {
  for (const FuzzTarget& target : fuzz_targets()) {
    INFO(std::string(target.name));
    ScratchFolder folder;
    const Seeds seeds = target.seeds();
    CHECK_FALSE(seeds.empty());
    for (const std::string& seed : seeds) {
      INFO(seed);
      CHECK_NOTHROW(target.parse(seed, folder));
    }
  }
}

TEST_CASE("a fuzzed scenario cannot name a file outside its folder") {
  const FuzzTarget& target =
      *std::ranges::find(fuzz_targets(), std::string_view("scenario"), &FuzzTarget::name);
  ScratchFolder folder;
  ScratchFolder other;
  const std::filesystem::path outside = other.write("pair.edges", "0 1\n");
  CHECK(target.accepts("topology: pair.edges", folder));
  for (const std::string& name : {outside.string(), "\\x2f" + outside.relative_path().string(),
                                  outside.lexically_relative(folder.path()).string()}) {
    CHECK_FALSE(target.accepts("topology: \"" + name + "\"", folder));
  }
}

}  // namespace fedsim::testing
