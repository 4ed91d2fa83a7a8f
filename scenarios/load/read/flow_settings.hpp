#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>

#include "common/units/bit_rate.hpp"
#include "scenarios/load/read/distributions.hpp"
#include "scenarios/model/flow_spec.hpp"
#include "scenarios/traffic/load_scaling.hpp"

namespace fedsim {

/// What a flow sends, as far as it has been read. Defaults serve flows of every type, so this holds
/// the settings of all types.
struct FlowSettings {
  Distributions* distributions = nullptr;
  FlowProfile profile;  // Without its sizes.
  Time start{};
  Time stop = kNever;
  std::uint16_t payload = 1000;
  Time think = 1s;
  bool states_arrivals = false;
  // Of each pair, the one read last clears the other.
  std::optional<Time> interval;
  std::optional<BitRate> rate;
  std::uint64_t bytes = 0;
  const SizeDistribution* sizes = nullptr;
};

/// Refuses a window below one segment.
void check_window(const TcpSpec& tcp, const YamlNode& map);

/// Turns settings into traffic, and lets equal flows share a profile.
class TrafficMaker {
 public:
  /// Blames `map` for settings that do not fit together.
  [[nodiscard]] Traffic make(FlowSettings settings, const YamlNode& map);

 private:
  using ProfileKey = std::pair<FlowProfile, const SizeDistribution*>;
  struct ByFields {
    bool operator()(const ProfileKey& a, const ProfileKey& b) const;
  };

  std::shared_ptr<const FlowProfile> share(FlowProfile profile, const SizeDistribution* sizes);

  std::map<ProfileKey, std::shared_ptr<const FlowProfile>, ByFields> profiles_;
};

}  // namespace fedsim
