#include "scenarios/routing/plan/flooding.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <string>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/errors/interrupt.hpp"

namespace fedsim {
namespace {

void check_hearing_total(std::size_t hearings) {
  constexpr std::size_t kMaxHearings = 50'000'000;
  if (hearings > kMaxHearings) {
    throw InputError("the events make routers hear more than " + std::to_string(kMaxHearings) +
                     " link-state announcements in all; use fewer events");
  }
}

}  // namespace

Flooding::Flooding(const Scenario& scenario, const FailureSchedule& schedule,
                   std::span<const Adjacency> adjacencies,
                   std::span<const FloodedNews> announcements)
    : scenario_(scenario), schedule_(schedule) {
  std::size_t life_count = 0;
  for (std::uint32_t router = 0; router < scenario.nodes.size(); ++router) {
    first_lives_.push_back(static_cast<std::uint32_t>(life_count));
    life_count += schedule.lives(NodeId{router}).size();
  }
  lives_.resize(life_count);
  for (const Adjacency& adjacency : adjacencies) {
    connect(adjacency);
  }
  spread(announcements);
  for (Life& life : lives_) {
    std::ranges::stable_sort(life.heard, {}, &HeardAnnouncement::at);
  }
}

std::uint32_t Flooding::life_at(NodeId router, Time at) const {
  const std::span<const TimeSpan> lives = schedule_.lives(router);
  return first_lives_[index(router)] +
         static_cast<std::uint32_t>(lives.size() - spans_from(lives, at).size());
}

void Flooding::connect(const Adjacency& adjacency) {
  const LinkStateTimers& timers = scenario_.routing->timers;
  const LinkSpec& link = scenario_.links[adjacency.link];
  std::vector<TimeSpan> closed = adjacency.unconfigured;
  if (const auto out = schedule_.outages().find(adjacency.link); out != schedule_.outages().end()) {
    for (const Outage& outage : out->second) {
      closed.push_back({outage.start, outage.end + timers.detection});
    }
  }
  const Time transit = timers.flooding + link.properties.delay;
  TimeSpans opens = gaps_between(united(std::move(closed)));
  std::erase_if(opens, [&](const TimeSpan& open) { return open.start + transit >= open.end; });
  for (const auto& [tail, head] : {std::pair(link.a, link.b), std::pair(link.b, link.a)}) {
    const Life* last_life = nullptr;
    std::size_t first = 0;
    for (const TimeSpan& open : opens) {
      Life& from = lives_[life_at(tail, open.start)];
      if (std::exchange(last_life, &from) != &from) {
        first = from.channels.size();
      } else {
        ++from.channels[first].later_ones;
      }
      const std::uint32_t to = life_at(head, open.start);
      from.channels.push_back({open, transit, to});
      lives_[to].first_synchronised = std::min(lives_[to].first_synchronised, open.start + transit);
    }
  }
}

// News that is older than a channel goes over when the databases synchronise.
void Flooding::pass_on(const Life& life, TimeSpan held, const auto& offer) {
  for (auto first = life.channels.begin(); first != life.channels.end();) {
    const auto end = first + first->later_ones + 1;
    auto channel = std::partition_point(first, end, [&held](const Channel& each) {
      return each.open.end <= held.start + each.transit;
    });
    for (; channel != end && channel->open.start < held.end; ++channel) {
      offer(std::max(held.start, channel->open.start) + channel->transit, channel->to_life);
    }
    first = end;
  }
}

// An origin's announcements go newest first, and share their labels. So each spreads only where it
// is ahead of all that replace it.
void Flooding::spread(std::span<const FloodedNews> announcements) {
  using Label = std::pair<Time, std::uint32_t>;
  std::priority_queue<Label, std::vector<Label>, std::greater<>> waiting;
  std::vector<Time> earliest(lives_.size(), kNever);
  std::vector<Time> replaced_at(lives_.size(), kNever);
  std::vector<std::uint32_t> labelled;
  const auto offer = [&](Time at, std::uint32_t life) {
    if (at < earliest[life]) {
      if (std::exchange(earliest[life], at) == kNever) {
        labelled.push_back(life);
      }
      waiting.emplace(at, life);
    }
  };
  std::size_t hearings = 0;
  for (auto place = static_cast<std::uint32_t>(announcements.size()); place-- > 0;) {
    check_interrupt();
    const auto [made_at, origin] = announcements[place];
    offer(made_at, life_at(origin, made_at));
    while (!waiting.empty()) {
      const auto [at, life] = waiting.top();
      waiting.pop();
      if (at == earliest[life]) {
        check_hearing_total(++hearings);
        lives_[life].heard.push_back({at, place});
        pass_on(lives_[life], {at, std::exchange(replaced_at[life], at)}, offer);
      }
    }
    if (place > 0 && announcements[place - 1].origin != origin) {
      for (const std::uint32_t life : std::exchange(labelled, {})) {
        earliest[life] = replaced_at[life] = kNever;
      }
    }
  }
}

std::vector<TableStep> Flooding::steps(NodeId router) const {
  const Time spf = scenario_.routing->timers.spf;
  std::vector<TableStep> steps;
  std::uint32_t place = first_lives_[index(router)];
  for (const TimeSpan& on : schedule_.lives(router)) {
    const Life& life = lives_[place++];
    std::span<const HeardAnnouncement> left = life.heard;
    Time due = on.start == Time{} ? Time{} : life.first_synchronised + spf;
    while (due < on.end) {
      const auto later = std::ranges::upper_bound(left, due, {}, &HeardAnnouncement::at);
      steps.push_back({.at = due, .news = {left.begin(), later}});
      left = {later, left.end()};
      due = left.empty() ? kNever : left.front().at + spf;
    }
    if (on.end < kNever) {
      steps.push_back({.at = on.end, .goes_off = true});
    }
  }
  return steps;
}

}  // namespace fedsim
