#pragma once

#include <cstdint>
#include <tuple>
#include <vector>

#include "domain_sim/kernel/events/event.hpp"

namespace fedsim {

/// The total order of events: by time, kind and place. Links, flows and laid-out steps are numbered
/// in the order of their global ids in every slice, so it does not depend on the partition. Two
/// packets never reach one step at one time, so a slot number never decides.
///
/// Steps that are compiled during the run have no such numbers. Where there are any, packets go by
/// the arc on which they come, which never brings two at one time.
struct EventOrder {
  /// Before it, each arc has two steps. Zero if nothing is compiled.
  std::uint32_t first_compiled_step = 0;
  /// By compiled step, the position in the slice of the arc that leads there.
  std::vector<std::uint32_t> arcs_in;

  [[gnu::always_inline]] bool operator()(const Event& a, const Event& b) const {
    if (a.time != b.time) [[likely]] {
      return a.time < b.time;
    }
    return rank(a) < rank(b);
  }

  void serialize(auto& archive) { archive(first_compiled_step, arcs_in); }

 private:
  [[nodiscard]] std::tuple<std::uint64_t, std::uint64_t> rank(const Event& event) const {
    EventKind kind = event.kind;
    std::uint32_t place = event.place;
    if ((event.flags & Event::kUnsent) != 0) {
      kind = EventKind::kSend;
    } else if (first_compiled_step > 0 && event.is_packet()) {
      kind = EventKind::kSession;
      place = place < first_compiled_step ? place / 2 : arcs_in[place - first_compiled_step];
    }
    return {static_cast<std::uint64_t>(kind) << 32 | place, event.data};
  }
};

}  // namespace fedsim
