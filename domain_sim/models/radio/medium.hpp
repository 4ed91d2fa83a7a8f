#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "domain_sim/models/radio/node_grid.hpp"

namespace fedsim {

/// How long a radio takes to notice a frame. One whose turn comes sooner sends all the same.
inline constexpr Time kSenseDelay = 4us;

/// The air: who senses a frame, and who receives it.
class Medium {
 public:
  /// What the end of a frame means to one radio.
  struct Ending {
    RadioIndex radio = 0;
    bool is_idle = false;
    bool is_received = false;
  };

  /// All radios are off.
  explicit Medium(const RadioSpec& spec);

  /// A radio that is off hears no new frame.
  void set_on(RadioIndex radio, bool is_on);
  [[nodiscard]] bool is_on(RadioIndex radio) const { return antennas_[radio].is_on; }
  [[nodiscard]] bool is_busy(RadioIndex radio) const { return antennas_[radio].signals > 0; }
  /// Whether the last frame that the radio began to receive, in its last busy spell, was spoilt.
  [[nodiscard]] bool had_error(RadioIndex radio) const { return antennas_[radio].had_error; }
  /// How long the air has been busy at the radio since time zero.
  [[nodiscard]] Time busy_time(RadioIndex radio, Time now) const {
    return antennas_[radio].busy + (is_busy(radio) ? now : Time{});
  }

  // What these return includes the sender, and is valid until the next call.
  /// Returns the radios at which the air has turned busy.
  const std::vector<RadioIndex>& begin_frame(RadioIndex sender, Time now);
  /// Lists the radios at which the air has turned idle, or that have received the frame.
  const std::vector<Ending>& end_frame(RadioIndex sender, Time now);

  void serialize(auto& archive) {
    archive(antennas_, footprints_);
    is_filed_ = false;
  }

 private:
  struct Antenna {
    std::uint64_t power = 0;  // Whole numbers add up alike in any order.
    std::uint64_t locked_power = 0;
    Time locked_at{};
    Time busy{};                   // Less the start of the present busy spell.
    RadioIndex locked = kNoRadio;  // The sender whose frame it is receiving.
    std::uint32_t signals = 0;     // Its own counts too.
    bool is_on = false;
    bool is_sending = false;
    bool is_spoilt = false;
    bool had_error = false;

    void serialize(auto& archive) {
      archive(power, locked_power, locked_at, busy, locked, signals, is_on, is_sending, is_spoilt,
              had_error);
    }
  };

  struct Signal {
    std::uint64_t power = 0;
    RadioIndex radio = 0;

    void serialize(auto& archive) { archive(power, radio); }
  };

  [[nodiscard]] double path_gain(double squared_metres) const;
  [[nodiscard]] bool stands_out(std::uint64_t power, std::uint64_t all) const {
    return static_cast<double>(power) >= capture_ratio_ * static_cast<double>(all - power);
  }
  void refile(Time now);
  void hear(Antenna& antenna, RadioIndex sender, std::uint64_t power, bool is_in_range,
            Time now) const;

  std::shared_ptr<const Tracks> tracks_;
  double range_;
  double sense_range_;
  double capture_ratio_;
  double squared_crossover_;
  double power_scale_;
  std::vector<Antenna> antennas_;
  std::vector<std::vector<Signal>> footprints_;  // By sender, of the frame that it has in the air.

  // These affect only speed.
  NodeGrid grid_;
  bool is_filed_ = false;
  std::vector<std::vector<Signal>> spare_footprints_;
  std::vector<RadioIndex> turned_busy_;
  std::vector<Ending> endings_;
};

}  // namespace fedsim
