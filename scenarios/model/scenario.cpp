#include "scenarios/model/scenario.hpp"

#include <algorithm>

#include "common/random/random_stream.hpp"

namespace fedsim {

Traffic Scenario::traffic_of(FlowId flow) const {
  Traffic traffic = flows[index(flow)].traffic;
  RandomStream jitter(seed, index(flow), Purpose::kStartJitter);
  traffic.start += Time{jitter.below(start_jitter.count())};
  traffic.stop = std::min(traffic.stop, duration);
  return traffic;
}

}  // namespace fedsim
