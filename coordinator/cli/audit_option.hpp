#pragma once

#include <filesystem>
#include <optional>

#include "coordinator/experiment/options/shared_options.hpp"

namespace fedsim {

[[nodiscard]] OptionGroup audit_options();

/// What `--audit` asks for. It works on the published result, so that whatever befalls it, the run
/// is not lost.
class AuditOption {
 public:
  /// Throws InputError for an audit that could not be made.
  AuditOption(const Arguments& arguments, const RunRequest& request, const Scenario& scenario);

  /// Audits the result in `--out`, and enters the findings in its run.json.
  void perform(const Messages& messages) const;

 private:
  [[nodiscard]] RunPlan finished_plan() const;

  const Scenario& scenario_;
  RunRequest request_;
  RunRequest baseline_;
  std::optional<unsigned> stretches_;
  std::filesystem::path folder_;
};

}  // namespace fedsim
