#include <doctest/doctest.h>

#include <cmath>

#include "coordinator/runtime/modes/federated/interval_control.hpp"
#include "coordinator/studies/sampling/error_estimate.hpp"
#include "coordinator/studies/sampling/excerpt.hpp"
#include "scenarios/model/routing/routing_spec.hpp"
#include "scenarios/radio/movement.hpp"
#include "scenarios/radio/track.hpp"
#include "tests/coordinator/modes/mode_runs.hpp"

namespace fedsim::testing {
namespace {

Scenario one_sampled_link(Time duration) {
  return line_of({{.rate = BitRate(8e6), .queue = {.limit = 20}}}, duration);
}

SamplePlan sample_of(const Scenario& scenario, std::size_t stretches) {
  const Routes routes = compute_routes(scenario);
  return plan_sample(scenario, routes, forecast_lives(scenario, routes),
                     {.stretches = stretches, .most_phases = stretches, .share = 0.02});
}

/// Each half of a stretch gets a goodput of 1 + lasting + chance, with the given RMS of chance.
SampleRun made_up_sample(const SamplePlan& plan, double lasting, double chance) {
  RandomStream random(1, 0, Purpose::kTest);
  SampleRun run;
  for (const SampledStretch& stretch : plan.stretches) {
    for (StretchFlow& flow : run.stretches.emplace_back(plan.lives.size())) {
      for (FlowPiece& half : flow.halves) {
        half.on_s = to_seconds(stretch.measured.length()) / 2;
        half.received_bytes =
            half.on_s * (1 + lasting + chance * std::sqrt(3) * (2 * random.uniform() - 1));
      }
    }
  }
  return run;
}

}  // namespace

TEST_CASE("stretches find a short surge, and skip the time without traffic") {
  Scenario scenario = one_sampled_link(1000s);
  send_datagrams(scenario, 0, 1, 4ms).start = 400s;
  Traffic& surge = send_datagrams(scenario, 0, 1, 1ms);
  surge.start = 910s;
  surge.stop = 922s;
  const SamplePlan plan = sample_of(scenario, 3);
  REQUIRE(plan.stretches.size() == 3);
  CHECK(plan.stretches[0].measured.start >= 400s);
  CHECK(plan.stretches[1].measured.overlap({910s, 922s}) >= 10s);
  CHECK(plan.simulated_time() < 50s);
  CHECK(sample_of(scenario, 1000).is_whole);
}

TEST_CASE("the time for which a link is down gets a stretch of its own") {
  Scenario scenario = one_sampled_link(1000s);
  send_datagrams(scenario, 0, 1, 4ms);
  const Routes routes = compute_routes(scenario);
  scenario.routing = std::make_shared<const RoutingSpec>(
      RoutingSpec{.link_events = {{600s, 0, false}, {680s, 0, true}}});
  const SamplePlan plan = plan_sample(scenario, routes, forecast_lives(scenario, routes),
                                      {.stretches = 3, .most_phases = 3, .share = 0.02});
  REQUIRE(plan.stretches.size() == 3);
  CHECK(plan.stretches[1].measured.start >= 600s);
  CHECK(plan.stretches[1].measured.end <= 680s);
}

TEST_CASE("stretches keep their order and their phase, whatever the load") {
  RandomStream random(7, 0, Purpose::kTest);
  for (int round = 0; round < 60; ++round) {
    Scenario scenario = one_sampled_link(one_of<Time>(random, {7ns, 3s, 77s, kMaxTime}));
    for (auto flows = random.below(6); flows > 0; --flows) {
      Traffic& traffic = random.below(2) == 0 ? send_datagrams(scenario, 0, 1, 5ms)
                                              : send_stream(scenario, 1, 0, {}, 1U << 20);
      traffic.start = Time{random.below(scenario.duration.count())};
      traffic.stop = traffic.start + Time{random.below(scenario.duration.count())};
    }
    const SamplePlan plan = sample_of(scenario, 1 + random.below(5));
    REQUIRE(!plan.stretches.empty());
    Time reached{};
    for (const SampledStretch& stretch : plan.stretches) {
      CHECK(stretch.measured.start >= reached);
      CHECK(stretch.measured.length() > Time{});
      CHECK(stretch.measured.overlap(plan.phases[stretch.phase]) == stretch.measured.length());
      reached = stretch.measured.end;
    }
    CHECK(reached <= scenario.duration);
  }
}

TEST_CASE("transfers that share a link are forecast to end when they do") {
  Scenario scenario = one_sampled_link(100s);
  send_stream(scenario, 0, 1, {.window = 14600}, 10'000'000);
  send_stream(scenario, 0, 1, {.window = 14600}, 30'000'000);
  const auto lives = forecast_lives(scenario, compute_routes(scenario));
  const RecordedRun run = record_sequential(scenario);
  REQUIRE(run.transfers.size() == 2);
  for (const TransferRecord& transfer : run.transfers) {
    CHECK(to_seconds(lives[index(transfer.flow)].end) == within(0.1, to_seconds(transfer.end)));
  }
}

TEST_CASE("an excerpt of steady flows and a trace repeats that stretch of the run") {
  Scenario scenario = one_sampled_link(200s);
  scenario.start_jitter = 20ms;
  send_datagrams(scenario, 0, 1, 7ms);
  send_datagrams(scenario, 0, 1, 3ms).stop = 199s;
  FlowProfile traced{.type = FlowType::kTransfers};
  for (Time start = 300ms; start < 200s; start += 1s) {
    traced.trace.push_back({start, 1000 + static_cast<std::uint64_t>(start / 20ms)});
  }
  send_between(scenario, 0, 1, traced);
  const SamplePlan plan = sample_of(scenario, 1);
  REQUIRE(!plan.is_whole);
  const Excerpt excerpt = make_excerpt(scenario, plan, 0);
  CHECK(excerpt.origin > 50s);
  scenario.series = plan.period;
  const auto last = plan.stretches[0].measured.end / plan.period - 1;
  CHECK(record_sequential(excerpt.scenario).series.back().flows ==
        record_sequential(scenario).series[last].flows);
}

TEST_CASE("an excerpt of radios starts at its warm-up, with the movement of that time") {
  Scenario scenario = one_sampled_link(1000s);
  send_datagrams(scenario, 0, 1, 7ms);
  const SamplePlan plan = sample_of(scenario, 1);
  scenario.radio = std::make_shared<const RadioSpec>(
      RadioSpec{.nodes = random_movement(20, {{}, {900, 900}}, WaypointModel{1, 60}, 1, 1000s)});
  const Excerpt excerpt = make_excerpt(scenario, plan, 0);
  REQUIRE(excerpt.origin > 400s);
  for (std::size_t radio = 0; radio < 20; ++radio) {
    const Track whole(scenario.radio->nodes[radio]);
    const Track part(excerpt.scenario.radio->nodes[radio]);
    for (Time time{}; time < 30s; time += 1s) {
      CHECK(squared_distance(part.at(time), whole.at(excerpt.origin + time)) < 1e-6);
    }
  }
}

TEST_CASE("a sample shortens its intervals only where its run would") {
  Scenario scenario = one_sampled_link(1000s);
  const auto after_a_hard_interval = [&] {
    IntervalControl control(IntervalRange{1s, 8s}, scenario);
    control.note(IntervalControl::kManyIterations, true);
    return control.length();
  };
  CHECK(after_a_hard_interval() == 500ms);
  scenario.radio = std::make_shared<const RadioSpec>();
  CHECK(after_a_hard_interval() == 1s);
}

TEST_CASE("an estimate keeps a lasting error, and scales chance to the whole run") {
  Scenario scenario = one_sampled_link(1000s);
  for (int flow = 0; flow < 400; ++flow) {
    send_datagrams(scenario, 0, 1, 1s);
  }
  for (const std::size_t stretches : {1, 3}) {
    const SamplePlan plan = sample_of(scenario, stretches);
    const auto estimate = [&](double lasting, double chance) {
      return *find_estimate(estimate_errors(scenario, plan, made_up_sample(plan, 0, 0),
                                            made_up_sample(plan, lasting, chance)),
                            "goodput");
    };
    CHECK(estimate(0.05, 0.1).rms == within(0.25, 0.05));
    // The run holds 100 halves of a stretch, so a tenth of the chance remains.
    const ErrorEstimate chance = estimate(0, 0.1);
    CHECK(chance.sampled_rms > 0.035);
    CHECK(chance.rms > 0.008);
    CHECK(chance.rms < 0.02);
    CHECK(chance.upper_rms > chance.rms);
  }
}

}  // namespace fedsim::testing
