#pragma once

#include <cstdint>

#include "common/random/random_stream.hpp"
#include "domain_sim/slice/slice.hpp"

namespace fedsim {

struct TransferSizes {
  std::uint64_t bytes = 0;  // kMaxTransferBytes for a flow without end.
  std::uint64_t response_bytes = 0;
};

/// The sizes of a flow's transfer. Each end works them out alone.
[[nodiscard]] TransferSizes sizes_of_transfer(const SliceFlow& flow, std::uint64_t seed,
                                              std::uint32_t number);

/// When the `from` end of a TCP flow opens its connections.
class TransferSchedule {
 public:
  TransferSchedule() = default;
  TransferSchedule(const SliceFlow& flow, std::uint64_t seed);

  /// kNever if none is planned.
  [[nodiscard]] Time next_time() const { return next_time_; }
  /// Returns the number of the transfer that is due, and plans the next.
  std::uint32_t take(const Traffic& traffic);
  /// A web client has its response, and starts to think.
  void think(const Traffic& traffic, Time now);

  /// Drops the planned transfer if the flow stops first.
  void heed_stop(const Traffic& traffic) { plan(traffic, next_time_); }

  void serialize(auto& archive) { archive(next_time_, draws_, opened_); }

 private:
  void plan_arrival(const Traffic& traffic, Time after);
  void plan(const Traffic& traffic, Time time);

  Time next_time_ = kNever;
  RandomStream draws_;
  std::uint32_t opened_ = 0;
};

}  // namespace fedsim
