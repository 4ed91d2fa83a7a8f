#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "domain_sim/kernel/events/event.hpp"

namespace fedsim {

/// An event as three machine words, for the packet path. The compiler keeps these in registers. It
/// would copy an Event through the stack, where a wide read after narrow writes stalls the core for
/// longer than a whole hop takes.
class Traveller {
 public:
  [[gnu::always_inline]] Traveller(const Event& event)  // NOLINT(google-explicit-constructor)
      : time(event.time),
        data(event.data),
        rest_(event.place | std::uint64_t{event.bytes} << kBytesShift |
              static_cast<std::uint64_t>(event.kind) << kKindShift |
              std::uint64_t{event.flags} << kFlagsShift) {}

  /// For an event that lies in memory, and was not written just now.
  [[nodiscard, gnu::always_inline]] static Traveller load(const Event& event) {
    std::uint64_t rest = 0;
    std::memcpy(&rest, reinterpret_cast<const char*>(&event) + offsetof(Event, place), sizeof rest);
    return {event.time, event.data, rest};
  }
  [[gnu::always_inline]] void store(Event& event) const {
    event.time = time;
    event.data = data;
    const std::uint64_t rest = rest_;
    std::memcpy(reinterpret_cast<char*>(&event) + offsetof(Event, place), &rest, sizeof rest);
  }
  [[nodiscard, gnu::always_inline]] Event event() const {
    Event copy;
    store(copy);
    return copy;
  }

  [[nodiscard]] std::uint32_t place() const { return static_cast<std::uint32_t>(rest_); }
  [[nodiscard]] std::uint16_t bytes() const {
    return static_cast<std::uint16_t>(rest_ >> kBytesShift);
  }
  [[nodiscard]] EventKind kind() const {
    return static_cast<EventKind>(static_cast<std::uint8_t>(rest_ >> kKindShift));
  }

  [[nodiscard]] std::uint8_t flags() const {
    return static_cast<std::uint8_t>(rest_ >> kFlagsShift);
  }

  void step_on() { ++rest_; }
  void move_to(std::uint32_t place) { rest_ = rest_ >> kBytesShift << kBytesShift | place; }
  void set_flags(std::uint8_t flags) { rest_ |= std::uint64_t{flags} << kFlagsShift; }
  void clear_flags(std::uint8_t flags) { rest_ &= ~(std::uint64_t{flags} << kFlagsShift); }

  Time time;
  std::uint64_t data;

 private:
  Traveller(Time at, std::uint64_t its_data, std::uint64_t rest)
      : time(at), data(its_data), rest_(rest) {}

  static constexpr int kBytesShift = 8 * (offsetof(Event, bytes) - offsetof(Event, place));
  static constexpr int kKindShift = 8 * (offsetof(Event, kind) - offsetof(Event, place));
  static constexpr int kFlagsShift = 8 * (offsetof(Event, flags) - offsetof(Event, place));

  std::uint64_t rest_;
};

}  // namespace fedsim
