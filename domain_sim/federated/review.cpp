#include "domain_sim/federated/review.hpp"

#include <algorithm>
#include <cmath>

#include "scenarios/model/offered_load.hpp"
#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

/// One direction of a flow, as it was simulated and as it should have been.
struct PathAccount {
  double packets = 0;  // That entered the first proxy.
  double wait_s = 0;   // The mean over the whole path.
  double remote_wait_s = 0;
  double missed_wait_s = 0;
  double signals = 0;  // The share of packets that are dropped or marked on the whole path.
  double missed_signals = 0;
};

class Reviewer {
 public:
  Reviewer(const Network& network, std::span<const QueueEffect> assumed, const Outside& outside,
           double precision)
      : network_(network),
        layout_(network.layout()),
        assumed_(assumed),
        outside_(outside),
        precision_(precision),
        misses_{.delay_s = std::vector<double>(layout_.flows.size()),
                .load = std::vector<Misses::Load>(layout_.links.size())},
        noise_bytes2_(layout_.links.size()) {}

  Misses review(Time length) {
    for (std::uint32_t flow = 0; flow < layout_.flows.size(); ++flow) {
      if (layout_.slice.flows[flow].listeners > 0) {
        review_flow(flow);
      }
    }
    review_load(length);
    return std::move(misses_);
  }

 private:
  void review_flow(std::uint32_t flow) {
    const SliceFlow& spec = layout_.slice.flows[flow];
    const PathAccount forward = walk(flow, Direction::kForward);
    const PathAccount back = walk(flow, Direction::kBack);

    const PathAccount& data = data_direction(spec.traffic) == Direction::kBack ? back : forward;
    misses_.delay_s[flow] = data.missed_wait_s;

    // Elsewhere a flow's own fate does not matter, only the load that it brings.
    const bool has_loop = spec.traffic.uses_tcp() && spec.role != FlowRole::kReplay;
    if ((spec.role != FlowRole::kHome && !has_loop) || data.packets == 0) {
      return;
    }
    const double delay_s =
        (has_loop ? 2 : 1) * layout_.flows[flow].idle_delay_s + forward.wait_s + back.wait_s;
    const double noise_s = (forward.remote_wait_s + back.remote_wait_s) / std::sqrt(data.packets);
    misses_.residual.add(Residual::kDelay, forward.missed_wait_s + back.missed_wait_s,
                         precision_ * delay_s + noise_s);

    // UDP delivers what is not lost. TCP's rate goes with the inverse root of the signals.
    const double share = std::clamp(data.signals, 0.0, 1.0);
    const double noise = (std::sqrt(share * data.packets) + 1) / data.packets;
    misses_.residual.add(Residual::kLoss, data.missed_signals,
                         precision_ * (has_loop ? 2 * share : 1 - share) + noise);
  }

  PathAccount walk(std::uint32_t flow, Direction direction) {
    const FlowLayout& place = layout_.flows[flow];
    PathAccount account;
    if (place.begin(direction) == place.end(direction)) {
      return account;
    }
    const SliceFlow& spec = layout_.slice.flows[flow];
    const bool has_loop = spec.traffic.uses_tcp() && spec.role != FlowRole::kReplay;
    auto [missing, packet_bytes] = missed_sends(flow, direction);
    for (auto at = place.begin(direction); at + 1 < place.end(direction); ++at) {
      const Step& step = network_.steps[at];
      const QueueEffect applied = step.totals().mean();
      if (step.kind() == StepKind::kLink) {
        account.wait_s += applied.wait_s;
        account.signals += applied.loss;
        if (!has_loop) {
          add_load_miss(step, missing, packet_bytes);
        }
        missing *= 1 - applied.loss;
        continue;
      }
      const QueueEffect real = outside_.effect_of(layout_.slice, layout_.stretches[step.target()]);
      missing = (step.packets + missing) * (1 - real.loss) - (step.packets - step.drops);
      account.wait_s += real.wait_s;
      account.signals += real.loss + real.mark;
      if (step.packets > 0) {
        account.packets = account.packets > 0 ? account.packets : step.packets;
        account.remote_wait_s += real.wait_s;
        account.missed_wait_s += step.packets > step.drops ? real.wait_s - applied.wait_s : 0;
        account.missed_signals +=
            real.loss - applied.loss + real.mark - assumed_[step.target()].mark;
      }
    }
    return account;
  }

