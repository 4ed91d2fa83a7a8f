#include "coordinator/studies/sampling/sample_plan.hpp"
#include "scenarios/model/routing/router_config.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "coordinator/results/compare/error_measures.hpp"
#include "coordinator/runtime/modes/federated/interval_control.hpp"
#include "coordinator/studies/sampling/load_phases.hpp"
#include "scenarios/model/routing/routing_spec.hpp"
#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

/// A sample that takes more of the time with traffic is replaced by the whole run.
constexpr double kLargestSampledShare = 0.6;
constexpr std::int64_t kMostProfileBins = 200;
constexpr std::size_t kGroupsAtOnce = GroupLoads().size() / 2;
/// However long the run, a stretch needs no more warm-ups or intervals than this.
constexpr std::int64_t kMostStretchPeriods = 60;
/// The queue of a link with this mean load may well fill.
constexpr double kQueueingUtilization = 0.5;
/// Below this, too few packets are dropped for a session to lose all of a hold time's tries.
constexpr double kStarvingUtilization = 1.1;
constexpr double kUdpTripsToSettle = 5;
constexpr double kTcpTripsToSettle = 10;
/// A packet's way between radios costs about as much as this many hops on wires.
constexpr double kHopsPerAirLink = 300;
/// AODV's rings, and a search of the whole field.
constexpr Time kRouteSearchToSettle = 5s;

/// How long a flow that starts cold takes to behave as if it had long been on.
double seconds_to_settle(const Scenario& scenario, const Routes& routes, const PredictedLoad& load,
                         FlowId flow) {
  double delay_s = 0;
  double wait_s = 0;
  for (const ArcId arc : routes.round_trip(flow)) {
    delay_s += to_seconds(scenario.properties(arc).delay);
    if (load.utilization[index(arc)] >= kQueueingUtilization) {
      wait_s = std::max(wait_s, to_seconds(longest_wait(scenario.properties(arc))));
    }
  }
  const Traffic& traffic = scenario.flows[index(flow)].traffic;
  if (!traffic.uses_tcp()) {
    return kUdpTripsToSettle * (delay_s + wait_s);
  }
  // Slow start overshoots a full link, and may end in a timeout.
  const double recovery_s = wait_s > 0 ? to_seconds(traffic.profile->tcp.min_timeout) : 0;
  return recovery_s + kTcpTripsToSettle * (delay_s + wait_s);
}

/// An overload that does not back off can starve BGP sessions. They time out, return and time out
/// again, which a shorter warm-up would never get to.
Time time_for_sessions_to_settle(const Scenario& scenario, const PredictedLoad& load) {
  Time hold{};
  if (!scenario.routing || !scenario.routing->has_bgp()) {
    return hold;
  }
  for (std::size_t arc = 0; arc < scenario.wired_arc_count(); ++arc) {
    if (load.utilization[arc] < kStarvingUtilization) {
      continue;
    }
    // Sessions inside an AS may cross the link from afar, but mostly share these routers' timers.
    if (const auto& router = scenario.routing->routers[index(scenario.tail(id_at<ArcId>(arc)))]) {
      for (const NeighborConfig& neighbor : router->neighbors) {
        hold = std::max(hold, neighbor.settings->hold);
      }
    }
  }
  return 2 * hold;
}

/// Rounds up to two digits.
Time round_sample_time(Time time) {
  Time unit{1};
  while (time > 100 * unit) {
    unit *= 10;
  }
  return std::max(Time{1}, (time + unit - Time{1}) / unit * unit);
}

class SamplePlanner {
 public:
  SamplePlanner(const Scenario& scenario, const Routes& routes, std::vector<RunSpan> lives)
      : scenario_(scenario), plan_{.lives = std::move(lives)} {
    const PredictedLoad load = predict_load(scenario, routes, scenario.duration);
    std::vector<double> settling_s;
    for (std::size_t at = 0; at < scenario.flows.size(); ++at) {
      const auto flow = id_at<FlowId>(at);
      const Traffic traffic = scenario.traffic_of(flow);
      const double seconds = to_seconds(RunSpan{traffic.start, traffic.stop}.length());
      hops_.push_back(load.packet_rates[at] * seconds *
                      static_cast<double>(routes.round_trip(flow).size()));
      if (const RunSpan& life = plan_.lives[at]; life.length() > Time{}) {
        busy_ = {std::min(busy_.start, life.start), std::max(busy_.end, life.end)};
        settling_s.push_back(seconds_to_settle(scenario, routes, load, flow));
      }
    }
    all_hops_ = std::max(1.0, std::accumulate(hops_.begin(), hops_.end(), 0.0));
    settling_ = settling_s.empty() ? Time{} : from_seconds(percentile_of(settling_s, 90));
    settling_ = std::max(settling_, time_for_sessions_to_settle(scenario, load));
    if (scenario.radio) {
      settling_ = std::max(settling_, kRouteSearchToSettle);
    }
  }

