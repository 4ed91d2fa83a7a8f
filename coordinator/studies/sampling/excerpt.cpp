#include "coordinator/studies/sampling/excerpt.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "common/random/random_stream.hpp"
#include "coordinator/partition/radio_domains.hpp"
#include "scenarios/radio/areas.hpp"
#include "scenarios/radio/track.hpp"

namespace fedsim {
namespace {

/// Connections that all open at once would back off in step, so they take this part of the warm-up.
constexpr int kStaggerDivisor = 4;

/// Returns whether any transfer is left.
bool cut_trace(Traffic& traffic, const RunSpan& window) {
  auto profile = std::make_shared<FlowProfile>(*traffic.profile);
  for (TracedTransfer& transfer : profile->trace) {
    transfer.start += traffic.start - window.start;
  }
  std::erase_if(profile->trace, [&](const TracedTransfer& transfer) {
    return transfer.start < Time{} || transfer.start >= window.length();
  });
  traffic.start = window.start;
  traffic.profile = std::move(profile);
  return !traffic.profile->trace.empty();
}

/// Has a flow that started before the window go on in it. Returns whether it has anything to send.
bool rejoin_flow(Traffic& traffic, Time life, const RunSpan& window, Time stagger) {
  const FlowProfile& profile = *traffic.profile;
  if (!profile.trace.empty()) {
    return cut_trace(traffic, window);
  }
  const Time age = window.start - traffic.start;
  if (is_sized_transfer(traffic) && traffic.start + life < traffic.stop) {
    if (age >= life) {
      return false;
    }
    const double share_left = 1 - to_seconds(age) / to_seconds(life);
    traffic.bytes = 1 + static_cast<std::uint64_t>(share_left * static_cast<double>(traffic.bytes));
  }
  traffic.start = window.start;
  if (profile.type == FlowType::kTcp) {
    traffic.start += stagger;
  } else if (profile.type == FlowType::kUdp && profile.arrivals == Arrivals::kConstant) {
    // Which steady flow loses at a full queue depends on how their packets line up.
    traffic.start += (traffic.interval - age % traffic.interval) % traffic.interval;
  }
  return true;
}

/// The same movement, seen from a later time.
std::shared_ptr<const RadioSpec> radios_from(const RadioSpec& whole, Time origin) {
  auto radio = std::make_shared<RadioSpec>(whole);
  for (RadioNode& node : radio->nodes) {
    node.start = Track(node).at(origin);
    const auto next = std::ranges::upper_bound(node.moves, origin, {}, &Move::at);
    node.moves.erase(node.moves.begin(), next == node.moves.begin() ? next : next - 1);
    for (Move& move : node.moves) {
      move.at = std::max(Time{}, move.at - origin);
    }
  }
  return radio;
}

}  // namespace

Partition partition_of_excerpt(const Scenario& whole, const Excerpt& excerpt, Partition partition) {
  if (const std::vector<DomainId> areas = domains_of_areas(whole, partition); !areas.empty()) {
    const RadioSpec& radio = *excerpt.scenario.radio;
    for (const RadioNode& node : radio.nodes) {
      partition.domain_of_node[index(node.node)] = areas[area_at(radio, node.start)];
    }
  }
  return partition;
}

Excerpt make_excerpt(const Scenario& whole, const SamplePlan& plan, std::size_t stretch) {
  const RunSpan window{plan.stretches[stretch].warm_up_start, plan.stretches[stretch].measured.end};
  Excerpt excerpt{whole, whole.routing ? Time{} : window.start};
  Scenario& part = excerpt.scenario;
  part.duration = window.end - excerpt.origin;
  if (whole.radio) {
    part.radio = radios_from(*whole.radio, excerpt.origin);
  }
  part.series = plan.period;
  // Sources start their random streams again, and stretches must not share their luck.
  part.seed = scramble(whole.seed) + stretch;
  part.start_jitter = {};
  for (std::size_t flow = 0; flow < part.flows.size(); ++flow) {
    Traffic& traffic = part.flows[flow].traffic;
    traffic = whole.traffic_of(id_at<FlowId>(flow));
    const Time stagger{RandomStream(part.seed, flow, Purpose::kStartJitter)
                           .below(plan.period.count() / kStaggerDivisor)};
    const bool goes_on = traffic.start >= window.start ||
                         rejoin_flow(traffic, plan.lives[flow].length(), window, stagger);
    traffic.stop = std::min(traffic.stop, window.end);
    if (!goes_on || traffic.start >= traffic.stop) {
      traffic.start = traffic.stop = window.end;
    }
    traffic.start -= excerpt.origin;
    traffic.stop -= excerpt.origin;
  }
  return excerpt;
}

}  // namespace fedsim
