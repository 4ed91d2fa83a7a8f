#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "domain_sim/models/radio/aodv.hpp"

namespace fedsim::testing {

inline RadioSpec radios_at(const std::vector<Spot>& spots, RadioSettings settings = {}) {
  RadioSpec spec{.settings = settings};
  for (const Spot spot : spots) {
    spec.nodes.push_back({id_at<NodeId>(spec.nodes.size()), spot});
  }
  return spec;
}

/// Radio 0, with the others in a circle around it.
inline std::vector<Spot> star_of(int stations, double radius) {
  std::vector<Spot> spots{{}};
  for (int at = 0; at < stations; ++at) {
    const double angle = 2 * std::numbers::pi * at / stations;
    spots.push_back({radius * std::cos(angle), radius * std::sin(angle)});
  }
  return spots;
}

/// The MAC alone, with senders that always have a packet.
class MacLab final : private LinkUser {
 public:
  MacLab(const RadioSpec& spec, std::uint16_t bytes)
      : received(spec.nodes.size()), dcf_(spec, 1), packet_{.bytes = bytes} {
    for (RadioIndex radio = 0; radio < spec.nodes.size(); ++radio) {
      dcf_.medium.set_on(radio, true);
    }
  }

  /// Returns the bits that arrived in a second.
  double saturate(const std::vector<std::array<RadioIndex, 2>>& links, Time end) {
    for (Time now{}; now < end;) {
      for (const auto [from, to] : links) {
        if (dcf_.queue(from).size() < 2) {
          dcf_.send(from, to, packet_, now);
        }
      }
      const RadioTimer timer = dcf_.agenda.take();
      dcf_.on_timer(timer, *this);
      now = timer.time;
    }
    return 8.0 * packet_.bytes * arrivals / to_seconds(end);
  }

  std::vector<int> received;  // By sender.
  int arrivals = 0;
  int failures = 0;

 private:
  void on_packet(RadioIndex /*radio*/, RadioIndex from, const AirPacket& /*packet*/,
                 Time /*now*/) override {
    ++received[from];
    ++arrivals;
  }
  void on_failure(RadioIndex /*radio*/, const AirDelivery& /*delivery*/, Time /*now*/) override {
    ++failures;
  }

  Dcf dcf_;
  AirPacket packet_;
};

/// AODV, with the fate of each packet.
struct AodvLab {
  struct Fate {
    AirPacket packet;
    AirFate fate{};
    Time delay{};
  };

  explicit AodvLab(const RadioSpec& spec) : aodv(spec, 1) {
    for (RadioIndex radio = 0; radio < spec.nodes.size(); ++radio) {
      aodv.switch_on(radio);
    }
  }

  void run_until(Time end) {
    while (aodv.next_time() < end) {
      const Time now = aodv.next_time();
      aodv.step();
      note_fates(now);
    }
  }

  void send(RadioIndex from, RadioIndex to, Time now, std::uint16_t bytes = 540) {
    run_until(now);
    aodv.send(from, {.bytes = bytes, .origin = from, .destination = to, .boarded = now}, now);
    note_fates(now);
  }

  void note_fates(Time now) {
    for (const auto& [packet, fate] : std::exchange(aodv.fates, {})) {
      fates.push_back({packet, fate, now - packet.boarded});
    }
  }

  [[nodiscard]] std::size_t count(AirFate fate) const {
    return std::ranges::count(fates, fate, &Fate::fate);
  }

  Aodv aodv;
  std::vector<Fate> fates;
};

}  // namespace fedsim::testing
