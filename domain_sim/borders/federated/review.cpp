#include "domain_sim/borders/federated/review.hpp"

#include <algorithm>
#include <cmath>

#include "scenarios/model/offered_load.hpp"
#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

/// Congested TCP is chaotic: between two seeds, a flow's rate or a queue's wait over one interval
/// differ by about a quarter. At the default precision, such a miss is no error.
constexpr double kChaosPerPrecision = 5;

/// One direction of a flow, as it was simulated and as it should have been.
struct PathAccount {
  double packets = 0;  // That entered the first proxy.
  double wait_s = 0;   // The mean over the whole path.
  double remote_wait_s = 0;
  double missed_wait_s = 0;
  double shadow_error_s = 0;  // The owners' wait, less that in the shadows.
  double signals = 0;         // The share of packets that are dropped or marked on the whole path.
  double missed_signals = 0;

  /// Adds one of the paths, which took a share of the packets.
  void add(const PathAccount& path, double share) {
    packets += path.packets;
    wait_s += share * path.wait_s;
    remote_wait_s += share * path.remote_wait_s;
    missed_wait_s += share * path.missed_wait_s;
    shadow_error_s += share * path.shadow_error_s;
    signals += share * path.signals;
    missed_signals += share * path.missed_signals;
  }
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
        chaos_(kChaosPerPrecision * precision),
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
    // A TCP flow's delay belongs with its own losses and rate, so its shadows stand as they are.
    misses_.delay_s[flow] = data.missed_wait_s + (spec.has_loop() ? 0 : data.shadow_error_s);

    // Away from home a flow's own fate does not matter, only the load that it brings. But a loop
    // that ran as if its path were calm brought the wrong load if it was not.
    const bool is_home = spec.role == FlowRole::kHome;
    const bool assumed_calm = spec.has_loop() && !layout_.slice.meets_congestion(spec);
    if ((!is_home && !assumed_calm) || data.packets == 0) {
      return;
    }
    const auto add = [&](Residual::Kind kind, double miss, double allowance) {
      if (is_home || std::abs(miss) > allowance) {
        misses_.residual.add(kind, miss, allowance);
      }
    };
    const double delay_s =
        (spec.has_loop() ? 2 : 1) * layout_.flows[flow].idle_delay_s + forward.wait_s + back.wait_s;
    const double wait_noise = 1 / std::sqrt(data.packets) + (spec.has_loop() ? chaos_ : 0);
    add(Residual::kDelay, forward.missed_wait_s + back.missed_wait_s,
        precision_ * delay_s + wait_noise * (forward.remote_wait_s + back.remote_wait_s));