  SamplePlan plan(const SampleRequest& request) {
    const IntervalControl control({}, scenario_, all_hops_ / to_seconds(scenario_.duration));
    const IntervalRange intervals = control.range();
    choose_lengths(request, intervals.first);
    const double limit_s = kLargestSampledShare * to_seconds(busy_.length());
    const double stretch_s = to_seconds(plan_.period) * static_cast<double>(periods_ + 1);
    if (static_cast<double>(request.stretches) * stretch_s < limit_s) {
      place_stretches(request);
    }
    if (plan_.stretches.empty() || to_seconds(plan_.simulated_time()) >= limit_s) {
      const RunSpan whole{Time{}, scenario_.duration};
      return {true, {}, intervals, std::move(plan_.lives), {whole}, {{Time{}, whole, whole.end}}};
    }
    plan_.intervals = {std::min(intervals.first, plan_.period),
                       std::min(intervals.longest, plan_.period * (periods_ / 2))};
    return std::move(plan_);
  }

 private:
  void choose_lengths(const SampleRequest& request, Time usual_interval) {
    const double busy_s = to_seconds(busy_.length());
    const double ample_s = kMostStretchPeriods * to_seconds(std::max(settling_, usual_interval));
    const double work = all_hops_ * (scenario_.radio ? kHopsPerAirLink : 1);
    const double worthwhile_share =
        request.least_packet_hops / work / static_cast<double>(request.stretches);
    const Time length = from_seconds(std::max(std::min(request.share * busy_s, ample_s),
                                              std::min(1.0, worthwhile_share) * busy_s));
    plan_.period = round_sample_time(
        std::min(scenario_.duration,
                 std::max({settling_, length / kMostStretchPeriods,
                           request.interval.value_or(std::min(usual_interval, length / 2))})));
    periods_ = 2 * std::max<std::int64_t>(1, (length + plan_.period) / (2 * plan_.period));
  }

  /// When a link fails or returns, the same load takes other paths. So it moves to other groups.
  [[nodiscard]] std::vector<std::size_t> first_groups_by_bin() const {
    std::vector<std::size_t> firsts(profile_.size());
    for (std::size_t bin = 1; bin < firsts.size() && scenario_.routing; ++bin) {
      const auto events_until = [this](Time time) {
        return std::ranges::upper_bound(scenario_.routing->link_events, time, {}, &LinkEvent::at);
      };
      const bool has_changed = events_until(edges_[bin - 1]) != events_until(edges_[bin]);
      firsts[bin] = has_changed ? kGroupsAtOnce - firsts[bin - 1] : firsts[bin - 1];
    }
    return firsts;
  }

  /// Half of a flow's weight is its share of the work. The other half is the same for all, as it
  /// is in the error.
  void make_profile() {
    const std::int64_t first = busy_.start / plan_.period;
    const std::int64_t count =
        std::min(busy_.end + plan_.period - Time{1}, scenario_.duration) / plan_.period - first;
    const std::int64_t bins = std::min(count, kMostProfileBins);
    for (std::int64_t edge = 0; edge <= bins && bins > 0; ++edge) {
      edges_.push_back(plan_.period * (first + count * edge / bins));
    }
    profile_.resize(std::max<std::int64_t>(0, bins));
    const std::size_t flows = hops_.size();
    const std::vector<std::size_t> first_groups = first_groups_by_bin();
    for (std::size_t flow = 0; flow < flows; ++flow) {
      const RunSpan& life = plan_.lives[flow];
      const double weight = hops_[flow] / all_hops_ + 1 / static_cast<double>(flows);
      for (std::size_t bin = 0; bin < profile_.size() && edges_[bin] < life.end; ++bin) {
        const RunSpan span{edges_[bin], edges_[bin + 1]};
        if (const Time overlap = life.overlap(span); overlap > Time{}) {
          profile_[bin][first_groups[bin] + flow * kGroupsAtOnce / flows] +=
              weight * to_seconds(overlap) / to_seconds(life.length()) / to_seconds(span.length());
        }
      }
    }
  }

