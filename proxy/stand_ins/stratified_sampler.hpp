#pragma once

#include "common/random/random_stream.hpp"

namespace fedsim {

/// Draws events by chance, but exactly one for each unit that the chances add up to, so that
/// counts match.
class StratifiedSampler {
 public:
  StratifiedSampler() = default;
  explicit StratifiedSampler(RandomStream& draws)
      : until_hit_(static_cast<float>(draws.uniform())), stratum_rest_(1 - until_hit_) {}

  bool draw(float chance, RandomStream& draws) {
    until_hit_ -= chance;
    if (until_hit_ > 0 || chance <= 0) {
      return false;
    }
    const auto place = static_cast<float>(draws.uniform());
    until_hit_ += stratum_rest_ + place;
    stratum_rest_ = 1 - place;
    return true;
  }

  void serialize(auto& archive) { archive(until_hit_, stratum_rest_); }

 private:
  float until_hit_ = 1;
  float stratum_rest_ = 0;
};

}  // namespace fedsim
