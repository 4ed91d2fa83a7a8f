#pragma once

#include <vector>

#include "domain_sim/events/event.hpp"
#include "domain_sim/tcp/segment.hpp"

namespace fedsim {

/// Real packets on their way from one domain to another, in the order in which they left.
struct Mail {
  std::vector<Event> packets;     // Their place is a gate.
  std::vector<Segment> segments;  // The headers of those that are TCP.

  void clear() {
    packets.clear();
    segments.clear();
  }

  void serialize(auto& archive) {
    archive.flat(packets);
    archive.flat(segments);
  }
};

}  // namespace fedsim
