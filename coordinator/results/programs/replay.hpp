#pragma once

#include <iosfwd>
#include <vector>

#include "domain_sim/addons/live/base/live_news.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// What the programs of a run have sent.
struct Recording {
  std::vector<RecordedTransfer> transfers;
  std::vector<RecordedBurst> bursts;
};

/// Writes the TCP transfers as a flow trace, and the scenario with flows in its programs' place.
void write_replay(const Scenario& scenario, Recording recording, std::ostream& trace,
                  std::ostream& replay);

}  // namespace fedsim
