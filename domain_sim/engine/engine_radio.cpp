// Runs the radios in step with the wires.

#include <algorithm>
#include <utility>

#include "domain_sim/engine/engine.hpp"
#include "domain_sim/models/radio/radio_field.hpp"

namespace fedsim {

void Engine::join_radios(std::span<const Parcel> parcels) {
  if (!layout().slice.radio) {
    return;
  }
  if (!radios_) {
    radios_ = RadioBox(RadioField(layout().slice));
  }
  std::vector<std::string> shipments;
  for (const Parcel& parcel : parcels) {
    if (!parcel.radio.empty()) {
      shipments.push_back(parcel.radio);
    }
  }
  radios_->join(network_, shipments, clock_);
}

std::string Engine::export_radios(std::span<const FlowId> flows,
                                  std::span<const RadioIndex> radios) const {
  return radios_ ? radios_->ship(network_, flows, radios, clock_) : std::string();
}

Time Engine::next_time() const {
  return std::min(network_.next_time(), radios_ ? radios_->next_time() : kNever);
}

// A radio's timer comes before a simultaneous event of the wires.
bool Engine::run_with_radios(Time limit, std::uint64_t most_events) {
  for (; most_events > 0; --most_events) {
    const Time next = radios_->next_time();
    if (!run_events(std::min(next, limit), 1)) {
      radios_->board(AirPort(network_));
    } else if (next < limit) {
      radios_->step(AirPort(network_));
      clock_ = next;
      ++events_;
    } else {
      return true;
    }
  }
  return false;
}

void Engine::drain_radios(Tally& tally) {
  if (radios_) {
    radios_->drain(tally);
  }
}

}  // namespace fedsim
