#include "domain_sim/addons/foreign/foreign_span.hpp"

#include <algorithm>
#include <cmath>

#include "common/errors/errors.hpp"

namespace fedsim {
namespace {

// These keep messages well within their limit.
constexpr double kMostForeignBins = 500'000;
constexpr std::size_t kMostForeignSends = 10'000'000;

/// The mean wait in each bin. Where no packet has come out yet, that of the bin before holds.
std::vector<double> mean_waits(const std::vector<protocol::Bin>& bins) {
  const protocol::Bin total = protocol::total_of(bins);
  std::vector<double> means;
  double mean = total.wait_s / std::max(1U, total.passed);
  for (const protocol::Bin& bin : bins) {
    mean = bin.passed > 0 ? bin.wait_s / bin.passed : mean;
    means.push_back(mean);
  }
  return means;
}

}  // namespace

ForeignSpan::ForeignSpan(Engine& engine, Time until)
    : engine_(engine),
      network_(engine.network()),
      layout_(engine.layout()),
      routes_(find_routes(network_)),
      start_(engine.clock()),
      until_(until) {
  const double wanted =
      std::round(to_seconds(until - start_) / network_.stand_ins().queue_meter.bin_s());
  const double affordable =
      kMostForeignBins / static_cast<double>(network_.paths().steps.size() + 1);
  bins_ = static_cast<std::uint32_t>(std::max(1.0, std::min(wanted, affordable)));
}

Time ForeignSpan::time_at(double position) const {
  return start_ + from_seconds(to_seconds(until_ - start_) * position / bins_);
}

protocol::Run ForeignSpan::make_request() {
  protocol::Run run{.until = until_, .bins = bins_};
  std::vector<std::uint32_t> route_of_step(network_.paths().steps.size());
  for (std::uint32_t route = 0; route < routes_.size(); ++route) {
    route_of_step[routes_[route].stages.front().begin] = route;
    for (std::uint32_t stage = 0; stage < routes_[route].stages.size(); ++stage) {
      add_effect(route, stage, run);
    }
  }
  std::size_t count = 0;
  engine_.hand_over(until_, [&](const Event& packet) {
    if (++count > kMostForeignSends) {
      throw RunError("its program would get over 10 million packets at once; shorten --interval");
    }
    const std::uint32_t route = route_of_step[packet.place];
    if (run.sends.empty() || run.sends.back().route != route ||
        run.sends.back().bytes != packet.bytes) {
      run.sends.push_back({route, packet.bytes, (packet.flags & Event::kEcnCapable) != 0});
    }
    run.sends.back().times.push_back(packet.time);
  });
  std::ranges::stable_sort(run.sends, {}, &protocol::Sends::route);
  return run;
}

std::vector<QueueEffect> ForeignSpan::effects_in(StageSteps steps, std::uint32_t bin) const {
  std::vector<QueueEffect> effects;
  Time time = time_at(bin + 0.5);
  for (std::uint32_t at = steps.begin; at < steps.end; ++at) {
    const ProxyLink& proxy = network_.stand_ins().proxy(network_.step(at).target());
    effects.push_back(proxy.effect_at(time));
    time = std::min(time + proxy.transit(0) + from_seconds(effects.back().wait_s), kMaxTime);
  }
  return effects;
}

void ForeignSpan::add_effect(std::uint32_t route, std::uint32_t stage, protocol::Run& run) const {
  const StageSteps steps = routes_[route].stages[stage];
  if (!network_.step(steps.begin).is_proxy()) {
    return;
  }
  protocol::Effect effect{.route = route, .stage = stage};
  for (std::uint32_t at = steps.begin; at < steps.end; ++at) {
    effect.is_congested |= network_.stand_ins().proxy(network_.step(at).target()).is_congested();
  }
  for (std::uint32_t bin = 0; bin < bins_; ++bin) {
    const std::vector<QueueEffect> parts = effects_in(steps, bin);
    const QueueEffect all = std::accumulate(parts.begin(), parts.end(), QueueEffect{}, compose);
    effect.wait_s.push_back(std::max(0.0F, all.wait_s));
    effect.drop.push_back(std::clamp(all.loss, 0.0F, 1.0F));
    effect.mark.push_back(std::clamp(all.mark, 0.0F, 1.0F));
  }
  if (effect.is_congested || std::ranges::max(effect.wait_s) > 0) {
    run.effects.push_back(std::move(effect));
  }
}

Tally ForeignSpan::record(const protocol::Summary& summary) {
  Tally tally{.start = start_,
              .end = until_,
              .flows = std::vector<FlowCounters>(layout_.flows.size()),
              .links = std::vector<ArcCounters>(layout_.links.size())};
  for (std::size_t at = 0; at < routes_.size(); ++at) {
    const RouteSteps& route = routes_[at];
    const protocol::RouteSummary& figures = summary.routes.at(at);
    FlowCounters& counters = tally.flows[route.flow];
    counters.sent_packets += figures.sent;
    counters.received_packets += figures.received;
    counters.lost_packets += figures.lost;
    counters.delay.add_seconds(figures.delay_s);
    const Traffic& traffic = layout_.slice.flows[route.flow].traffic;
    counters.received_bytes +=
        traffic.uses_tcp() ? figures.delivered_bytes : figures.received * traffic.bytes;

    if (const std::uint32_t row = layout_.send_row_of_flow[route.flow]; row != kNoIndex) {
      record_sends(row + index(route.direction), figures.stages.front());
    }
    for (std::size_t stage = 0; stage < route.stages.size(); ++stage) {
      if (const StageSteps steps = route.stages[stage]; network_.step(steps.begin).is_proxy()) {
        record_stand_in(route, steps, figures.stages.at(stage));
      } else {
        record_link(steps.begin, figures.stages.at(stage), tally);
      }
    }
  }
  return tally;
}

void ForeignSpan::record_link(std::uint32_t step, const std::vector<protocol::Bin>& bins,
                              Tally& tally) {
  const std::vector<double> waits = mean_waits(bins);
  for (std::uint32_t at = 0; at < bins_; ++at) {
    const protocol::Bin& bin = bins[at];
    const QueueTotals totals{bin.arrived, bin.dropped, bin.marked,
                             waits[at] * (bin.arrived - std::min(bin.arrived, bin.dropped))};
    network_.stand_ins().add_totals(step, totals);
    if (const std::uint32_t row = layout_.queue_row_of_step[step]; row != kNoIndex) {
      network_.stand_ins().queue_meter.at(row, time_at(at + 0.5)) += totals;
    }
  }

  const protocol::Bin total = protocol::total_of(bins);
  const std::uint32_t link = network_.step(step).target();
  const LinkProperties& properties = layout_.arc_of_link(link).link;
  const double mean_bytes = static_cast<double>(total.arrived_bytes) / std::max(1U, total.arrived);
  const std::uint64_t sent = std::uint64_t{total.passed} + total.lost;
  const double bytes =
      static_cast<double>(total.passed_bytes + sent * properties.framing) + total.lost * mean_bytes;
  ArcCounters& counters = tally.links[link];
  counters.sent_packets += sent;
  counters.dropped_packets += total.dropped;
  counters.lost_packets += total.lost;
  counters.marked_packets += total.marked;
  counters.busy += from_seconds(8 * bytes / properties.rate.bits_per_second());
  counters.waited.add_seconds(total.wait_s);
}

// The program reports on the stand-in as a whole, so each proxy is taken to have done as it was
// told.
void ForeignSpan::record_stand_in(const RouteSteps& route, StageSteps steps,
                                  const std::vector<protocol::Bin>& bins) {
  struct Share {
    double packets = 0;
    double drops = 0;
    double wait_s = 0;
  };
  std::vector<Share> shares(steps.end - steps.begin);
  const std::vector<double> waits = mean_waits(bins);
  for (std::uint32_t bin = 0; bin < bins_; ++bin) {
    const std::vector<QueueEffect> effects = effects_in(steps, bin);
    double packets = bins[bin].arrived;
    double spacing_s = waits[bin];
    for (std::size_t at = 0; at < shares.size(); ++at) {
      shares[at].packets += packets;
      shares[at].drops += packets * effects[at].loss;
      packets *= 1 - effects[at].loss;
      shares[at].wait_s += packets * effects[at].wait_s;
      spacing_s -= effects[at].wait_s;
    }
    // The links' owners only replay TCP, and so miss the wait that its own bursts make.
    if (!layout_.slice.flows[route.flow].has_loop() && bins[bin].passed > 0) {
      shares.back().wait_s += packets * spacing_s;
    }
  }
  for (std::uint32_t at = 0; at < shares.size(); ++at) {
    const auto count = [](double value) { return static_cast<std::uint32_t>(std::llround(value)); };
    network_.stand_ins().add_totals(
        steps.begin + at,
        {count(shares[at].packets), count(shares[at].drops), 0, std::max(0.0, shares[at].wait_s)});
  }
}

// A bin here may lie across the meter's bins, so it is spread in parts.
void ForeignSpan::record_sends(std::uint32_t row, const std::vector<protocol::Bin>& bins) {
  constexpr int kParts = 16;
  for (std::uint32_t at = 0; at < bins_; ++at) {
    const SendBin sent{static_cast<float>(bins[at].arrived),
                       static_cast<float>(bins[at].arrived_bytes)};
    for (int part = 0; part < kParts; ++part) {
      SendBin& bin = network_.stand_ins().send_meter.at(row, time_at(at + (part + 0.5) / kParts));
      bin = bin + sent * (1.0F / kParts);
    }
  }
}

}  // namespace fedsim
