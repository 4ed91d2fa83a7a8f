#include <doctest/doctest.h>

#include <functional>

#include "common/random/random_stream.hpp"
#include "proxy/protocol/audit.hpp"
#include "proxy/protocol/encoding.hpp"

namespace fedsim::protocol {
namespace {

std::string violation_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Violation& violation) {
    return violation.what();
  }
  return "none";
}

/// Of three packets, one is dropped, one crosses a link and a stand-in, and one is on the link.
struct AuditedRun {
  [[nodiscard]] std::string verdict() const {
    return violation_of([this] { Audit(slice).check(run, summary); });
  }

  Slice slice{.nodes = {"a", "b", "c"},
              .links = {{.to = 1, .rate_bps = 8000, .delay = 10ms}},
              .routes = {{"f", 0, {{.to = 1, .link = 0}, {.to = 2, .delay = 20ms}}}}};
  Run run{.until = 1s, .sends = {{0, 100, false, {0ms, 1ms, 999ms}}}};
  Summary summary{
      .routes = {{3, 1, 1, 0.13, 0, {{{3, 300, 1, 0, 1, 100}}, {{1, 100, 0, 0, 1, 100}}}}}};
};

}  // namespace

TEST_CASE("messages are spelt as the manual has them, in JSON and in CBOR") {
  CHECK(encode<Request>(Run{1500ms, 2, {{3, 128, false, {250ms}}}}, Encoding::kJson) ==
        R"({"bins":2,"effects":[],"sends":[{"bytes":128,"ecn":false,"route":3,"times_s":[0.25]}],)"
        R"("transfers":[],"type":"run","until_s":1.5})");
  // RFC 8949: a map of one pair, and texts of 4 and 6 bytes.
  CHECK(encode<Request>(Accept{}, Encoding::kCbor) ==
        "\xa1\x64type\x66"
        "accept");

  const auto answer = decode<Answer>(
      R"({"type": "summary", "extra": 1, "routes": [{"sent": 2, "stages": [[{}, {"wait_s": 1}]]}]})",
      Encoding::kJson);
  const RouteSummary expected{.sent = 2, .stages = {{{}, {.wait_s = 1}}}};
  CHECK(std::get<Summary>(answer).routes == std::vector{expected});
  CHECK(
      std::get<Summary>(decode<Answer>(encode(answer, Encoding::kCbor), Encoding::kCbor)).routes ==
      std::vector{expected});
}

TEST_CASE("a malformed message is quoted, with the place of the fault") {
  const auto check = [](const std::string& text, const std::string& part) {
    const std::string verdict =
        violation_of([&] { std::ignore = decode<Answer>(text, Encoding::kJson); });
    CHECK_MESSAGE(verdict.find(part) != std::string::npos, verdict);
  };
  check("starting up", "not JSON: starting up");
  check("[1]", "message = [1]");
  check(R"({"type": "done"})", R"(type = "done")");
  check(R"({"type": "summary"})", "the key 'routes'");
  check(R"({"type": "summary", "routes": [{"stages": [[{}, {"passed": -3}]]}]})",
        "routes[0].stages[0][1].passed = -3");
  check(R"({"type": "summary", "routes": [{"sent": 4294967296}]})", "sent = 4294967296");
  check(R"({"type": "progress", "time_s": NaN})", "NaN");
  check(std::string(100'000, '['), "nested too deeply");
}

TEST_CASE("damaged CBOR is a violation or another message, and never worse") {
  const std::string whole = encode<Answer>(AuditedRun().summary, Encoding::kCbor);
  RandomStream draws(1, 0, Purpose::kTest);
  int refused = 0;
  for (int trial = 0; trial < 500; ++trial) {
    std::string bytes = whole;
    bytes[draws.below(bytes.size())] = static_cast<char>(draws.bits());
    const auto read = [&] { std::ignore = decode<Answer>(bytes, Encoding::kCbor); };
    refused += violation_of(read) != "none" ? 1 : 0;
  }
  CHECK(refused > 100);
}

TEST_CASE("a CBOR string may come in chunks, but a chunk may not") {
  const auto verdict = [](const std::string& bytes) {
    return violation_of([&] { std::ignore = decode<Request>(bytes, Encoding::kCbor); });
  };
  // The type is in two chunks. The bytes 0x7f in a number and in a text start no string.
  CHECK(verdict("\xa3\x61x\x19\x7f\x7f\x61y\x78\x02\x7f\x7f\x7f\x62ty\x62pe\xff\x7f\x66"
                "accept\xff") == "none");
  for (const std::string level : {"\x7f", "\x5f", "\x7f\x61x"}) {
    std::string nested;
    while (nested.size() < 1'000'000) {
      nested += level;
    }
    CHECK(verdict(nested).find("not CBOR") != std::string::npos);
  }
}

TEST_CASE("the audit refuses each kind of impossible figure") {
  CHECK(AuditedRun().verdict() == "none");
  const auto check = [](const std::function<void(RouteSummary&)>& spoil, const std::string& part) {
    AuditedRun audited;
    spoil(audited.summary.routes[0]);
    CHECK_MESSAGE(audited.verdict().find(part) != std::string::npos, audited.verdict());
  };
  check([](auto& route) { route.stages.pop_back(); }, "has 1 stages, and not 2");
  check([](auto& route) { route.stages[1].emplace_back(); }, "has 2 bins, and not 1");
  check([](auto& route) { route.stages[0][0].dropped = 3; }, "lost 4 of 3 packets");
  check([](auto& route) { route.stages[0][0].arrived = 4; }, "which was handed 3");
  check([](auto& route) { route.stages[1][0].arrived = 2; }, "at stage 1, which was handed 1");
  check([](auto& route) { route.stages[0][0].marked = 2; }, "marked = 2 of 1");
  check([](auto& route) { route.stages[0][0].wait_s = 2; }, "wait_s = 2");
  check([](auto& route) { route.stages[0][0].passed_bytes = 2000; }, "at a rate of 8000 bps");
  check([](auto& route) { route.stages[1][0].passed_bytes = 0; }, "0 bytes in 1 packets");
  check([](auto& route) { route.sent = 2; }, "sent = 2");
  check([](auto& route) { route.received = 2; }, "received = 2");
  check([](auto& route) { route.lost = 0; }, "lost = 0");
  check([](auto& route) { route.delay_s = 0.02; }, "delay_s = 0.02");
  check([](auto& route) { route.delay_s = 5; }, "delay_s = 5");
  check([](auto& route) { route.delivered_bytes = 101; }, "delivered_bytes = 101");

  AuditedRun audited;
  audited.summary.transfers = {{0, 7, 1ms}};
  CHECK(audited.verdict().find("transfer 7 of tcp_flow 0 is unknown") != std::string::npos);
  audited.run.transfers = {{.number = 7, .bytes = 1}};
  CHECK(audited.verdict() == "none");
  audited.summary.transfers[0].end = 2s;
  CHECK(audited.verdict().find("in a run from 0 s to 1 s") != std::string::npos);
}

}  // namespace fedsim::protocol