  [[nodiscard]] double weight_of(std::size_t bin) const {
    return total_load(profile_[bin]) * to_seconds(edges_[bin + 1] - edges_[bin]);
  }

  [[nodiscard]] double weight_of(const LoadPhase& phase) const {
    double weight = 0;
    for (std::size_t bin = phase.first; bin < phase.end; ++bin) {
      weight += weight_of(bin);
    }
    return weight;
  }

  /// When a phase has had this share of its weight.
  [[nodiscard]] Time time_of_share(const LoadPhase& phase, double share) const {
    double left = share * weight_of(phase);
    std::size_t bin = phase.first;
    for (; bin + 1 < phase.end && weight_of(bin) < left; ++bin) {
      left -= weight_of(bin);
    }
    return edges_[bin] + from_seconds(left / total_load(profile_[bin]));
  }

  void place_stretches(const SampleRequest& request) {
    make_profile();
    const auto phases =
        find_load_phases(profile_, std::min<std::size_t>(request.most_phases, profile_.size()));
    for (const LoadPhase& phase : phases) {
      plan_.phases.push_back({edges_[phase.first], edges_[phase.end]});
    }
    // Spare stretches go to the phases with the most weight for each, while they have room.
    std::vector<std::int64_t> counts(phases.size(), 1);
    for (std::size_t placed = phases.size(); placed < request.stretches; ++placed) {
      std::vector<double> needs;
      for (std::size_t at = 0; at < phases.size(); ++at) {
        const bool has_room = plan_.phases[at].length() / plan_.period >= 2 * (counts[at] + 1);
        needs.push_back(has_room ? weight_of(phases[at]) / static_cast<double>(counts[at]) : 0);
      }
      if (const auto most = std::ranges::max_element(needs); most != needs.end() && *most > 0) {
        ++counts[most - needs.begin()];
      }
    }
    for (std::size_t at = 0; at < phases.size(); ++at) {
      place_in_phase(at, phases[at], counts[at]);
    }
  }

  void place_in_phase(std::size_t number, const LoadPhase& phase, std::int64_t count) {
    const RunSpan& span = plan_.phases[number];
    const Time period = plan_.period;
    const std::int64_t periods = std::min(periods_, span.length() / period / count);
    const Time length = periods * period;
    Time earliest = span.start;
    for (std::int64_t at = 0; at < count; ++at) {
      const Time centre =
          time_of_share(phase, (static_cast<double>(at) + 0.5) / static_cast<double>(count));
      const Time start = std::clamp<Time>((centre - (length - period) / 2) / period * period,
                                          earliest, span.end - (count - at) * length);
      earliest = start + length;
      plan_.stretches.push_back({std::max(Time{}, start - period),
                                 {start, earliest},
                                 start + periods / 2 * period,
                                 number});
    }
  }

  const Scenario& scenario_;
  SamplePlan plan_;
  std::vector<double> hops_;  // By FlowId, over the whole run.
  double all_hops_ = 0;
  RunSpan busy_{kNever, Time{}};
  Time settling_{};
  std::int64_t periods_ = 0;  // In a stretch, after the one of its warm-up.
  std::vector<Time> edges_;
  std::vector<GroupLoads> profile_;  // Between those edges.
};

}  // namespace

Time SamplePlan::simulated_time() const {
  Time time{};
  for (const SampledStretch& stretch : stretches) {
    time += stretch.measured.end - stretch.warm_up_start;
  }
  return time;
}

Time SamplePlan::measured_time_in(std::size_t phase) const {
  Time time{};
  for (const SampledStretch& stretch : stretches) {
    time += stretch.phase == phase ? stretch.measured.length() : Time{};
  }
  return time;
}

SamplePlan plan_sample(const Scenario& scenario, const Routes& routes, std::vector<RunSpan> lives,
                       const SampleRequest& request) {
  return SamplePlanner(scenario, routes, std::move(lives)).plan(request);
}

}  // namespace fedsim
