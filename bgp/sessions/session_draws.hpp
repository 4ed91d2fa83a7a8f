#pragma once

#include <cstdint>

#include "common/ids.hpp"
#include "common/random/random_stream.hpp"
#include "common/units/time.hpp"

namespace fedsim {

/// The numbers are part of every result: never change one.
enum class SessionDraw : std::uint8_t { kConnect = 1, kKeepalive = 2, kMrai = 3, kWork = 4 };

/// Uniform on (0, 1). It depends on nothing that other sessions or other timers have drawn.
[[nodiscard]] inline double draw_for_session(std::uint64_t seed, NodeId node,
                                             std::uint32_t neighbor, SessionDraw use,
                                             std::uint32_t count) {
  return RandomStream(seed, index(node), Purpose::kRouter)
      .branch(std::uint64_t{neighbor} << 8 | index(use))
      .branch(count)
      .uniform();
}

[[nodiscard]] inline Time share_of_span(Time span, double share) {
  return round_picoseconds(static_cast<double>(span.count()) * share);
}

/// RFC 4271, 10: from three quarters of the span to all of it.
[[nodiscard]] inline Time with_timer_jitter(Time span, double draw) {
  return share_of_span(span, 0.75 + 0.25 * draw);
}

}  // namespace fedsim
