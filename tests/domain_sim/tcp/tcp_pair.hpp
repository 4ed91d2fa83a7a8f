#pragma once

#include <array>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "domain_sim/tcp/tcp_endpoint.hpp"

namespace fedsim::testing {

/// Two TCP end points over a channel that the test controls. Side 0 opens at time zero.
class TcpPair {
 public:
  static constexpr Time kOneWay = 50ms;

  struct Passage {
    std::size_t from = 0;
    Time sent{};
    Segment segment;
    bool is_repeat = false;  // Its data was sent before.
    /// A copy arrives after each of these.
    std::vector<Time> delays{kOneWay};
  };

  explicit TcpPair(const TcpSpec& spec)
      : ends{TcpEndpoint(spec), TcpEndpoint(spec)},
        spec_(spec),
        control_(congestion_control(spec.congestion)) {}

  /// Sends what was written, and handles all that happens before `limit`.
  void run_until(Time limit) {
    flush_both();
    for (;;) {
      const Time arrival = in_flight_.empty() ? kNever : in_flight_.begin()->first;
      now_ = std::min({arrival, ends[0].deadline(), ends[1].deadline(), limit});
      if (now_ == limit) {
        return;
      }
      if (now_ == arrival) {
        deliver_next();
      } else {
        flush_both();
      }
    }
  }

  /// The times at which a side sent the segments that pass a test.
  [[nodiscard]] std::vector<Time> times_of(std::size_t side, const auto& passes) const {
    std::vector<Time> times;
    for (const Passage& passage : log) {
      if (passage.from == side && passes(passage)) {
        times.push_back(passage.sent);
      }
    }
    return times;
  }
  [[nodiscard]] std::vector<Time> retransmissions() const {
    return times_of(0, [](const Passage& passage) { return passage.is_repeat; });
  }
  [[nodiscard]] bool is_quiet() const {
    return in_flight_.empty() && std::min(ends[0].deadline(), ends[1].deadline()) == kNever;
  }

  std::array<TcpEndpoint, 2> ends;
  std::function<void(Passage&)> channel = [](Passage&) {};
  std::function<void(const Passage&)> on_arrival = [](const Passage&) {};
  std::vector<Passage> log;

 private:
  TcpContext context() { return {spec_, control_, now_, output_}; }

  void deliver_next() {
    const Passage& passage = log[in_flight_.extract(in_flight_.begin()).mapped()];
    const std::size_t side = 1 - passage.from;
    ends[side].receive(passage.segment, context());
    has_begun_ = true;
    on_arrival(passage);
    flush(side);
  }

  void flush_both() {
    flush(0);
    if (has_begun_) {
      flush(1);
    }
  }

  void flush(std::size_t side) {
    ends[side].flush(context());
    std::vector<Segment> sent;
    output_.copy_out([&](const Segment& segment) { sent.push_back(segment); });
    for (const Segment& segment : sent) {
      Passage passage{side, now_, segment};
      if (segment.payload > 0) {
        passage.is_repeat = segment.sequence < sent_end_[side];
        sent_end_[side] = std::max(sent_end_[side], segment.sequence + segment.payload);
      }
      channel(passage);
      for (const Time delay : passage.delays) {
        in_flight_.emplace(now_ + delay, log.size());
      }
      log.push_back(std::move(passage));
    }
  }

  TcpSpec spec_;
  const CongestionControl& control_;
  Time now_{};
  bool has_begun_ = false;  // Side 1 exists only once a segment has reached it.
  std::array<std::uint64_t, 2> sent_end_{};
  SegmentOutput output_;
  std::multimap<Time, std::size_t> in_flight_;  // Positions in the log.
};

}  // namespace fedsim::testing
