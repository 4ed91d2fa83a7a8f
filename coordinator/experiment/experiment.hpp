#pragma once

#include <filesystem>
#include <string>

#include "coordinator/experiment/options/shared_options.hpp"
#include "coordinator/store/result_folder.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {

/// One or more runs of a command's scenario, whose results go into the folder of `--out`.
class Experiment {
 public:
  /// Checks the options and the folder first, since loading the scenario may be slow.
  explicit Experiment(const Arguments& arguments);

  [[nodiscard]] const Messages& messages() const { return messages_; }
  [[nodiscard]] const RunRequest& request() const { return request_; }
  [[nodiscard]] ResultFolder& folder() { return folder_; }
  /// May be changed between runs.
  [[nodiscard]] Scenario& scenario() { return input_.scenario; }

  /// Whether the folder holds the result of the request, and no run is under way there. Throws
  /// InputError if it holds the result of another.
  [[nodiscard]] bool is_finished() const;
  /// Routes, partitions and simulates the scenario, and adds the results to a subfolder.
  void perform(const RunRequest& request, const std::filesystem::path& subfolder);
  /// Throws RunError afterwards if a live program has not ended as expected.
  void publish();

 private:
  [[nodiscard]] RunPlan plan_with_checkpoints(const RunRequest& request, const Routes& routes);

  Messages messages_;
  RunRequest request_;
  std::string out_;
  ResultFolder folder_;
  LoadedScenario input_;
  double loading_s_ = 0;
  bool has_run_sequential_ = false;
  std::size_t failed_programs_ = 0;
  std::shared_ptr<Checkpointer> checkpoints_;  // It keeps other runs out until the end.
};

}  // namespace fedsim
