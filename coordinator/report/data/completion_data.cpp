#include <map>

#include "coordinator/report/data/report_data.hpp"
#include "coordinator/report/data/thinning.hpp"
#include "coordinator/results/compare/error_measures.hpp"

namespace fedsim {
namespace {

struct TransfersOfSize {
  std::size_t count = 0;
  std::vector<double> finished_s;
};

/// The least power of ten that the size does not exceed.
double transfer_size_decade(double bytes) {
  constexpr double kSmallest = 1e3;
  constexpr double kLargest = 1e20;
  double bound = kSmallest;
  while (bound < bytes && bound < kLargest) {
    bound *= 10;
  }
  return bound;
}

Json transfers_of_size_data(TransfersOfSize transfers) {
  std::vector<double>& times = transfers.finished_s;
  const auto percentile = [&](std::size_t percent) {
    return times.empty() ? Json() : Json(percentile_of(times, percent));
  };
  return {{"transfers", transfers.count},
          {"unfinished", transfers.count - times.size()},
          {"median_s", percentile(50)},
          {"p99_s", percentile(99)}};
}

}  // namespace

Json completion_page_data(const std::vector<StoredTransfer>& transfers) {
  TransfersOfSize all;
  std::map<double, TransfersOfSize> by_size;
  for (const StoredTransfer& transfer : transfers) {
    for (TransfersOfSize* group : {&all, &by_size[transfer_size_decade(transfer.bytes)]}) {
      ++group->count;
      if (transfer.completion_s) {
        group->finished_s.push_back(*transfer.completion_s);
      }
    }
  }
  Json data = transfers_of_size_data(all);
  data["points"] = distribution_points(all.finished_s, all.count);
  data["sizes"] = Json::array();
  for (const auto& [bytes, group] : by_size) {
    data["sizes"].push_back(transfers_of_size_data(group));
    data["sizes"].back()["up_to_bytes"] = bytes;
  }
  return data;
}

}  // namespace fedsim
