#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/random/random_stream.hpp"
#include "common/units/time.hpp"
#include "proxy/summary/summary.hpp"

namespace fedsim {

/// Stands in for one end of a TCP flow whose control loop runs elsewhere. It sends as many packets
/// in each time bin as the real end did, evenly spread.
class ProxySource {
 public:
  explicit ProxySource(RandomStream draws) : owed_(draws.uniform()) {}

  /// Starts to replay equal bins from `start` to `end`.
  void replay(std::vector<SendBin> bins, Time start, Time end);

  /// When the next packet leaves; kNever after the last.
  [[nodiscard]] Time next_time() const { return next_time_; }
  [[nodiscard]] std::uint16_t next_bytes() const { return next_bytes_; }
  void advance();

  void serialize(auto& archive) {
    archive.flat(bins_);
    archive(start_, end_, next_time_, next_bytes_, position_, owed_);
  }

 private:
  void find_next(double position);

  std::vector<SendBin> bins_;
  Time start_{};
  Time end_{};
  Time next_time_ = kNever;
  std::uint16_t next_bytes_ = 0;
  double position_ = 0;  // Of the next packet, in bins.
  double owed_;          // The share of a packet that has built up since the last one.
};

}  // namespace fedsim
