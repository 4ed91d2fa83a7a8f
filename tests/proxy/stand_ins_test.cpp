#include <doctest/doctest.h>
#include <cmath>
#include <vector>

#include "proxy/stand_ins/proxy_link.hpp"
#include "proxy/stand_ins/proxy_source.hpp"
#include "tests/support/within.hpp"

namespace fedsim::testing {
namespace {

/// Stands in for a link on which 1000 bytes take 1 ms to send and 5 ms to cross.
ProxyLink proxy_of_one_link(bool is_congested, std::uint64_t seed = 1) {
  ProxyLink proxy(is_congested, RandomStream(seed, 0, Purpose::kTest));
  proxy.extend({.rate = BitRate(8e6), .delay = 5ms});
  return proxy;
}

}  // namespace

TEST_CASE("a calm proxy adds up its links, and spaces a burst as the slowest would") {
  ProxyLink proxy = proxy_of_one_link(false);
  proxy.extend({.rate = BitRate(4e6), .delay = 2ms});
  CHECK(proxy.pass(0ms, 1000).exit == 10ms);
  CHECK(proxy.pass(0ms, 1000).exit == 12ms);
  CHECK(proxy.pass(0ms, 1000).wait == 4ms);
  proxy.assume({.wait_s = 0.25F});
  CHECK(proxy.pass(1s, 1000).exit == 1260ms);
}

TEST_CASE("a proxy keeps packets in order, whatever their sizes and waits") {
  for (const bool is_congested : {false, true}) {
    RandomStream random(3, 0, Purpose::kTest);
    ProxyLink proxy = proxy_of_one_link(is_congested);
    Time now{};
    Time last_exit{};
    for (int packet = 0; packet < 5000; ++packet) {
      if (packet % 50 == 0) {
        proxy.assume({.wait_s = static_cast<float>(0.2 * random.uniform())});
      }
      now += from_seconds(random.exponential(0.002));
      const Time exit = proxy.pass(now, random.below(2) == 0 ? 40 : 1500).exit;
      REQUIRE(exit > last_exit);
      REQUIRE(exit > now + 5ms);
      last_exit = exit;
    }
  }
}

TEST_CASE("a congested proxy drops and marks the stated shares to within a packet") {
  for (const float share : {0.0F, 0.003F, 0.25F, 0.9F, 1.0F}) {
    CAPTURE(share);
    ProxyLink dropping = proxy_of_one_link(true);
    ProxyLink marking = proxy_of_one_link(true, 2);
    dropping.assume({.loss = share});
    marking.assume({.mark = share});
    double drops = 0;
    double marks = 0;
    for (int packets = 1; packets <= 5000; ++packets) {
      drops += dropping.pass(packets * 2ms, 1000).is_dropped ? 1 : 0;
      marks += marking.pass(packets * 2ms, 1000).is_marked ? 1 : 0;
      REQUIRE(std::abs(drops - packets * double{share}) < 1.01);
      REQUIRE(std::abs(marks - packets * double{share}) < 1.01);
    }
  }
}

TEST_CASE("proxies with different streams drop different packets") {
  std::vector<int> drops_by_packet(10);
  for (std::uint64_t seed = 0; seed < 5000; ++seed) {
    ProxyLink proxy = proxy_of_one_link(true, seed);
    proxy.assume({.loss = 0.2F});
    for (int& drops : drops_by_packet) {
      drops += proxy.pass(0s, 1000).is_dropped ? 1 : 0;
    }
  }
  for (const int drops : drops_by_packet) {
    CHECK(drops == within(0.12, 1000));
  }
}

TEST_CASE("a curve's wait runs straight between bins, and its losses stay in their bin") {
  const std::vector<QueueEffect> bins{{.wait_s = 0.1F}, {.wait_s = 0.3F, .loss = 1}};
  const EffectCurve curve{.start = 10s, .bin_s = 1, .bins = bins};
  CHECK(curve.at(9s).wait_s == within(1e-6, 0.1));
  CHECK(curve.at(10'750ms).wait_s == within(1e-6, 0.15));
  CHECK(curve.at(20s).wait_s == within(1e-6, 0.3));
  CHECK(curve.at(10'999ms).loss == 0);
  CHECK(curve.at(11'001ms).loss == 1);

  ProxyLink proxy = proxy_of_one_link(true);
  proxy.assume({.wait_s = 0.5F}, curve, 0.25F);
  CHECK(to_seconds(proxy.pass(10s, 1000).wait) == within(1e-6, 0.4));
}

TEST_CASE("a proxy source sends each bin's packets and bytes in that bin, evenly") {
  const std::vector<SendBin> bins{{4, 6000}, {}, {1, 40}, {100, 70'000}, {}};
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    ProxySource source(RandomStream(seed, 0, Purpose::kTest));
    source.replay(bins, 10s, 15s);
    std::vector<SendBin> sent(bins.size());
    std::vector<Time> times;
    for (; source.next_time() < kNever; source.advance()) {
      SendBin& bin = sent.at((source.next_time() - 10s) / 1s);
      bin = bin + SendBin{1, static_cast<float>(source.next_bytes())};
      times.push_back(source.next_time());
    }
    for (std::size_t bin = 0; bin < bins.size(); ++bin) {
      CHECK(sent[bin].packets == bins[bin].packets);
      CHECK(sent[bin].bytes == bins[bin].bytes);
    }
    CHECK(to_seconds(times.at(3) - times.at(0)) == within(1e-9, 0.75));
  }
}

TEST_CASE("a proxy source carries fractions of a packet from one interval to the next") {
  ProxySource source(RandomStream(1, 0, Purpose::kTest));
  int packets = 0;
  for (Time start{}; start < 400s; start += 1s) {
    source.replay({{0.125F, 125}, {0.125F, 125}}, start, start + 1s);
    for (; source.next_time() < kNever; source.advance()) {
      ++packets;
    }
  }
  CHECK(packets == 100);
}

}  // namespace fedsim::testing
