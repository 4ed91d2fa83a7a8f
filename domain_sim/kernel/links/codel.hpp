#pragma once

#include <cstdint>

#include "scenarios/model/link_spec.hpp"

namespace fedsim {

/// The controller of RFC 8289.
class Codel {
 public:
  /// Whether to drop or mark the packet that leaves the queue now, with `bytes_behind` it.
  bool should_signal(const CodelSpec& spec, Time now, Time sojourn, std::uint64_t bytes_behind,
                     std::uint16_t bytes);

  void serialize(auto& archive) {
    archive(above_until_, next_signal_, count_, last_count_, largest_packet_, signalling_);
  }

 private:
  Time above_until_ = kNever;  // When the delay will have been above target for an interval.
  Time next_signal_{};
  std::uint32_t count_ = 0;
  std::uint32_t last_count_ = 0;
  std::uint16_t largest_packet_ = 0;
  bool signalling_ = false;
};

}  // namespace fedsim
