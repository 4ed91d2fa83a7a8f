#include <doctest/doctest.h>

#include "scenarios/model/congestion_controls.hpp"
#include "tests/domain_sim/tcp/tcp_pair.hpp"
#include "tests/support/network_builder.hpp"

namespace fedsim::testing {
namespace {

/// A seeded mix of loss, reordering, duplication, marks and an outage.
class HostileChannel {
 public:
  explicit HostileChannel(RandomStream random)
      : random_(random),
        loss_(one_of(random_, {0.0, 0.02, 0.1, 0.3})),
        reordering_(one_of(random_, {0.0, 0.05, 0.5})),
        duplication_(one_of(random_, {0.0, 0.05, 0.3})),
        marking_(one_of(random_, {0.0, 0.1, 1.0})),
        longest_detour_s_(one_of(random_, {0.01, 0.3, 5.0})),
        outage_start_(from_seconds(random_.uniform())),
        outage_(one_of<Time>(random_, {0s, 80ms, 3s, 200s})) {}

  void operator()(TcpPair::Passage& passage) {
    if (passage.segment.has(Segment::kEcnCapable) && random_.uniform() < marking_) {
      passage.segment.flags |= Segment::kMarked;
    }
    const bool is_out = passage.sent >= outage_start_ && passage.sent < outage_start_ + outage_;
    const std::size_t copies = random_.uniform() < duplication_ ? 2 : 1;
    passage.delays.assign(is_out || random_.uniform() < loss_ ? 0 : copies, TcpPair::kOneWay);
    for (Time& delay : passage.delays) {
      if (random_.uniform() < reordering_) {
        delay += from_seconds(longest_detour_s_ * random_.uniform());
      }
    }
  }

 private:
  RandomStream random_;
  double loss_;
  double reordering_;
  double duplication_;
  double marking_;
  double longest_detour_s_;
  Time outage_start_;
  Time outage_;
};

/// One direction of a connection, byte by byte.
struct StreamWitness {
  std::vector<bool> has_arrived;  // As long as what was written.
  std::uint64_t in_order = 0;

  void note(const Segment& segment) {
    for (std::uint64_t byte = 0; byte < segment.payload; ++byte) {
      has_arrived.at(segment.sequence - 1 + byte) = true;
    }
    while (in_order < has_arrived.size() && has_arrived[in_order]) {
      ++in_order;
    }
  }
};

void check_reliable_exchange(TcpSpec spec, RandomStream random) {
  spec.mss = one_of<std::uint16_t>(random, {1, 7, 100});
  spec.window = spec.mss * one_of(random, {1U, 3U, 20U, 1000U}) + one_of(random, {0U, 3U});
  spec.initial_window = one_of<std::uint16_t>(random, {1, 10, 50});
  spec.ack_every = one_of<std::uint8_t>(random, {1, 2, 5});
  spec.min_timeout = one_of<Time>(random, {1ms, 200ms, 1s});
  TcpPair pair(spec);
  pair.channel = HostileChannel(random.branch(0));

  std::array<StreamWitness, 2> streams;
  pair.on_arrival = [&](const TcpPair::Passage& passage) {
    StreamWitness& stream = streams[passage.from];
    const Segment& segment = passage.segment;
    const bool fits = segment.payload <= spec.mss &&
                      segment.sequence + segment.payload <= stream.in_order + 1 + spec.window;
    stream.note(segment);
    if ((segment.payload > 0 && !fits) ||
        pair.ends[1 - passage.from].delivered_bytes() != stream.in_order) {
      FAIL("wrong delivery of the segment at ", segment.sequence);
    }
  };
  for (int round = 1; round <= 4; ++round) {
    for (std::size_t side = 0; side < 2; ++side) {
      const std::uint64_t bytes = random.below(one_of(random, {1, 3, 80}) * spec.mss + 1);
      streams[side].has_arrived.resize(streams[side].has_arrived.size() + bytes);
      pair.ends[side].write(bytes);
    }
    if (round < 4) {
      pair.run_until(round * 330ms);
    }
  }
  pair.ends[0].close();
  pair.ends[1].close();
  pair.run_until(kMaxTime);

  CHECK(pair.is_quiet());
  for (std::size_t side = 0; side < 2; ++side) {
    CHECK(pair.ends[side].is_finished());
    CHECK(pair.ends[1 - side].delivered_bytes() == streams[side].has_arrived.size());
  }
}

}  // namespace

TEST_CASE("under loss, reordering, duplication and outage, every byte arrives once and in order") {
  for (const std::string_view name : kCongestionControls) {
    const std::string congestion(name);
    for (std::uint64_t seed = 0; seed < 800; ++seed) {
      CAPTURE(congestion);
      CAPTURE(seed);
      check_reliable_exchange({.congestion = congestion,
                               .sack = (seed & 1) != 0,
                               .ecn = (seed & 2) != 0,
                               .handshake = (seed & 4) != 0},
                              RandomStream(seed, 0, Purpose::kTest));
    }
  }
}

}  // namespace fedsim::testing