    // UDP delivers what is not lost. TCP's rate goes with the inverse root of the signals.
    const double share = std::min(1.0, data.signals - std::min(0.0, data.missed_signals));
    const double loss_noise = (std::sqrt(share * data.packets) + 1) / data.packets;
    add(Residual::kLoss, data.missed_signals,
        precision_ * (spec.has_loop() ? 2 * share : 1 - share) + loss_noise);
  }

  PathAccount walk(std::uint32_t flow, Direction direction) {
    const FlowLayout& place = layout_.flows[flow];
    PathAccount account;
    if (place.begin(direction) == place.end(direction)) {
      return account;
    }
    const SliceFlow& spec = layout_.slice.flows[flow];
    const auto [missing, packet_bytes] = missed_sends(flow, direction);
    const std::uint32_t sent = network_.stand_ins().totals_of(place.begin(direction)).packets;
    if (network_.step(place.begin(direction)).kind() != StepKind::kSwitch || sent == 0) {
      return walk_path(spec, direction, layout_.first_step(flow, direction, kNever), missing,
                       packet_bytes);
    }
    for (const Leg& leg : legs_towards(layout_.slice.legs_of(spec), direction)) {
      const std::uint32_t step = layout_.first_step(flow, direction, leg.from);
      const double share =
          std::min(1.0, static_cast<double>(network_.stand_ins().totals_of(step).packets) / sent);
      account.add(walk_path(spec, direction, step, share * missing, packet_bytes), share);
    }
    return account;
  }

  PathAccount walk_path(const SliceFlow& spec, Direction direction, std::uint32_t first_step,
                        double missing, double packet_bytes) {
    PathAccount account;
    for (auto at = first_step; !network_.step(at).ends_path(); ++at) {
      const Step step = network_.step(at);
      const QueueTotals total = network_.stand_ins().totals_of(at);
      if (step.kind() == StepKind::kFork) {
        continue;
      }
      if (step.is_proxy()) {
        const QueueEffect real = account_for_proxy(spec, step, total, account);
        missing = (total.packets + missing) * (1 - real.loss) - (total.packets - total.drops);
        continue;
      }
      const QueueEffect applied = total.mean();
      account.wait_s += applied.wait_s;
      account.signals += applied.loss;
      if (total.packets > total.drops && !layout_.owns(layout_.arc_of_link(step.target()))) {
        account.shadow_error_s +=
            outside_.hop(spec, layout_.hop_of_step[at]).mean.wait_s - applied.wait_s;
      }
      if (!spec.has_loop()) {
        add_load_miss(spec, direction, step, total.packets, missing, packet_bytes);
      }
      missing *= 1 - applied.loss;
    }
    return account;
  }

  /// Returns the effect that the proxy should have had.
  QueueEffect account_for_proxy(const SliceFlow& spec, Step step, const QueueTotals& total,
                                PathAccount& account) {
    const QueueEffect real = outside_.effect_of(layout_.slice, layout_.stretches[step.target()]);
    const QueueEffect assumed = assumed_[step.target()];
    // Where owners may only replay a flow, they miss the queue that its own bursts make, and the
    // proxy's spacing is the better witness. That part of its wait is no miss.
    const bool is_as_assumed =
        step.kind() == StepKind::kDelay ||
        (spec.has_loop() && !network_.stand_ins().proxy(step.target()).is_congested() &&
         layout_.slice.meets_congestion(spec));
    const QueueEffect applied = is_as_assumed ? QueueEffect{assumed.wait_s} : total.mean();
    account.wait_s += real.wait_s;
    account.signals += real.loss + real.mark;
    if (total.packets > 0) {
      account.packets = account.packets > 0 ? account.packets : total.packets;
      account.remote_wait_s += real.wait_s;
      account.missed_wait_s += total.packets > total.drops ? real.wait_s - applied.wait_s : 0;
      account.missed_signals +=
          real.loss - (spec.has_loop() ? assumed : applied).loss + real.mark - assumed.mark;
    }
    return real;
  }

  /// Returns the packets that a proxy source left out, and the flow's mean packet size.
  [[nodiscard]] std::pair<double, double> missed_sends(std::uint32_t flow,
                                                       Direction direction) const {
    const SliceFlow& spec = layout_.slice.flows[flow];
    const double usual_bytes = usual_packet_bytes(spec.traffic, direction);
    if (spec.role != FlowRole::kReplay) {
      return {0, usual_bytes};
    }
    const SendBin sent = sum_of(outside_.sends(flow, direction));
    const double replayed =
        network_.stand_ins().totals_of(layout_.flows[flow].begin(direction)).packets;
    return {sent.packets - replayed, sent.packets > 0 ? sent.bytes / sent.packets : usual_bytes};
  }

  void add_load_miss(const SliceFlow& spec, Direction direction, Step step, std::uint32_t seen,
                     double packets, double packet_bytes) {
    if (packets == 0) {
      return;
    }
    const double wire_bytes = packet_bytes + network_.links().transmitter(step.target()).framing;
    misses_.load[step.target()].packets += packets;
    misses_.load[step.target()].bytes += packets * wire_bytes;
    if (const SliceArc& arc = layout_.arc_of_link(step.target());
        arc.link.has_netflow && layout_.owns(arc) && spec.traffic.uses_tcp()) {
      misses_.records[{.arc = arc.id,
                       .kind = PacketStream::Kind::kReplayedTcp,
                       .sender = static_cast<std::uint32_t>(index(spec.id)),
                       .direction = direction}] = {packets, packets * packet_bytes};
    }
    const double chaotic = spec.role == FlowRole::kReplay ? chaos_ * seen : 0;
    noise_bytes2_[step.target()] += (seen + 1 + chaotic * chaotic) * wire_bytes * wire_bytes;
  }

  void review_load(Time length) {
    for (std::uint32_t link = 0; link < layout_.links.size(); ++link) {
      const SliceArc& arc = layout_.arc_of_link(link);
      const double capacity_bytes = arc.link.rate.bits_per_second() / 8 * to_seconds(length);
      const double allowance = precision_ * capacity_bytes + std::sqrt(noise_bytes2_[link]);
      if (arc.is_congested && layout_.owns(arc) && noise_bytes2_[link] > 0) {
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
  double chaos_;
  Misses misses_;
  std::vector<double> noise_bytes2_;  // The variance of each link's load.
};

std::uint64_t corrected_count(std::uint64_t count, double miss) {
  return std::llround(std::max(0.0, static_cast<double>(count) + miss));
}

void correct_records(Tally& tally, const Misses& misses, double share) {
  for (const auto& [stream, miss] : misses.records) {
    StreamRecord& record =
        tally.captures.records.try_emplace(stream, StreamRecord{tally.start, tally.end})
            .first->second;
    record.packets = corrected_count(record.packets, share * miss.packets);
    record.bytes = corrected_count(record.bytes, share * miss.bytes);
    if (record.packets == 0) {
      tally.captures.records.erase(stream);
    }
  }
}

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
    correct_records(tally, misses, span_s / whole_s);
    for (std::uint32_t link = 0; link < tally.links.size(); ++link) {
      const SliceArc& arc = layout.arc_of_link(link);
      ArcCounters& counters = tally.links[link];
      // An arc also counts as congested only so that it can be shadowed.
      const bool is_full = arc.is_congested &&
                           (counters.dropped_packets > 0 || 2 * to_seconds(counters.busy) > span_s);
      if (misses.load[link].packets == 0 || is_full) {
        continue;
      }
      const double busy_s = to_seconds(counters.busy) + 8 * misses.load[link].bytes * span_s /
                                                            whole_s /
                                                            arc.link.rate.bits_per_second();
      counters.sent_packets =
          corrected_count(counters.sent_packets, misses.load[link].packets * span_s / whole_s);
      counters.busy = std::min(from_seconds(std::max(0.0, busy_s)), tally.end - tally.start);
    }
  }
}

}  // namespace fedsim
