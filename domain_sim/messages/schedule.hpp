#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/ids.hpp"
#include "common/units/time.hpp"

namespace fedsim {

/// Nothing that one part does can reach another sooner than this.
struct Lookahead {
  DomainId from{};
  DomainId to{};
  Time delay{};
};

/// What a process must know to run its parts exactly. A part is a domain, or a region of a large
/// one, and has an engine of its own.
struct Schedule {
  /// Those of the process's own parts, always in both directions.
  std::vector<Lookahead> lookaheads;
  /// The shortest of the whole run. Every window is this times a power of two.
  Time grain = kMaxTime;
  /// By part. Empty if each is a whole domain.
  std::vector<DomainId> domain_of_part;
  /// If not, each window is as long as it may be, and neighbours take turns.
  bool is_for_many_cores = true;

  void serialize(auto& archive) {
    archive.flat(lookaheads);
    archive(grain, domain_of_part, is_for_many_cores);
  }
};

/// The longest chain of work that waits on other work, if each domain had a core.
struct WorkChain {
  double cpu_s = 0;
  std::uint64_t windows = 0;

  void raise_to(const WorkChain& other) {
    cpu_s = std::max(cpu_s, other.cpu_s);
    windows = std::max(windows, other.windows);
  }
  void serialize(auto& archive) { archive(cpu_s, windows); }
};

}  // namespace fedsim
