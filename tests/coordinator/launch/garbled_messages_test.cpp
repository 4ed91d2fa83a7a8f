#include <doctest/doctest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "coordinator/runtime/launch/relay/relay_messages.hpp"
#include "domain_sim/borders/conservative/peer_exchange.hpp"
#include "tests/coordinator/modes/mode_runs.hpp"
#include "tests/support/whole_slice.hpp"

namespace fedsim::testing {
namespace {

/// While it lives, taking more than some MiB of new memory throws std::bad_alloc.
class MemoryFence {
 public:
  MemoryFence() {
    constexpr rlim_t kRoom = 64 << 20;
    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    getrlimit(RLIMIT_AS, &earlier_);
    const rlimit fence{std::min(earlier_.rlim_max, pages * getpagesize() + kRoom),
                       earlier_.rlim_max};
    setrlimit(RLIMIT_AS, &fence);
  }
  ~MemoryFence() { setrlimit(RLIMIT_AS, &earlier_); }

 private:
  rlimit earlier_{};
};

/// Damage to a number may leave a valid message. Any other end than that or a RunError fails.
void check_damage_is_refused(const std::string& bytes, const auto& read) {
  const auto is_refused = [&](std::string_view damaged) {
    try {
      static_cast<void>(read(damaged));
    } catch (const RunError&) {
      return true;
    }
    return false;
  };
  const MemoryFence fence;
  REQUIRE_FALSE(is_refused(bytes));
  RandomStream random(bytes.size(), 0, Purpose::kTest);
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    CHECK(is_refused(bytes.substr(0, random.below(bytes.size()))));
    CHECK(is_refused(bytes + std::string(1 + random.below(64), '\0')));
    std::string garbled = bytes;
    for (std::uint64_t count = 1 + random.below(8); count > 0; --count) {
      garbled[random.below(bytes.size())] = one_of<char>(random, {0, 1, 9, 0x40, 0x7f});
    }
    refused += is_refused(garbled) ? 1 : 0;
  }
  CHECK(refused > 0);
}

Slice busy_slice() {
  RandomStream random(1, 0, Purpose::kTest);
  return whole_slice_with_mailboxes(busy_random_scenario(random, 1s));
}

}  // namespace

TEST_CASE("cut-off, padded and garbled messages are refused within bounded memory") {
  const std::vector<Batch> batches{{{}, {}, "some bytes"}, {}};
  const Request request{Directory{{0, 1, 1}},
                        Advance{.peers = {1, 2}},
                        {{{}, {Adopt{busy_slice(), batches}, Attempt{}, Review{batches}}}}};
  check_damage_is_refused(encode(request), decode<Request>);

  const Findings findings{.flows = {{}, {}}, .arcs = {{}}, .transfers = {{}}};
  const Reply reply{{{.batches = batches, .findings = {findings, findings}, .congestion = {{}}}}};
  check_damage_is_refused(encode(WorkerMessage{1, reply}), decode<WorkerMessage>);
  check_damage_is_refused(encode(BatchBundle{1, batches}), decode<BatchBundle>);
  check_damage_is_refused(encode(PeerMessage{.notes = std::vector<WindowNote>(3)}),
                          decode<PeerMessage>);
  check_damage_is_refused(encode_relay_message(Muster{3, {{{{"host", 1}, "name"}}, {}}}),
                          decode_relay_message);
}

TEST_CASE("a post without a valid label is refused") {
  CHECK(label_of(make_post({4, PostKind::kWindow}, "x")).to == 4);
  for (const std::string& post : {std::string("short"), make_post({4, PostKind{9}}, "x"),
                                  make_post({4, PostKind::kReport}, "x")}) {
    CHECK_THROWS_AS(static_cast<void>(label_of(post)), RunError);
  }
}

}  // namespace fedsim::testing
