#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "domain_sim/borders/conservative/survey.hpp"
#include "domain_sim/borders/conservative/timetable.hpp"
#include "domain_sim/messages/messages.hpp"
#include "domain_sim/messages/post_office.hpp"

namespace fedsim {

/// What a worker tells a peer, whenever any of it is news.
struct PeerMessage {
  std::uint64_t advance = 0;
  std::vector<WindowNote> notes;
  std::vector<std::pair<DomainId, Time>> quiet_until;
  /// The sender does nothing before this, unless it gets more than so many of the peer's letters.
  /// So two idle workers skip to the next event in one exchange, however short their border.
  Time unprovoked_until{};
  std::uint64_t letters_read = 0;
  std::vector<SurveyAnswer> survey_steps;

  void serialize(auto& archive) {
    archive(advance, notes, quiet_until, unprovoked_until, letters_read, survey_steps);
  }
};

/// Joins a worker's timetable to those of its peers for one advance. It waits for no peer but those
/// whose parts it borders on. Surveys, which need them all, find when the advance is over.
///
/// Any thread may call `send`. The rest is for one at a time.
class PeerExchange {
 public:
  PeerExchange(const Advance& plan, Timetable& timetable, PostOffice& post);

  /// It leaves with the next exchange.
  void send(const Timetable::Exit& exit, WindowNote note);

  struct State {
    bool wants_halt = false;
    bool has_halted = false;  // And no window is running.
    bool has_worked = false;  // Since the last call.
  };
  /// Takes in what has come.
  void listen();
  /// Goes on with the survey, and tells each peer its news. Returns whether a survey has ended.
  bool speak(State state);

  /// For Timetable::leap, by lane of the peers.
  void add_first_actions(std::vector<Time>& first_actions) const;
  [[nodiscard]] std::span<const std::uint32_t> process_of_lanes() const { return peer_of_lane_; }

  [[nodiscard]] bool must_halt() const { return must_halt_; }
  /// Once the advance is over for all: the earliest event that any has left.
  [[nodiscard]] std::optional<Time> outcome() const { return outcome_; }

 private:
  struct Peer {
    std::uint32_t worker = 0;
    /// Own parts at its border, and how long it knows them to be quiet.
    std::vector<std::pair<DomainId, Time>> told;
    std::pair<Time, std::uint64_t> told_unprovoked{-kMaxTime, 0};
    std::uint64_t letters_read = 0;
    Time unprovoked_until = -kMaxTime;
    std::uint64_t letters_it_has_read = 0;
    // Under the lock.
    std::vector<WindowNote> notes;
    std::uint64_t letters_sent = 0;
  };

  void take(std::uint32_t worker, PeerMessage&& message);
  [[nodiscard]] bool wants_survey(State state, bool has_crept);
  void learn(const SurveyAnswer& answer);
  [[nodiscard]] std::vector<Time> first_arrivals(std::span<const Time> first_actions) const;

  const Advance& plan_;
  Timetable& timetable_;
  PostOffice& post_;
  std::vector<Peer> peers_;  // In order.
  std::vector<std::uint32_t> peer_of_lane_;
  mutable SpinLock lock_;

  Survey survey_;
  Time least_quiet_ = -kMaxTime;
  std::uint32_t idle_exchanges_ = 0;
  std::uint32_t patience_ = 0;
  bool must_halt_ = false;
  std::optional<Time> outcome_;
};

}  // namespace fedsim
