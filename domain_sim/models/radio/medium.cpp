#include "domain_sim/models/radio/medium.hpp"

#include <algorithm>
#include <limits>
#include <numbers>
#include <utility>

#include "common/random/portable_math.hpp"

namespace fedsim {
namespace {

/// Powers count in such parts of the weakest that a radio senses.
constexpr double kPowerSteps = 1024;
/// The sum of all radios' powers cannot overflow.
constexpr double kMostPower = 0x1p43;
constexpr double kSquaredNearField = 0.01;
/// The grid is filed again when nodes may have moved by this share of the sense range.
constexpr double kMostGridDrift = 0.05;

/// Beyond this distance the ray from the ground cancels the direct one.
double squared_crossover_of(const RadioSettings& settings) {
  constexpr double kLightMetresPerMicrosecond = 299.792458;
  if (settings.propagation == Propagation::kFreeSpace) {
    return std::numeric_limits<double>::infinity();
  }
  const double wavelength = kLightMetresPerMicrosecond / settings.frequency_mhz;
  const double crossover =
      4 * std::numbers::pi * settings.antenna_height * settings.antenna_height / wavelength;
  return crossover * crossover;
}

}  // namespace

Medium::Medium(const RadioSpec& spec)
    : tracks_(std::make_shared<const Tracks>(spec)),
      range_(spec.settings.range),
      sense_range_(spec.settings.sense_range),
      capture_ratio_(portable_pow(10, spec.settings.capture_db / 10)),
      squared_crossover_(squared_crossover_of(spec.settings)),
      power_scale_(kPowerSteps / path_gain(sense_range_ * sense_range_)),
      antennas_(spec.nodes.size()),
      footprints_(spec.nodes.size()) {}

double Medium::path_gain(double squared_metres) const {
  const double inverse = 1 / std::max(squared_metres, kSquaredNearField);
  return inverse * std::min(1.0, squared_crossover_ * inverse);
}

void Medium::set_on(RadioIndex radio, bool is_on) {
  antennas_[radio].is_on = is_on;
  is_filed_ = false;
}

void Medium::refile(Time now) {
  std::vector<RadioIndex> radios;
  for (RadioIndex radio = 0; radio < antennas_.size(); ++radio) {
    if (antennas_[radio].is_on) {
      radios.push_back(radio);
    }
  }
  grid_.file(*tracks_, radios, now, sense_range_);
  is_filed_ = true;
}

[[gnu::always_inline]] inline void Medium::hear(Antenna& antenna, RadioIndex sender,
                                                std::uint64_t power, bool is_in_range,
                                                Time now) const {
  antenna.power += power;
  const bool is_free = antenna.locked == kNoRadio || now < antenna.locked_at + kSenseDelay;
  if (is_in_range && is_free && !antenna.is_sending && stands_out(power, antenna.power)) {
    antenna.locked = sender;
    antenna.locked_power = power;
    antenna.locked_at = now;
    antenna.is_spoilt = false;
  } else if (antenna.locked != kNoRadio && !stands_out(antenna.locked_power, antenna.power)) {
    antenna.is_spoilt = true;
  }
}

const std::vector<RadioIndex>& Medium::begin_frame(RadioIndex sender, Time now) {
  if (!is_filed_ || grid_.drift(now) > kMostGridDrift * sense_range_) {
    refile(now);
  }
  std::vector<Signal>& footprint = footprints_[sender];
  if (!spare_footprints_.empty()) {
    footprint = std::move(spare_footprints_.back());
    spare_footprints_.pop_back();
  }
  turned_busy_.clear();
  const auto reach = [&](RadioIndex radio, std::uint64_t power) {
    footprint.push_back({power, radio});
    if (antennas_[radio].signals++ == 0) {
      antennas_[radio].busy -= now;
      antennas_[radio].had_error = false;
      turned_busy_.push_back(radio);
    }
  };
  Antenna& own = antennas_[sender];
  own.is_sending = true;
  own.locked = kNoRadio;
  reach(sender, 0);
  grid_.search(tracks_->of_radio[sender].at(now), sense_range_, now,
               [&](RadioIndex radio, double squared_metres) {
                 if (radio != sender) {
                   const auto power = static_cast<std::int64_t>(
                       std::min(power_scale_ * path_gain(squared_metres), kMostPower));
                   hear(antennas_[radio], sender, power, squared_metres <= range_ * range_, now);
                   reach(radio, power);
                 }
               });
  return turned_busy_;
}

const std::vector<Medium::Ending>& Medium::end_frame(RadioIndex sender, Time now) {
  endings_.clear();
  antennas_[sender].is_sending = false;
  for (const Signal& signal : footprints_[sender]) {
    Antenna& antenna = antennas_[signal.radio];
    antenna.power -= signal.power;
    Ending ending{.radio = signal.radio, .is_idle = --antenna.signals == 0};
    if (antenna.locked == sender) {
      antenna.locked = kNoRadio;
      antenna.had_error = antenna.is_spoilt;
      ending.is_received = !antenna.is_spoilt && antenna.is_on;
    }
    if (ending.is_idle) {
      antenna.busy += now;
    }
    if (ending.is_idle || ending.is_received) {
      endings_.push_back(ending);
    }
  }
  footprints_[sender].clear();
  spare_footprints_.push_back(std::exchange(footprints_[sender], {}));
  return endings_;
}

}  // namespace fedsim
