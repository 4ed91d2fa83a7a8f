#include <fmt/core.h>

#include "coordinator/report/verdict/verdict.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

void judge_best_point(const Json& sweep, PageVerdict& verdict) {
  const Json& best = sweep["best"];
  std::vector<std::string> settings;
  for (std::size_t key = 0; key < sweep["keys"].size(); ++key) {
    settings.push_back(sweep["keys"][key].get<std::string>() + " = " +
                       best["values"][key].get<std::string>());
  }
  const std::size_t metric = best["metric"];
  const Json& estimate = best["estimates"][metric];
  verdict.lead_with(
      Concern::kNote,
      fmt::format("The best {} found is {}, with {}.", sweep["metrics"][metric].get<std::string>(),
                  number_in_words(estimate["mean"]), list_in_words(settings)));
  if (estimate["low"].is_null() || estimate["high"].is_null() || estimate["trials"] < 2) {
    verdict.qualify(Concern::kCaution, "That may be chance.",
                    "The best point has no confidence interval. Run more seeds.");
    return;
  }
  const std::string interval =
      fmt::format("Its confidence interval, {} to {},", number_in_words(estimate["low"]),
                  number_in_words(estimate["high"]));
  if (best["rivals"] > 0) {
    const std::string rivals = count_in_words(best["rivals"], "other point");
    verdict.qualify(Concern::kCaution, rivals + " may be as good.",
                    fmt::format("{} does not set it apart from {}. More seeds would narrow it.",
                                interval, rivals));
  } else if (sweep["point_count"] > 1) {
    verdict.add(Concern::kGood,
                fmt::format("{} lies {} that of every other point with a result.", interval,
                            best["is_greatest"] == true ? "above" : "below"));
  }
}

}  // namespace

PageVerdict judge_sweep(const Json& sweep) {
  PageVerdict verdict;
  const std::string seeds = count_in_words(sweep["seeds"], "seed");
  const std::string extent =
      sweep["keys"].empty()
          ? fmt::format("The sweep ran the scenario with {}.", seeds)
          : fmt::format("The sweep varied {} over {}, with {} each.", list_in_words(sweep["keys"]),
                        count_in_words(sweep["point_count"], "point"), seeds);
  if (!sweep["best"].is_null()) {
    judge_best_point(sweep, verdict);
    verdict.add(Concern::kNote, extent);
  } else {
    verdict.lead_with(Concern::kNote, extent);
    if (sweep["seeds"] < 2) {
      verdict.qualify(Concern::kCaution, "Differences may be chance.",
                      "One seed gives no confidence interval. Run more seeds.");
    }
  }
  if (sweep["is_finished"] == false) {
    verdict.qualify(Concern::kCaution, "The sweep has not finished.",
                    "Give its command again to run the trials that are left.");
  }
  const std::string trials = count_in_words(sweep["trial_count"], "trial");
  if (sweep["failed_count"] > 0) {
    verdict.qualify(
        sweep["failed_count"] == sweep["trial_count"] ? Concern::kBad : Concern::kCaution,
        fmt::format("{} of {} failed.", sweep["failed_count"].dump(), trials),
        "Means leave out the failed trials, and are biased if those did not fail at random.");
  } else if (sweep["trial_count"] > 0) {
    verdict.add(Concern::kGood, "None of its " + trials + " failed.");
  }
  return verdict;
}

}  // namespace fedsim
