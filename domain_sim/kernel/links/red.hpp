#pragma once

#include <cstdint>

#include "common/random/random_stream.hpp"
#include "scenarios/model/link_spec.hpp"

namespace fedsim {

/// Random early detection (Floyd and Jacobson 1993), with the gentle option.
class Red {
 public:
  enum class Advice : std::uint8_t { kAccept, kSignal, kDrop };

  Red() = default;
  explicit Red(RandomStream draws) : draws_(draws) {}

  /// Judges an arrival that finds `backlog` waiting, in the unit of the queue's limit.
  /// `idle` is for how long the link has had nothing to send.
  Advice judge(const LinkProperties& link, double backlog, Time idle, std::uint16_t bytes);

  void serialize(auto& archive) { archive(draws_, average_, since_signal_); }

 private:
  RandomStream draws_;
  double average_ = 0;
  std::uint32_t since_signal_ = 0;
};

}  // namespace fedsim
