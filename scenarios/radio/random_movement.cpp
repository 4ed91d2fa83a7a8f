#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/errors/errors.hpp"
#include "common/random/random_stream.hpp"
#include "scenarios/radio/movement.hpp"
#include "scenarios/radio/track.hpp"

namespace fedsim {

std::vector<RadioNode> random_movement(std::size_t count, const Field& field,
                                       const std::optional<WaypointModel>& model,
                                       std::uint64_t seed, Time end) {
  std::vector<RadioNode> nodes(count);
  std::size_t moves = 0;
  for (std::size_t at = 0; at < count; ++at) {
    RandomStream draws(seed, at, Purpose::kMovement);
    const auto between = [&draws](double low, double high) {
      return std::min(high, low + draws.uniform() * (high - low));
    };
    const auto anywhere = [&] {
      return Spot{between(field.low.x, field.high.x), between(field.low.y, field.high.y)};
    };
    Spot here = nodes[at].start = anywhere();
    for (Time now{}; model && now < end;) {
      if (++moves > kMostMoves) {
        throw InputError(fmt::format(
            "the nodes would make over {} moves; slow them, add a pause or shorten the run",
            kMostMoves));
      }
      const Move move{now, anywhere(), between(model->least_speed, model->top_speed)};
      nodes[at].moves.push_back(move);
      now += from_seconds(std::sqrt(squared_distance(here, move.to)) / move.speed) + model->pause;
      here = move.to;
    }
  }
  return nodes;
}

}  // namespace fedsim
