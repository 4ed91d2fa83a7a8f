#include "domain_sim/borders/conservative/peer_exchange.hpp"

#include <algorithm>

#include "common/wire/codec_body.hpp"

namespace fedsim {

PeerExchange::PeerExchange(const Advance& plan, Timetable& timetable, PostOffice& post)
    : plan_(plan),
      timetable_(timetable),
      post_(post),
      peer_of_lane_(timetable.lanes() - timetable.own_lanes()),
      survey_(plan.peers.size(), plan.diameter) {
  for (const std::uint32_t worker : plan.peers) {
    peers_.push_back({worker});
  }
  for (std::uint32_t lane = 0; lane < timetable.own_lanes(); ++lane) {
    for (const Timetable::Exit& exit : timetable.exits(lane)) {
      if (exit.lane < timetable.own_lanes()) {
        continue;
      }
      const auto place = static_cast<std::uint32_t>(
          std::ranges::lower_bound(plan.peers, post.worker_of(exit.to)) - plan.peers.begin());
      peer_of_lane_[exit.lane - timetable.own_lanes()] = place;
      if (auto& told = peers_.at(place).told; told.empty() || told.back().first != exit.from) {
        told.emplace_back(exit.from, -kMaxTime);
      }
    }
  }
}

void PeerExchange::send(const Timetable::Exit& exit, WindowNote note) {
  Peer& peer = peers_[peer_of_lane_[exit.lane - timetable_.own_lanes()]];
  const std::scoped_lock lock(lock_);
  peer.letters_sent += note.letter.mail.empty() ? 0 : 1;
  peer.notes.push_back(std::move(note));
}

void PeerExchange::listen() {
  while (post_.has(PostKind::kWindow)) {
    const Received post = post_.next_post(PostKind::kWindow);
    take(label_of(post.bytes()).from, decode<PeerMessage>(content_of(post.bytes())));
  }
}

void PeerExchange::take(std::uint32_t worker, PeerMessage&& message) {
  // A peer may have gone on promising after this worker knew that the last advance was over.
  if (message.advance != plan_.number) {
    return;
  }
  const auto place = std::ranges::lower_bound(plan_.peers, worker) - plan_.peers.begin();
  Peer& peer = peers_.at(place);
  for (auto& [from, chain, letter] : message.notes) {
    const Timetable::Exit& exit = timetable_.exit_between(letter.from, letter.to);
    survey_.count_mail(letter.mail.earliest);
    peer.letters_read += letter.mail.empty() ? 0 : 1;
    timetable_.post(exit, from, chain, letter.mail.empty() ? nullptr : &letter.mail);
  }
  for (const auto& [part, time] : message.quiet_until) {
    timetable_.raise_quiet(timetable_.lane_of(part), time);
  }
  peer.unprovoked_until = message.unprovoked_until;
  peer.letters_it_has_read = message.letters_read;
  for (const SurveyAnswer& answer : message.survey_steps) {
    survey_.hear(place, answer);
  }
}

void PeerExchange::add_first_actions(std::vector<Time>& first_actions) const {
  const std::scoped_lock lock(lock_);
  for (std::uint32_t lane = timetable_.own_lanes(); lane < timetable_.lanes(); ++lane) {
    const Peer& peer = peers_[peer_of_lane_[lane - timetable_.own_lanes()]];
    const bool is_provoked = peer.letters_it_has_read != peer.letters_sent;
    first_actions.push_back(
        std::max(timetable_.quiet_until(lane), is_provoked ? -kMaxTime : peer.unprovoked_until));
  }
}

// By peer, the earliest that its mail can arrive.
std::vector<Time> PeerExchange::first_arrivals(std::span<const Time> first_actions) const {
  std::vector<Time> arrivals(peers_.size(), kNever);
  for (std::size_t at = 0; at < peer_of_lane_.size(); ++at) {
    Time& arrival = arrivals[peer_of_lane_[at]];
    for (const auto& exit :
         timetable_.exits(timetable_.own_lanes() + static_cast<std::uint32_t>(at))) {
      arrival = std::min(arrival, first_actions[at] + exit.delay);
    }
  }
  return arrivals;
}

// Around a cycle of three idle workers or more, promises creep on by a lookahead at a time. A
// survey ends that, but costs messages, so the wait for the next doubles whenever one has gained
// nothing.
bool PeerExchange::wants_survey(State state, bool has_crept) {
  idle_exchanges_ = state.has_worked ? 0 : idle_exchanges_ + (has_crept ? 1 : 0);
  return state.wants_halt || least_quiet_ >= timetable_.stop() || survey_.has_peer_begun() ||
         idle_exchanges_ > 2 + patience_;
}

void PeerExchange::learn(const SurveyAnswer& answer) {
  constexpr std::uint32_t kMostPatience = 256;
  patience_ = answer.next > least_quiet_ ? 0 : std::min(2 * patience_ + 1, kMostPatience);
  idle_exchanges_ = 0;
  must_halt_ = answer.has_any_halted;
  if (answer.next >= timetable_.stop() || answer.have_all_halted) {
    outcome_ = answer.next;
  }
  for (std::uint32_t lane = 0; lane < timetable_.lanes(); ++lane) {
    timetable_.raise_quiet(lane, answer.next);
  }
}

// All that is promised is read before the notes are taken, as a window sends those first.
bool PeerExchange::speak(State state) {
  Time own_next = kNever;
  Time least_quiet = kNever;
  std::vector<Time> first_actions;
  while (!timetable_.read_at_once([&] {
    own_next = least_quiet = kNever;
    for (std::uint32_t lane = 0; lane < timetable_.own_lanes(); ++lane) {
      own_next = std::min(own_next, timetable_.next_time(lane));
      least_quiet = std::min(least_quiet, timetable_.quiet_until(lane));
    }
    first_actions.clear();
    add_first_actions(first_actions);
  })) {
  }
  const bool has_crept = least_quiet > std::exchange(least_quiet_, least_quiet);
  bool has_learned = false;
  for (bool may_begin = wants_survey(state, has_crept); !outcome_;
       may_begin = wants_survey(state, false)) {
    if (!survey_.is_running() && may_begin) {
      survey_.begin({own_next, state.wants_halt, state.has_halted});
    }
    const std::optional<SurveyAnswer> answer = survey_.go_on();
    if (!answer) {
      break;
    }
    learn(*answer);
    has_learned = true;
  }

  const std::vector<SurveyAnswer> steps = survey_.take_unsent();
  const std::vector<Time> arrivals = first_arrivals(first_actions);
  const auto nearest = std::ranges::min_element(arrivals);
  for (std::size_t at = 0; at < peers_.size(); ++at) {
    Peer& peer = peers_[at];
    Time provoked = *nearest;
    if (nearest == arrivals.begin() + static_cast<std::ptrdiff_t>(at)) {
      provoked = kNever;
      for (std::size_t other = 0; other < arrivals.size(); ++other) {
        provoked = other == at ? provoked : std::min(provoked, arrivals[other]);
      }
    }
    PeerMessage message{.advance = plan_.number,
                        .unprovoked_until = std::min({own_next, provoked, timetable_.stop()}),
                        .letters_read = peer.letters_read,
                        .survey_steps = steps};
    for (auto& [part, told] : peer.told) {
      if (const Time quiet = timetable_.quiet_until(timetable_.lane_of(part)); quiet > told) {
        message.quiet_until.emplace_back(part, told = quiet);
      }
    }
    {
      const std::scoped_lock lock(lock_);
      message.notes.swap(peer.notes);
    }
    const std::pair unprovoked(message.unprovoked_until, message.letters_read);
    const bool is_news = std::exchange(peer.told_unprovoked, unprovoked) != unprovoked;
    if ((is_news && !peer.told.empty()) || !message.notes.empty() || !steps.empty() ||
        !message.quiet_until.empty()) {
      post_.send(peer.worker, PostKind::kWindow, encode(message));
    }
  }
  return has_learned;
}

template std::string encode(const PeerMessage&);
template PeerMessage decode(std::string_view);

}  // namespace fedsim
