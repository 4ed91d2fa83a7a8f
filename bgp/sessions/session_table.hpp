#pragma once

#include <cstdint>
#include <vector>

#include "common/net/ipv4.hpp"
#include "common/units/time.hpp"

namespace fedsim {

/// One end of a session. There may be millions, so it is small.
struct BgpSession {
  /// Those of RFC 4271. An idle end listens too, so it stands for Active as well.
  enum class State : std::uint8_t { kIdle, kConnect, kOpenSent, kOpenConfirm, kEstablished };

  /// When to connect, to connect again, or to give up on a silent neighbour, by state.
  Time expiry = kNever;
  /// When a keepalive is due. While the session rests it falls behind, and keeps the phase.
  Time next_keepalive = kNever;
  Time mrai_end{};
  Address peer_id{};
  std::uint32_t prefixes = 0;  // Those that passed inbound policy.
  // The draws made so far, counted by use so that no use shifts another's.
  std::uint32_t mrai_draws = 0;
  std::uint32_t work_draws = 0;
  std::uint32_t connect_draws = 0;
  std::uint16_t hold_s = 0;
  State state = State::kIdle;
  bool needs_keepalives = false;
  bool has_held_updates = false;
  bool has_long_as = false;
  bool can_refresh = false;
  bool has_overflowed = false;  // It sent too many prefixes, and stays down until cleared.

  [[nodiscard]] bool is_established() const { return state == State::kEstablished; }
  [[nodiscard]] bool rests() const { return is_established() && !needs_keepalives; }
  /// The first of its timers that run.
  [[nodiscard]] Time due() const;

  void serialize(auto& archive) {
    archive(expiry, next_keepalive, mrai_end, peer_id, prefixes, mrai_draws, work_draws,
            connect_draws, hold_s, state, needs_keepalives, has_held_updates, has_long_as,
            can_refresh, has_overflowed);
  }
};

/// A router's sessions, with a heap of those that have a timer running.
class SessionTable {
 public:
  SessionTable() = default;
  explicit SessionTable(std::size_t count) : sessions_(count), heap_places_(count, kNotInHeap) {}

  [[nodiscard]] std::size_t size() const { return sessions_.size(); }
  [[nodiscard]] BgpSession& operator[](std::uint32_t neighbor) { return sessions_[neighbor]; }
  [[nodiscard]] const BgpSession& operator[](std::uint32_t neighbor) const {
    return sessions_[neighbor];
  }

  /// Must follow any change to the session's timers.
  void rearm(std::uint32_t neighbor);
  [[nodiscard]] Time deadline() const { return heap_.empty() ? kNever : heap_.front().due; }
  /// The neighbour that the deadline is for; of several, the first.
  [[nodiscard]] std::uint32_t first_due() const { return heap_.front().neighbor; }

  void save(auto& archive) const { archive(sessions_); }
  void load(auto& archive) {
    archive(sessions_);
    heap_.clear();
    heap_places_.assign(sessions_.size(), kNotInHeap);
    for (std::uint32_t neighbor = 0; neighbor < sessions_.size(); ++neighbor) {
      rearm(neighbor);
    }
  }

 private:
  static constexpr std::uint32_t kNotInHeap = ~0U;

  struct Timer {
    Time due{};
    std::uint32_t neighbor = 0;

    [[nodiscard]] bool precedes(const Timer& other) const {
      return due != other.due ? due < other.due : neighbor < other.neighbor;
    }
  };

  /// Puts the timer where it belongs, starting from a free place.
  void sift(std::size_t place, Timer timer);
  void put(std::size_t place, Timer timer);

  std::vector<BgpSession> sessions_;
  std::vector<std::uint32_t> heap_places_;
  std::vector<Timer> heap_;
};

}  // namespace fedsim
