#pragma once

#include <filesystem>
#include <vector>

#include "coordinator/results/programs/replay.hpp"
#include "coordinator/store/result_folder.hpp"
#include "coordinator/store/result_json.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {

/// Puts what the programs of a run do into its result folder.
class ProgramResults {
 public:
  ProgramResults(const Scenario& scenario, ResultFolder& folder, std::filesystem::path subfolder);

  void add(LiveNews news);
  /// Writes the files that had to wait for the end, and returns the keys for run.json.
  [[nodiscard]] Json finish();
  /// Returns the number of programs that have not ended as expected.
  [[nodiscard]] std::size_t summarise(const Messages& messages) const;

 private:
  [[nodiscard]] std::filesystem::path output_file(std::size_t program, bool is_errors) const;
  [[nodiscard]] bool is_behind() const;
  [[nodiscard]] std::string describe_lag() const;

  const Scenario& scenario_;
  ResultFolder& folder_;
  std::filesystem::path subfolder_;
  std::vector<ProgramEnding> endings_;
  Recording recording_;
  Pace pace_;
  std::uint64_t wayless_datagrams_ = 0;
  bool has_warned_ = false;
};

}  // namespace fedsim
