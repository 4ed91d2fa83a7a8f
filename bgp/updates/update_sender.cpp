#include "bgp/updates/update_sender.hpp"

#include <algorithm>
#include <utility>

#include "bgp/sessions/session_draws.hpp"

namespace fedsim {

void UpdateSender::note(std::uint32_t neighbor, Prefix prefix, LastAdvert heard) {
  const NeighborPrefix route{neighbor, prefix};
  const BgpSession& session = sessions_[neighbor];
  if (session.has_held_updates) {
    if (const auto held = held_.find(route); held != held_.end()) {
      heard = {held->second.advert, heard.is_asked_again || held->second.is_asked_again};
      held_.erase(held);
    }
  }
  notes_.push_back({route, std::move(heard)});
}

void UpdateSender::note_table(const RouterSetup& setup, std::uint32_t neighbor, bool has_heard_it) {
  const std::uint32_t group = setup.group_place(neighbor);
  const auto is_advertised = [group](const RibEntry& entry) {
    return group < entry.adverts.size() && entry.adverts[group].attributes;
  };
  for (const Prefix prefix : rib_.prefixes(is_advertised)) {
    const Advert heard =
        has_heard_it ? rib_.find(prefix)->advert_for(group, setup.neighbor(neighbor)) : Advert{};
    note(neighbor, prefix, {heard, has_heard_it});
  }
}

void UpdateSender::release(std::uint32_t neighbor) {
  auto held = held_.lower_bound({neighbor, {}});
  while (held != held_.end() && held->first.neighbor == neighbor) {
    notes_.push_back({held->first, std::move(held->second)});
    held = held_.erase(held);
  }
  sessions_[neighbor].has_held_updates = false;
  sessions_.rearm(neighbor);
}

void UpdateSender::send(const RouterSetup& setup) {
  // A timer that runs out at this very moment must not start again with updates still waiting.
  const std::size_t noted = notes_.size();  // Releasing adds more.
  for (std::size_t place = 0; place < noted; ++place) {
    const std::uint32_t neighbor = notes_[place].route.neighbor;
    if (sessions_[neighbor].has_held_updates && sessions_[neighbor].mrai_end <= context_.now) {
      release(neighbor);
    }
  }
  const std::span<Note> notes(notes_.data(), notes_.size());
  if (!std::ranges::is_sorted(notes, {}, &Note::route)) {
    std::ranges::stable_sort(notes, {}, &Note::route);
  }
  for (auto first = notes.begin(); first != notes.end();) {
    const std::uint32_t neighbor = first->route.neighbor;
    const auto end = std::find_if(first, notes.end(), [neighbor](const Note& other) {
      return other.route.neighbor != neighbor;
    });
    if (sessions_[neighbor].is_established()) {
      serve(setup, {first, end});
    }
    first = end;
  }
  notes_.clear();
}

void UpdateSender::serve(const RouterSetup& setup, std::span<const Note> notes) {
  const std::uint32_t neighbor = notes.front().route.neighbor;
  const NeighborConfig& config = setup.neighbor(neighbor);
  BgpSession& session = sessions_[neighbor];
  const bool is_idle = session.mrai_end <= context_.now;
  bool starts_timer = false;
  for (auto next = notes.begin(); next != notes.end();) {
    const NeighborPrefix route = next->route;
    LastAdvert heard = next->heard;
    for (; next != notes.end() && next->route == route; ++next) {
      heard.is_asked_again |= next->heard.is_asked_again;
    }
    const RibEntry* const entry = rib_.find(route.prefix);
    const Advert advert =
        entry != nullptr ? entry->advert_for(setup.group_place(neighbor), config) : Advert{};
    if (advert == heard.advert && !(heard.is_asked_again && advert.attributes)) {
      continue;
    }
    const bool is_paced = advert.attributes || setup.config().delays_withdrawals;
    if (is_paced && !is_idle) {
      held_.emplace(route, std::move(heard));
    } else {
      packer_.add(route.prefix, advert);
      starts_timer |= is_paced;
    }
  }
  packer_.send(neighbor, session.has_long_as, context_.output.requests);
  if (starts_timer && config.settings->mrai > Time{}) {
    const double draw = draw_for_session(setup.seed(), setup.node(), neighbor, SessionDraw::kMrai,
                                         session.mrai_draws++);
    session.mrai_end = context_.now + with_timer_jitter(config.settings->mrai, draw);
  }
  if (!is_idle) {
    const auto held = held_.lower_bound({neighbor, {}});
    session.has_held_updates = held != held_.end() && held->first.neighbor == neighbor;
    sessions_.rearm(neighbor);
  }
}

}  // namespace fedsim
