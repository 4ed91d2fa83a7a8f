#pragma once

#include <doctest/doctest.h>
#include <sys/wait.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>

namespace fedsim::testing {

/// What `bgpdump -m` prints for an MRT file, its complaints too. If it is not installed, this says
/// so and gives nothing.
inline std::optional<std::string> bgpdump(const std::filesystem::path& file) {
  constexpr int kNotFound = 127;
  setenv("FEDSIM_TEST_DUMP", file.c_str(), 1);
  FILE* pipe = popen(R"(bgpdump -v -m "$FEDSIM_TEST_DUMP" 2>&1)", "r");
  REQUIRE(pipe != nullptr);
  std::string text;
  for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;) {
    text += static_cast<char>(letter);
  }
  const int status = pclose(pipe);
  if (WIFEXITED(status) && WEXITSTATUS(status) == kNotFound) {
    MESSAGE("skipped: bgpdump is not installed");
    return std::nullopt;
  }
  CHECK(status == 0);
  return text;
}

}  // namespace fedsim::testing
