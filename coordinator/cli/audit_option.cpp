#include "coordinator/cli/audit_option.hpp"

#include <algorithm>

#include "common/errors/interrupt.hpp"
#include "common/files/pending_file.hpp"
#include "coordinator/cli/baseline_option.hpp"
#include "coordinator/experiment/plan_run.hpp"
#include "coordinator/partition/assignment_file.hpp"
#include "coordinator/partition/radio_domains.hpp"
#include "coordinator/runtime/addons/foreign_programs.hpp"
#include "coordinator/store/result_format.hpp"
#include "coordinator/studies/tuning/audit.hpp"

namespace fedsim {
namespace {

void enter_audit(const Audit& audit, const std::filesystem::path& folder) {
  std::optional<Json> report = read_result_json(folder / kRunFile);
  if (!report) {
    throw RunError("'" + (folder / kRunFile).string() + "' was changed during the audit");
  }
  (*report)["audit"] = audit_json(audit);
  PendingFile file(folder);
  write_json(*report, file.stream());
  const InterruptScope interrupt_scope;
  file.save_over(folder / kRunFile);
}

}  // namespace

OptionGroup audit_options() {
  return {"Audit",
          {{"audit", "N", "estimate a federated run's error by replaying N stretches exactly"},
           baseline_option(kUsualSampleBaseline)}};
}

AuditOption::AuditOption(const Arguments& arguments, const RunRequest& request,
                         const Scenario& scenario)
    : scenario_(scenario),
      request_(request),
      baseline_(read_baseline_request(arguments, request, usual_sample_baseline(request))),
      stretches_(arguments.count("audit", 1)),
      folder_(arguments.required("out")) {
  if (stretches_ && request.options.mode == Mode::kFederated) {
    check_baseline(scenario, baseline_);
  }
}

RunPlan AuditOption::finished_plan() const {
  RunPlan plan{request_.options, read_assignment(folder_ / kPartitionFile, scenario_)};
  plan.options.mode = Mode::kFederated;
  fit_to_radios(scenario_, true, plan.partition);
  return plan;
}

void AuditOption::perform(const Messages& messages) const {
  if (!stretches_) {
    return;
  }
  if (read_run_facts(folder_ / kRunFile).mode != kModeNames[index(Mode::kFederated)]) {
    messages.note("the run is exact, so it needs no audit");
    return;
  }
  warn_of_differing_models(scenario_);
  const auto say = [&](const std::string& line) { messages.say(line); };
  try {
    const Routes routes = compute_routes(scenario_);
    const StoredRun run =
        read_stored_run([&](std::string_view name) { return folder_ / name; }, scenario_);
    const RunPlan exact = plan_run(scenario_, routes, baseline_, Messages(true));
    const Audit audit = audit_run(scenario_, routes, finished_plan(), exact, run, *stretches_, say);
    enter_audit(audit, folder_);
    // The user has asked for the conclusion, so --quiet drops only the table.
    std::ranges::for_each(audit_table(audit), say);
    for (const std::string& line : audit_conclusion(audit)) {
      Messages(false).say(line);
    }
  } catch (const std::exception&) {
    Messages::warn("the results in '" + folder_.string() +
                   "' are complete, but have no audit; --resume tries the audit again");
    throw;
  }
}

}  // namespace fedsim
