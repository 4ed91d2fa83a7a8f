#include "coordinator/partition/load/by_period.hpp"

namespace fedsim {

ByPeriod ByPeriod::spread(double amount, Time start, Time end, Time duration) {
  ByPeriod result;
  if (end <= start) {
    return result;
  }
  const Time length = period_length(duration);
  const double per_second = amount / to_seconds(end - start);
  Time period_start{};
  for (std::size_t period = 0; period < kPeriods; ++period, period_start += length) {
    const Time until = period + 1 < kPeriods ? std::min(end, period_start + length) : end;
    const Time overlap = until - std::max(start, period_start);
    result.amounts[period] = per_second * to_seconds(std::max(overlap, Time{}));
  }
  return result;
}

}  // namespace fedsim
