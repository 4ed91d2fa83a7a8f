#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scenarios/routing/plan/failure_schedule.hpp"

namespace fedsim {

/// A link that carries link-state news while it works.
struct Adjacency {
  std::uint32_t link = 0;
  std::vector<TimeSpan> unconfigured;  // When either end does not want it; in any order.
};

/// A router says something new about itself, in place of all that it said before.
struct FloodedNews {
  Time at{};
  NodeId origin{};
};

struct HeardAnnouncement {
  Time at{};
  std::uint32_t announcement = 0;
};

/// A router installs a new table, or goes off. Each of its lives begins with the database of time
/// zero, to which the news of each step is added.
struct TableStep {
  Time at{};
  bool goes_off = false;
  std::span<const HeardAnnouncement> news;
};

/// Works out when each announcement reaches each router, and when the routers act on them.
class Flooding {
 public:
  /// The announcements of one origin stand together, in order of time, and all are after time zero.
  /// Throws InputError if they are heard too often to keep.
  Flooding(const Scenario& scenario, const FailureSchedule& schedule,
           std::span<const Adjacency> adjacencies, std::span<const FloodedNews> announcements);

  /// In order of time. A router that is on at time zero has a step then.
  [[nodiscard]] std::vector<TableStep> steps(NodeId router) const;

 private:
  /// One direction of an adjacency, for as long as it stays up.
  struct Channel {
    TimeSpan open;  // Longer than `transit`.
    Time transit{};
    std::uint32_t to_life = 0;
    std::uint32_t later_ones = 0;  // Of the same link, which follow. Only its first tells them.
  };
  /// A router forgets when it goes off, so news travels between lives and not between routers.
  struct Life {
    std::vector<Channel> channels;
    std::vector<HeardAnnouncement> heard;
    Time first_synchronised = kNever;
  };

  [[nodiscard]] std::uint32_t life_at(NodeId router, Time at) const;
  void connect(const Adjacency& adjacency);
  /// Offers news that a life holds for a span to the lives that it reaches.
  static void pass_on(const Life& life, TimeSpan held, const auto& offer);
  void spread(std::span<const FloodedNews> announcements);

  const Scenario& scenario_;
  const FailureSchedule& schedule_;
  std::vector<std::uint32_t> first_lives_;  // By router.
  std::vector<Life> lives_;
};

}  // namespace fedsim
