#include "coordinator/runtime/addons/conformance.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

namespace fedsim {
namespace {

using protocol::Program;

// A probe packet takes 8 ms to send on the link, and 18 ms to cross it.
constexpr std::uint32_t kProbeBytes = 980;
constexpr std::uint32_t kProbeFraming = 20;
constexpr double kProbeSendingS = 0.008;
constexpr double kProbeCrossingS = 0.018;
constexpr double kProbeClockS = 1e-6;

void expect_figure(std::string_view what, double figure, double right, double tolerance = 0) {
  if (std::abs(figure - right) > tolerance) {
    throw RunError(fmt::format("{} is {:.7g}, and should be {:.7g}{}", what, figure, right,
                               tolerance > 0 ? fmt::format(" within {:.2g}", tolerance) : ""));
  }
}

void expect_same(const protocol::Summary& again, const protocol::Summary& first) {
  if (again.routes != first.routes || again.transfers != first.transfers) {
    throw RunError("the same run from the same point gave another summary");
  }
}

protocol::Slice probe_slice(std::uint32_t queue = 100, double loss = 0) {
  const protocol::Route route{"probe", 0, {{.to = 1, .loss = loss, .link = 0}}};
  return {.domain = "check",
          .duration = 100s,
          .nodes = {"a", "b", "c"},
          .links = {{0, 1, true, 1e6, 10ms, kProbeFraming, {.limit = queue}}},
          .routes = {route}};
}

protocol::Sends probes(Time first, Time gap, int count, std::uint32_t route = 0) {
  protocol::Sends sends{route, kProbeBytes};
  for (int at = 0; at < count; ++at) {
    sends.times.push_back(first + at * gap);
  }
  return sends;
}

protocol::Bin stage_total(const protocol::Summary& summary, std::size_t stage = 0,
                          std::size_t route = 0) {
  return protocol::total_of(summary.routes[route].stages[stage]);
}

/// TCP over the link, and back through a stand-in. The round trip is 100 ms without the sending.
protocol::Slice probe_tcp_slice(std::uint32_t window, std::uint32_t queue = 100) {
  protocol::Slice slice = probe_slice(queue);
  slice.routes.push_back({"probe", 1, {{.to = 0, .delay = 90ms}}});
  slice.tcp_flows = {{.back = 1, .stop = 100s, .window = window, .mss = 940, .ack_every = 1}};
  return slice;
}

void check_idle_domain(Program& program) {
  program.load({.domain = "check", .duration = 2s});
  for (const Time until : {1s, 2s}) {
    std::ignore = program.run({.until = until});
    program.accept();
  }
}

void check_link_delay(Program& program) {
  program.load(probe_slice());
  const auto summary = program.run({.until = 1s, .bins = 4, .sends = {probes(245ms, 50ms, 10)}});
  expect_figure("received", summary.routes[0].received, 10);
  expect_figure("delay_s", summary.routes[0].delay_s, 10 * kProbeCrossingS, 10 * kProbeClockS);
  expect_figure("wait_s", stage_total(summary).wait_s, 0, 10 * kProbeClockS);
  expect_figure("passed_bytes", static_cast<double>(stage_total(summary).passed_bytes),
                10 * kProbeBytes);
  const std::array by_bin{1, 5, 4, 0};
  for (std::size_t at = 0; at < by_bin.size(); ++at) {
    const protocol::Bin& bin = summary.routes[0].stages[0][at];
    expect_figure(fmt::format("arrived in bin {}", at), bin.arrived, by_bin.at(at));
    expect_figure(fmt::format("passed in bin {}", at), bin.passed, by_bin.at(at));
  }
}

void check_shared_queue(Program& program) {
  protocol::Slice slice = probe_slice(5);
  slice.routes.push_back(slice.routes.front());
  program.load(slice);
  // The first is sent at once, and five wait.
  const auto summary =
      program.run({.until = 1s, .sends = {probes(0ms, 0ms, 4), probes(1ms, 0ms, 10, 1)}});
  expect_figure("dropped of the first route", stage_total(summary).dropped, 0);
  expect_figure("wait_s of the first route", stage_total(summary).wait_s, 6 * kProbeSendingS,
                4 * kProbeClockS);
  expect_figure("dropped of the second route", stage_total(summary, 0, 1).dropped, 8);
  expect_figure("wait_s of the second route", stage_total(summary, 0, 1).wait_s,
                9 * kProbeSendingS - 0.002, 2 * kProbeClockS);
}

void check_random_loss(Program& program) {
  program.load(probe_slice(100, 0.2));
  const auto summary = program.run({.until = 21s, .sends = {probes(0ms, 10ms, 2000)}});
  expect_figure("lost", stage_total(summary).lost, 400, 80);
  expect_figure("dropped", stage_total(summary).dropped, 0);
}

void check_stand_in(Program& program) {
  protocol::Slice slice = probe_slice();
  slice.routes[0].stages.push_back(
      {.to = 2, .delay = 30ms, .seconds_per_byte = 2e-5, .spacing_per_byte = 1e-5});
  program.load(slice);
  protocol::Run run{.until = 10s, .bins = 2, .sends = {probes(0ms, 20ms, 400)}};
  run.sends[0].is_ecn_capable = true;
  run.effects = {{0, 1, true, {0.005, 0.005}, {0.4, 0}, {0, 1}}};
  const auto busy = program.run(run);
  const std::vector<protocol::Bin>& bins = busy.routes[0].stages[1];
  expect_figure("dropped in the first bin", bins[0].dropped, 100, 35);
  expect_figure("dropped in the second bin", bins[1].dropped, 0);
  expect_figure("marked in the second bin", bins[1].marked, 150);
  expect_figure("the mean delay", busy.routes[0].delay_s / std::max(1U, busy.routes[0].received),
                kProbeCrossingS + 0.03 + kProbeBytes * 2e-5 + 0.005, 2 * kProbeClockS);

  // Effects hold for one run. The link lets a packet out every 8 ms, and the stand-in every 9.8 ms.
  const auto calm = program.run({.until = 11s, .sends = {probes(10s, 0ms, 3)}});
  expect_figure("wait_s from spacing", stage_total(calm, 1).wait_s,
                3 * (kProbeBytes * 1e-5 - kProbeSendingS), 6 * kProbeClockS);
}

void check_packets_between_runs(Program& program) {
  program.load(probe_slice());
  const auto first = program.run({.until = 30ms, .sends = {probes(0ms, 0ms, 5)}});
  expect_figure("received in the first run", first.routes[0].received, 2);
  program.accept();
  const auto second = program.run({.until = 1s});
  expect_figure("received in the second run", second.routes[0].received, 3);
  expect_figure("delay_s in the second run", second.routes[0].delay_s,
                3 * kProbeCrossingS + 9 * kProbeSendingS, 3 * kProbeClockS);
}

void check_roll_back(Program& program) {
  program.load(probe_slice(20, 0.3));
  program.roll_back();
  const protocol::Run run{.until = 1s, .bins = 10, .sends = {probes(0ms, 5ms, 200)}};
  const auto first = program.run(run);
  std::ignore = program.run({.until = 2s, .sends = {probes(1s, 1ms, 1000)}});
  program.roll_back();
  std::ignore = program.run({.until = 500ms, .sends = {probes(0ms, 1ms, 500)}});
  program.roll_back();
  expect_same(program.run(run), first);
}

void check_accept(Program& program) {
  program.load(probe_slice());
  for (Time start{}; start < 5s; start += 1s) {
    const protocol::Run run{.until = start + 1s, .sends = {probes(start + 999ms, 0ms, 7)}};
    const auto first = program.run(run);
    expect_figure("received of the packets in flight at 'accept'", first.routes[0].received,
                  start > Time{} ? 7 : 0);
    program.roll_back();
    expect_same(program.run(run), first);
    program.accept();
  }
}

void check_tcp_window(Program& program) {
  program.load(probe_tcp_slice(5 * 940));
  std::ignore = program.run({.until = 1s, .transfers = {{.start = Time{}}}});
  const auto summary = program.run({.until = 11s});
  const double bytes = 10 * 5 * 940 / (0.1 + kProbeSendingS);
  expect_figure("delivered_bytes", static_cast<double>(summary.routes[0].delivered_bytes), bytes,
                0.05 * bytes);
  expect_figure("sent with payload on the way back", summary.routes[1].sent, 0);
}

void check_tcp_congestion(Program& program) {
  program.load(probe_tcp_slice(1U << 20, 15));
  std::ignore = program.run({.until = 10s, .transfers = {{.start = Time{}}}});
  program.accept();
  const auto first = program.run({.until = 30s});
  expect_figure("the link's utilization", stage_total(first).passed * kProbeSendingS / 20, 1, 0.15);
  expect_figure("dropped", stage_total(first).dropped, 50, 49);
  program.roll_back();
  expect_same(program.run({.until = 30s}), first);
}

void check_transfers(Program& program) {
  program.load(probe_tcp_slice(1U << 20));
  const auto summary =
      program.run({.until = 5s,
                   .transfers = {{.bytes = 940, .response_bytes = 2000, .start = 1s},
                                 {.number = 1, .bytes = 940, .think = 500ms}}});
  std::vector<protocol::TransferNews> ended = summary.transfers;
  std::erase_if(ended, [](const auto& news) { return !news.end; });
  expect_figure("the number of ended transfers", static_cast<double>(ended.size()), 2);
  const Time first_end = ended[0].end.value_or(Time{});
  expect_figure("end_s of the first transfer", to_seconds(first_end), 1.21, 0.01);
  expect_figure("start_s of the second transfer", to_seconds(ended[1].start),
                to_seconds(first_end + 500ms), kProbeClockS);
  expect_figure("delivered_bytes of the response",
                static_cast<double>(summary.routes[1].delivered_bytes), 2000);
}

constexpr auto kConformanceChecks = std::to_array<ConformanceCheck>({
    {"an idle domain", check_idle_domain},
    {"a link's delay, and time bins", check_link_delay},
    {"the same, offered only JSON", check_link_delay, false, true},
    {"a queue that two routes share", check_shared_queue},
    {"random loss", check_random_loss},
    {"a stand-in", check_stand_in},
    {"packets in flight between runs", check_packets_between_runs},
    {"roll_back", check_roll_back},
    {"accept", check_accept},
    {"TCP held by its window", check_tcp_window, true},
    {"TCP on a full link", check_tcp_congestion, true},
    {"transfers", check_transfers, true},
});

}  // namespace

std::span<const ConformanceCheck> conformance_checks() {
  return kConformanceChecks;
}

}  // namespace fedsim
