#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <vector>

#include "common/ids.hpp"
#include "common/units/bit_rate.hpp"
#include "common/units/time.hpp"

namespace fedsim {

/// A position in the list of radio nodes.
using RadioIndex = std::uint32_t;
inline constexpr RadioIndex kNoRadio = std::numeric_limits<RadioIndex>::max();

/// A place on the field, in metres.
struct Spot {
  double x = 0;
  double y = 0;

  friend bool operator==(const Spot&, const Spot&) = default;
};

/// From its time on, a node heads straight for a spot, and stops there.
struct Move {
  Time at{};
  Spot to;
  double speed = 0;  // Metres a second.

  friend bool operator==(const Move&, const Move&) = default;
};

struct RadioNode {
  NodeId node{};
  Spot start;
  std::vector<Move> moves;  // In order of time.

  friend bool operator==(const RadioNode&, const RadioNode&) = default;
  void serialize(auto& archive) {
    archive(node, start.x, start.y);
    archive.flat(moves);
  }
};

enum class Propagation : std::uint8_t { kTwoRay, kFreeSpace };
enum class RadioRouting : std::uint8_t { kAodv, kDirect };

/// What all radios have in common. The defaults are 802.11 DSSS with a WaveLAN's ranges.
struct RadioSettings {
  static constexpr std::uint32_t kNoRts = std::numeric_limits<std::uint32_t>::max();

  Propagation propagation = Propagation::kTwoRay;
  double range = 250;
  double sense_range = 550;
  double capture_db = 10;
  double frequency_mhz = 914;
  double antenna_height = 1.5;
  BitRate rate{2e6};
  BitRate basic_rate{1e6};  // Of RTS, CTS, ACK and broadcasts.
  Time slot = 20us;
  Time sifs = 10us;
  Time preamble = 192us;
  std::uint32_t min_window = 31;
  std::uint32_t max_window = 1023;
  std::uint32_t attempts = 7;
  std::uint32_t attempts_after_cts = 4;
  std::uint32_t rts_threshold = kNoRts;  // Longer packets go after RTS and CTS.
  std::uint32_t queue = 50;
  RadioRouting routing = RadioRouting::kAodv;
  Time hello = 1s;  // Zero for none.

  friend bool operator==(const RadioSettings&, const RadioSettings&) = default;
  void serialize(auto& archive) {
    archive(propagation, range, sense_range, capture_db, frequency_mhz, antenna_height, rate,
            basic_rate, slot, sifs, preamble, min_window, max_window, attempts, attempts_after_cts,
            rts_threshold, queue, routing, hello);
  }
};

/// The wireless part of a scenario.
struct RadioSpec {
  RadioSettings settings;
  Spot low;  // The corners of the field.
  Spot high;
  std::uint32_t columns = 1;  // Of areas.
  std::uint32_t rows = 1;
  double margin = 0;
  std::vector<RadioNode> nodes;  // In the order of their ids.
  /// The ends of the scenario's air links, and the position of the first among all links.
  std::vector<std::array<RadioIndex, 2>> air_links;
  std::uint32_t first_air_link = 0;

  [[nodiscard]] std::size_t air_link_of(ArcId air) const { return link_of(air) - first_air_link; }
  [[nodiscard]] RadioIndex tail(ArcId air) const {
    return air_links[air_link_of(air)][index(air) % 2];
  }
  [[nodiscard]] RadioIndex head(ArcId air) const { return tail(opposite(air)); }

  void serialize(auto& archive) {
    archive(settings, low.x, low.y, high.x, high.y, columns, rows, margin, nodes, first_air_link);
    archive.flat(air_links);
  }
};

}  // namespace fedsim
