#pragma once

#include <cstdint>

#include "common/random/portable_math.hpp"

namespace fedsim {

/// What a stream is for. The numbers are part of every result: never change one.
enum class Purpose : std::uint8_t {
  kArrivals = 1,
  kStartJitter = 2,
  kLinkLoss = 3,
  kQueue = 4,
  kTransferSize = 5,
  kProxy = 6,
  kTrafficPattern = 7,
  kGenerator = 8,
  kPartition = 9,
  kRouteChoice = 10,
  kTest = 11,
  kRouter = 12,
  kBackground = 13,
  kMovement = 20,
  kBackOff = 21,
  kRadioJitter = 22,
};

/// A bijective scrambling of 64 bits (the SplitMix64 finaliser).
[[nodiscard]] constexpr std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

/// A counter-based stream: draw n depends only on seed, entity, purpose and n. Any process can
/// therefore repeat another's draws.
class RandomStream {
 public:
  constexpr RandomStream() = default;
  constexpr RandomStream(std::uint64_t seed, std::uint64_t entity, Purpose purpose)
      : position_(scramble(scramble(seed + kStride) ^
                           scramble((entity << 8) | static_cast<std::uint64_t>(purpose)))) {}

  /// An independent stream for a part of the entity, such as one transfer of a flow.
  [[nodiscard]] constexpr RandomStream branch(std::uint64_t part) const {
    RandomStream other;
    other.position_ = scramble(position_ ^ scramble(part + kStride));
    return other;
  }

  constexpr std::uint64_t bits() { return scramble(position_ += kStride); }
  /// Uniform on the open interval (0, 1).
  constexpr double uniform() { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; }
  /// Uniform on 0 to bound - 1.
  constexpr std::uint64_t below(std::uint64_t bound) {
    return static_cast<std::uint64_t>((static_cast<__uint128_t>(bits()) * bound) >> 64);
  }
  [[gnu::always_inline]] double exponential(double mean) { return -mean * portable_log(uniform()); }

  void serialize(auto& archive) { archive(position_); }

 private:
  static constexpr std::uint64_t kStride = 0x9e3779b97f4a7c15;
  std::uint64_t position_ = 0;
};

}  // namespace fedsim
