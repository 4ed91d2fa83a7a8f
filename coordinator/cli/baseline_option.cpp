#include "coordinator/cli/baseline_option.hpp"

#include <algorithm>
#include <tuple>

#include "coordinator/experiment/plan_run.hpp"

namespace fedsim {

CommandOption baseline_option(const std::string& usual) {
  return {"baseline", "MODE",
          "the exact mode to judge by: sequential, or conservative for a network too large for "
          "one process (default " +
              usual + ")"};
}

RunRequest read_baseline_request(const Arguments& arguments, RunRequest request, Mode usual) {
  constexpr std::array kExactModes{Mode::kSequential, Mode::kConservative};
  const auto choice = arguments.choice(
      "baseline", {kModeNames[index(kExactModes[0])], kModeNames[index(kExactModes[1])]});
  request.options.mode = choice ? kExactModes[*choice] : usual;
  request.options.repartition_every.reset();
  return {.options = request.options, .partition = request.partition};
}

void check_baseline(const Scenario& scenario, const RunRequest& baseline) {
  const auto has_no_delay = [](const LinkSpec& link) { return link.properties.delay == Time{}; };
  if (baseline.options.mode == Mode::kSequential ||
      (scenario.foreign_domains.empty() && std::ranges::none_of(scenario.links, has_no_delay))) {
    return;
  }
  try {
    std::ignore = plan_run(scenario, compute_routes(scenario), baseline, Messages(true));
  } catch (const InputError& error) {
    throw InputError(std::string("the conservative baseline cannot run: ") + error.what() +
                     "; or use --baseline sequential");
  }
}

}  // namespace fedsim
