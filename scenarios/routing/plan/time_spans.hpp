#pragma once

#include <span>
#include <vector>

#include "scenarios/model/link_spec.hpp"

namespace fedsim {

/// From `start` to just before `end`. One without length still parts the time around it.
using TimeSpan = Outage;
/// In order of time, and without overlaps.
using TimeSpans = std::vector<TimeSpan>;

/// Begins or ends a span, no earlier than the last call did. Saying the same twice does nothing.
void mark_from(TimeSpans& spans, Time at, bool is_inside);
/// Sorts spans, and joins those that touch.
[[nodiscard]] TimeSpans united(std::vector<TimeSpan> spans);
/// The rest of all time.
[[nodiscard]] TimeSpans gaps_between(std::span<const TimeSpan> spans);
/// The spans that end after `at`.
[[nodiscard]] std::span<const TimeSpan> spans_from(std::span<const TimeSpan> spans, Time at);

}  // namespace fedsim