  /// Returns the packets that a proxy source left out, and the flow's mean packet size.
  [[nodiscard]] std::pair<double, double> missed_sends(std::uint32_t flow,
                                                       Direction direction) const {
    const SliceFlow& spec = layout_.slice.flows[flow];
    const bool is_acks = spec.traffic.uses_tcp() && direction != data_direction(spec.traffic);
    const double usual_bytes = is_acks ? kTcpHeaderBytes : data_packet_bytes(spec.traffic);
    if (spec.role != FlowRole::kReplay) {
      return {0, usual_bytes};
    }
    const SendBin sent = sum_of(outside_.sends(flow, direction));
    const double replayed = network_.steps[layout_.flows[flow].begin(direction)].packets;
    return {sent.packets - replayed, sent.packets > 0 ? sent.bytes / sent.packets : usual_bytes};
  }

  void add_load_miss(const Step& step, double packets, double packet_bytes) {
    const double wire_bytes = packet_bytes + network_.transmitters[step.target()].framing;
    misses_.load[step.target()].packets += packets;
    misses_.load[step.target()].bytes += packets * wire_bytes;
    noise_bytes2_[step.target()] += packets != 0 ? (step.packets + 1) * wire_bytes * wire_bytes : 0;
  }

  void review_load(Time length) {
    for (std::uint32_t link = 0; link < layout_.links.size(); ++link) {
      const SliceArc& arc = layout_.arc_of_link(link);
      const double capacity_bytes = arc.link.rate.bits_per_second() / 8 * to_seconds(length);
      const double allowance = precision_ * capacity_bytes + std::sqrt(noise_bytes2_[link]);
      if (arc.is_congested && noise_bytes2_[link] > 0) {
        misses_.residual.add(Residual::kLoad, misses_.load[link].bytes, allowance);
      } else {
        misses_.residual.add_outlier(misses_.load[link].bytes, allowance);
      }
    }
  }

  const Network& network_;
  const Layout& layout_;
  std::span<const QueueEffect> assumed_;
  const Outside& outside_;
  double precision_;
  Misses misses_;
  std::vector<double> noise_bytes2_;  // The variance of each link's load.
};

}  // namespace

Misses find_misses(const Network& network, std::span<const QueueEffect> assumed,
                   const Outside& outside, Time length, double precision) {
  return Reviewer(network, assumed, outside, precision).review(length);
}

void correct(std::span<Tally> tallies, const Misses& misses, const Layout& layout) {
  const double whole_s = to_seconds(tallies.back().end - tallies.front().start);
  for (Tally& tally : tallies) {
    for (std::size_t flow = 0; flow < tally.flows.size(); ++flow) {
      FlowCounters& counters = tally.flows[flow];
      if (misses.delay_s[flow] != 0) {
        const double missed_s =
            misses.delay_s[flow] * static_cast<double>(counters.received_packets);
        counters.delay.add_seconds(std::max(missed_s, -counters.delay.seconds() / 2));
      }
    }
    const double span_s = to_seconds(tally.end - tally.start);
    for (std::uint32_t link = 0; link < tally.links.size(); ++link) {
      const SliceArc& arc = layout.arc_of_link(link);
      ArcCounters& counters = tally.links[link];
      if (misses.load[link].packets == 0 || arc.is_congested) {
        continue;
      }
      const double packets =
          static_cast<double>(counters.sent_packets) + misses.load[link].packets * span_s / whole_s;
      const double busy_s = to_seconds(counters.busy) + 8 * misses.load[link].bytes * span_s /
                                                            whole_s /
                                                            arc.link.rate.bits_per_second();
      counters.sent_packets = std::llround(std::max(0.0, packets));
      counters.busy = std::min(from_seconds(std::max(0.0, busy_s)), tally.end - tally.start);
    }
  }
}

}  // namespace fedsim
