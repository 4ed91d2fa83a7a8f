#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "common/random/random_stream.hpp"
#include "domain_sim/models/radio/air_packet.hpp"
#include "domain_sim/models/radio/medium.hpp"
#include "domain_sim/models/radio/radio_agenda.hpp"

namespace fedsim {

inline constexpr RadioIndex kEveryRadio = kNoRadio;

/// A packet that a radio is to send to a neighbour.
struct AirDelivery {
  AirPacket packet;
  RadioIndex to = kEveryRadio;
  /// The packet is elsewhere by now, although the sender may not know and try again.
  bool is_gone = false;

  void serialize(auto& archive) { archive(packet, to, is_gone); }
};

/// The layer above the MAC.
class LinkUser {
 public:
  virtual ~LinkUser() = default;

  virtual void on_packet(RadioIndex radio, RadioIndex from, const AirPacket& packet, Time now) = 0;
  /// No attempt was acknowledged.
  virtual void on_failure(RadioIndex radio, const AirDelivery& delivery, Time now) = 0;
};

/// The distributed coordination function of 802.11, for all radios.
class Dcf {
 public:
  Dcf(const RadioSpec& spec, std::uint64_t seed);

  /// Routing messages go ahead of data. Returns the packet that a full queue drops.
  std::optional<AirPacket> send(RadioIndex radio, RadioIndex to, const AirPacket& packet, Time now);
  void on_timer(const RadioTimer& timer, LinkUser& user);

  /// The first is being sent.
  [[nodiscard]] const std::vector<AirDelivery>& queue(RadioIndex radio) const {
    return stations_[radio].queue;
  }
  /// Takes the chosen packets out of a radio's queue.
  std::vector<AirPacket> withdraw(RadioIndex radio,
                                  const std::function<bool(const AirDelivery&)>& is_chosen);
  [[nodiscard]] RandomStream& draws(RadioIndex radio) { return stations_[radio].draws; }
  [[nodiscard]] RandomStream draws(RadioIndex radio) const { return stations_[radio].draws; }

  void serialize(auto& archive) { archive(medium, agenda, contenders_, stations_); }

  Medium medium;
  RadioAgenda agenda;

 private:
  struct Frame {
    enum class Kind : std::uint8_t { kRts, kCts, kData, kAck };

    Kind kind = Kind::kData;
    RadioIndex to = kEveryRadio;
    Time reserves{};  // The air, from its end on.

    void serialize(auto& archive) { archive(kind, to, reserves); }
  };

  /// The part of a station that every frame nearby touches.
  struct Contender {
    Time count_from{};  // Idle slots count from here.
    Time reserved_until{};
    Time turn = kNever;
    std::uint32_t slots = 0;
    bool wants_turn = false;

    void serialize(auto& archive) { archive(count_from, reserved_until, turn, slots, wants_turn); }
  };

  struct Station {
    std::vector<AirDelivery> queue;
    RandomStream draws;
    Frame frame;            // In the air, or the answer that is due.
    Time timeout = kNever;  // While it waits for a CTS or an ACK.
    std::uint32_t window = 0;
    std::uint32_t failures = 0;
    std::uint32_t failures_after_cts = 0;
    bool has_cts = false;

    void serialize(auto& archive) {
      archive(queue, draws, frame, timeout, window, failures, failures_after_cts, has_cts);
    }
  };

  [[nodiscard]] Time air_time(std::uint32_t bytes, BitRate rate) const;
  [[nodiscard]] Time air_time(const AirDelivery& delivery) const;
  [[nodiscard]] Frame data_frame(const AirDelivery& delivery) const;
  void plan_turn(RadioIndex radio, Time now);
  void take_turn(RadioIndex radio, Time now);
  void transmit(RadioIndex radio, Time now);
  void freeze(Contender& contender, Time now) const;
  void end_frame(RadioIndex sender, Time now, LinkUser& user);
  void receive(RadioIndex radio, RadioIndex sender, Time now, LinkUser& user);
  void answer(RadioIndex radio, Frame frame, Time now);
  void time_out(RadioIndex radio, Time now, LinkUser& user);
  void finish(RadioIndex radio, Time now);
  void back_off(RadioIndex radio, Time now);

  RadioSettings settings_;
  Time difs_;
  Time reply_time_;  // Of a CTS or an ACK, with the gap before it.
  std::vector<Contender> contenders_;
  std::vector<Station> stations_;
};

}  // namespace fedsim
