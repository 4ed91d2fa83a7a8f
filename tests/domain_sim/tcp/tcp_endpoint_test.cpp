// A round trip takes 100 ms here, and sending takes no time, so every time can be worked out by
// hand.

#include <doctest/doctest.h>
#include <cmath>
#include <set>

#include "tests/domain_sim/tcp/tcp_pair.hpp"
#include "tests/support/within.hpp"

namespace fedsim::testing {
namespace {

using Passage = TcpPair::Passage;
using Times = std::vector<Time>;

constexpr std::uint64_t kMss = 1460;  // The default.

bool carries_data(const Passage& passage) {
  return passage.segment.payload > 0;
}

/// A channel that loses the first copy of some data segments, which count from 0.
auto losing_segments(std::set<std::uint64_t> numbers) {
  return [numbers = std::move(numbers)](Passage& passage) {
    if (carries_data(passage) && !passage.is_repeat &&
        numbers.contains(passage.segment.sequence / kMss)) {
      passage.delays.clear();
    }
  };
}

std::vector<std::ptrdiff_t> first_flights(const TcpSpec& spec) {
  TcpPair pair(spec);
  pair.ends[0].write(kMaxTransferBytes);
  pair.run_until(350ms);
  const Times times = pair.times_of(0, carries_data);
  std::vector<std::ptrdiff_t> flights;
  for (Time time{}; time < 350ms; time += 100ms) {
    flights.push_back(std::ranges::count(times, time));
  }
  return flights;
}

}  // namespace

TEST_CASE("after the handshake, slow start adds a segment per ACK, up to the receive window") {
  using Flights = std::vector<std::ptrdiff_t>;
  CHECK(first_flights({.ack_every = 1}) == Flights{0, 10, 20, 40});
  CHECK(first_flights({.initial_window = 1, .ack_every = 1}) == Flights{0, 1, 2, 4});
  CHECK(first_flights({.ack_every = 1, .handshake = false}) == Flights{10, 20, 40, 80});
  CHECK(first_flights({.window = 25 * kMss + 99, .ack_every = 1}) == Flights{0, 10, 20, 25});
  // Five ACKs release three segments each, and then seven do.
  CHECK(first_flights({}) == Flights{0, 10, 15, 21});
}

TEST_CASE("an unanswered SYN is repeated at doubling gaps of at most a minute") {
  TcpPair pair({});
  pair.channel = [](Passage& passage) { passage.delays.clear(); };
  pair.run_until(200s);
  CHECK(pair.times_of(0, [](const Passage& each) { return each.segment.has(Segment::kSyn); }) ==
        Times{0s, 1s, 3s, 7s, 15s, 31s, 63s, 123s, 183s});
}

TEST_CASE("in an outage one segment is repeated at doubling gaps, and then slow start resumes") {
  TcpPair pair({.ack_every = 1});
  pair.channel = [](Passage& passage) {
    if (passage.sent >= 100ms && passage.sent < 5s) {
      passage.delays.clear();
    }
  };
  pair.ends[0].write(100 * kMss);
  pair.run_until(7250ms);
  CHECK(pair.retransmissions() == Times{1100ms, 3100ms, 7100ms, 7200ms, 7200ms});
  CHECK(pair.ends[0].congestion().threshold == 5);
}

TEST_CASE("the timeout is the smoothed round trip and four times its variation") {
  TcpPair pair({.ack_every = 1, .min_timeout = 1ms});
  pair.channel = losing_segments({1});
  pair.ends[0].write(kMss);
  pair.run_until(1s);
  pair.ends[0].write(kMss);
  pair.run_until(2s);
  // Two samples of 100 ms leave a variation of 3/4 of 50 ms.
  CHECK(to_seconds(pair.retransmissions().at(0) - 1s) == within(1e-6, 0.1 + 4 * 0.0375));
}

TEST_CASE("an ACK waits for a second segment or its timer, unless there is a hole") {
  const auto acks_of = [](std::uint64_t segments, std::set<std::uint64_t> lost) {
    TcpPair pair({.handshake = false});
    pair.channel = losing_segments(std::move(lost));
    pair.ends[0].write(segments * kMss);
    pair.run_until(900ms);
    return pair.times_of(1, [](const Passage&) { return true; });
  };
  CHECK(acks_of(1, {}) == Times{250ms});
  CHECK(acks_of(2, {}) == Times{50ms});
  CHECK(acks_of(3, {}) == Times{50ms, 250ms});
  CHECK(acks_of(3, {0}) == Times{50ms, 50ms});
}

TEST_CASE("three losses in a window cost one halving and no timeout") {
  for (const bool sack : {true, false}) {
    CAPTURE(sack);
    TcpPair pair({.initial_window = 40, .sack = sack});
    pair.channel = losing_segments({0, 5, 11});
    pair.ends[0].write(300 * kMss);
    pair.run_until(10s);
    // SACK shows all holes at once. Without it, each round trip shows one.
    CHECK(pair.retransmissions() ==
          (sack ? Times{200ms, 200ms, 200ms} : Times{200ms, 300ms, 400ms}));
    CHECK(pair.ends[0].congestion().threshold == 20);
    CHECK(pair.ends[1].delivered_bytes() == 300 * kMss);
  }
}

TEST_CASE("a segment that two others overtake is not sent again, but with three it is") {
  for (const bool sack : {true, false}) {
    for (const std::uint64_t overtakers : {2, 3}) {
      TcpPair pair({.sack = sack});
      pair.channel = [](Passage& passage) {
        passage.delays[0] += carries_data(passage) && passage.segment.sequence == 1 ? 1ms : 0ms;
      };
      pair.ends[0].write((1 + overtakers) * kMss);
      pair.run_until(10s);
      CHECK(pair.retransmissions().size() == overtakers - 2);
    }
  }
}

TEST_CASE("without SACK, the needless repeats after a timeout cause no fast retransmit") {
  // RFC 6582, section 4: their duplicate ACKs cover no more than was sent before the timeout.
  TcpPair pair({.initial_window = 20, .ack_every = 1, .sack = false, .handshake = false});
  pair.channel = [lose = losing_segments({0, 1, 2, 3, 4, 5, 6, 7})](Passage& passage) {
    lose(passage);
    if (passage.from == 1 && passage.sent < 1s) {
      passage.delays.clear();
    }
  };
  pair.ends[0].write(100 * kMss);
  pair.run_until(10s);
  CHECK(pair.retransmissions().back() == 1300ms);
  CHECK(pair.ends[0].congestion().threshold == 10);
}

TEST_CASE("the marks of one window halve it once, and nothing is sent again") {
  TcpPair pair({.initial_window = 40, .ecn = true});
  pair.channel = [](Passage& passage) {
    if (passage.segment.has(Segment::kEcnCapable) && passage.sent == 100ms) {
      passage.segment.flags |= Segment::kMarked;
    }
  };
  pair.ends[0].write(kMaxTransferBytes);
  pair.run_until(2s);
  // The first echo comes with the ACK of two segments.
  CHECK(pair.ends[0].congestion().threshold == (40 - 2) / 2);
  CHECK(pair.ends[0].congestion().window > 20);
  CHECK(pair.retransmissions().empty());
}

TEST_CASE("NewReno gains a segment per round trip, or half of one if it counts delayed ACKs") {
  for (const auto& [name, gain] : {std::pair("newreno", 0.5), std::pair("newreno_abc", 1.0)}) {
    TcpPair pair({.congestion = name, .initial_window = 100});
    pair.channel = losing_segments({0});
    pair.ends[0].write(kMaxTransferBytes);
    pair.run_until(1s);
    const double before = pair.ends[0].congestion().window;
    pair.run_until(6s);
    CHECK(pair.ends[0].congestion().window - before == within(0.04, 50 * gain));
  }
}

TEST_CASE("after a loss, CUBIC's window follows its curve back to the old one and beyond") {
  TcpPair pair({.congestion = "cubic", .initial_window = 400});
  pair.channel = losing_segments({0});
  pair.ends[0].write(kMaxTransferBytes);
  const double plateau_s = std::cbrt(400 * (1 - 0.7) / 0.4);
  for (int second = 0; second <= 14; ++second) {
    CAPTURE(second);
    pair.run_until(350ms + second * 1s);  // Recovery ends at 300 ms.
    CHECK(pair.ends[0].congestion().window ==
          within(0.02, 400 + 0.4 * std::pow(second - plateau_s, 3)));
  }
}

}  // namespace fedsim::testing
