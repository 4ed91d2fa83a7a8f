// libFuzzer's way into the target that FUZZ_TARGET names. Without one, the program lists them.

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>

#include "tests/fuzz/fuzz_target.hpp"

namespace fedsim::testing {
namespace {

const FuzzTarget* chosen_target = nullptr;

void choose_target(const char* name) {
  if (name == nullptr) {
    for (const FuzzTarget& target : fuzz_targets()) {
      std::cout << target.name << ' ' << target.sources << '\n';
    }
    std::exit(EXIT_SUCCESS);
  }
  const auto found = std::ranges::find(fuzz_targets(), std::string_view(name), &FuzzTarget::name);
  if (found == fuzz_targets().end()) {
    std::cerr << "there is no target '" << name << "'\n";
    std::exit(EXIT_FAILURE);
  }
  chosen_target = &*found;
}

void write_seeds(const std::filesystem::path& corpus) {
  std::size_t number = 0;
  for (const std::string& seed : chosen_target->seeds()) {
    std::ofstream(corpus / ("seed-" + std::to_string(++number)), std::ios::binary) << seed;
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  choose_target(std::getenv("FUZZ_TARGET"));
  if (const char* corpus = std::getenv("FUZZ_SEEDS_TO")) {
    write_seeds(corpus);
  }
  return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  static ScratchFolder folder;
  chosen_target->accepts({bytes, bytes + size}, folder);
  return 0;
}

}  // namespace fedsim::testing
