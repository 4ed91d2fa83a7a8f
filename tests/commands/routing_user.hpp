#pragma once

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <string>

#include "tests/commands/user.hpp"

namespace fedsim::testing {

/// Runs `s.yaml` into a folder that is named after the mode.
class RoutingUser : public User {
 protected:
  void run_in(const std::string& mode, const Words& options = {}) {
    Words words{"run", "s.yaml", "--mode", mode, "--out", mode, "--workers", "2", "--quiet"};
    words.insert(words.end(), options.begin(), options.end());
    succeeds(words);
  }
  double total(const std::string& file, const std::string& column) const {
    double sum = 0;
    for (const Row& row : table(file)) {
      sum += std::stod(row.at(column));
    }
    return sum;
  }
  void check_same(const std::string& mode, const Words& files) const {
    for (const std::string& file : files) {
      CAPTURE(file);
      CHECK((read(fmt::format("{}/{}", mode, file)) == read("sequential/" + file)));
    }
  }
};

}  // namespace fedsim::testing
