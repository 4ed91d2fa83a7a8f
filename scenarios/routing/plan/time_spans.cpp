#include "scenarios/routing/plan/time_spans.hpp"

#include <algorithm>

namespace fedsim {

void mark_from(TimeSpans& spans, Time at, bool is_inside) {
  const bool was_inside = !spans.empty() && spans.back().end == kNever;
  if (is_inside && !was_inside) {
    spans.push_back({at, kNever});
  } else if (!is_inside && was_inside) {
    spans.back().end = at;
    if (at == Time{}) {
      spans.pop_back();
    }
  }
}

TimeSpans united(std::vector<TimeSpan> spans) {
  std::ranges::sort(spans, {}, &TimeSpan::start);
  TimeSpans joined;
  for (const TimeSpan& span : spans) {
    if (!joined.empty() && span.start <= joined.back().end) {
      joined.back().end = std::max(joined.back().end, span.end);
    } else {
      joined.push_back(span);
    }
  }
  return joined;
}

TimeSpans gaps_between(std::span<const TimeSpan> spans) {
  TimeSpans gaps;
  Time start{};
  for (const TimeSpan& span : spans) {
    if (start < span.start) {
      gaps.push_back({start, span.start});
    }
    start = span.end;
  }
  if (start < kNever) {
    gaps.push_back({start, kNever});
  }
  return gaps;
}

std::span<const TimeSpan> spans_from(std::span<const TimeSpan> spans, Time at) {
  return {std::ranges::upper_bound(spans, at, {}, &TimeSpan::end), spans.end()};
}

}  // namespace fedsim
