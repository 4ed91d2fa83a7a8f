#include "domain_sim/ns3/ledger.hpp"

#include <ns3/tag.h>

#include "domain_sim/ns3/clock.hpp"

namespace fedsim::ns3_domain {
namespace {

/// Less than this is rounding.
constexpr Time kLeastWait{10};

struct FlightTag : ns3::Tag {
  [[nodiscard]] ns3::TypeId GetInstanceTypeId() const override {
    static const ns3::TypeId type =
        ns3::TypeId("fedsim::FlightTag").SetParent<ns3::Tag>().AddConstructor<FlightTag>();
    return type;
  }
  [[nodiscard]] std::uint32_t GetSerializedSize() const override { return sizeof(number); }
  void Serialize(ns3::TagBuffer buffer) const override { buffer.WriteU64(number); }
  void Deserialize(ns3::TagBuffer buffer) override { number = buffer.ReadU64(); }
  void Print(std::ostream& out) const override { out << "flight=" << number; }

  std::uint64_t number = 0;
};

}  // namespace

void Ledger::begin(const protocol::Run& run) {
  start_ = now();
  until_ = run.until;
  bins_ = run.bins;
  summary_ = {};
  for (const protocol::Route& route : slice_.routes) {
    summary_.routes.emplace_back().stages.assign(route.stages.size(),
                                                 std::vector<protocol::Bin>(bins_));
  }
}

double Ledger::position_of(Time time) const {
  return bins_ * to_seconds(time - start_) / to_seconds(std::max(Time{1}, until_ - start_));
}

protocol::Bin& Ledger::bin_of(const Flight& flight) {
  const double position = std::clamp(position_of(flight.arrived_at), 0.0, bins_ - 1.0);
  return summary_.routes[flight.route].stages[flight.stage][static_cast<std::size_t>(position)];
}

void Ledger::launch(const ns3::Packet& packet, std::uint32_t route, std::uint32_t bytes,
                    bool has_payload) {
  FlightTag tag;
  tag.number = ++launched_;
  packet.AddPacketTag(tag);
  summary_.routes[route].sent += has_payload ? 1 : 0;
  arrive(flights_[tag.number] = {.number = tag.number,
                                 .route = route,
                                 .bytes = bytes,
                                 .has_payload = has_payload,
                                 .sent_at = now()});
}

Ledger::Flight* Ledger::find(const ns3::Packet& packet) {
  FlightTag tag;
  const auto found = packet.PeekPacketTag(tag) ? flights_.find(tag.number) : flights_.end();
  return found != flights_.end() ? &found->second : nullptr;
}

void Ledger::arrive(Flight& flight) {
  flight.arrived_at = now();
  bin_of(flight) += {.arrived = 1, .arrived_bytes = flight.bytes};
}

bool Ledger::pass(Flight& flight, bool is_marked) {
  const std::vector<protocol::Stage>& stages = slice_.routes[flight.route].stages;
  const protocol::Stage& stage = stages[flight.stage];
  Time idle = stage.delay + from_seconds(flight.bytes * stage.seconds_per_byte);
  if (stage.link) {
    const protocol::Link& link = slice_.links[*stage.link];
    idle = link.delay + from_seconds(8.0 * (flight.bytes + link.framing) / link.rate_bps);
  }
  const Time wait = now() - flight.arrived_at - idle;
  bin_of(flight) += {.passed = 1,
                     .passed_bytes = flight.bytes,
                     .marked = is_marked && !flight.is_marked ? 1U : 0U,
                     .wait_s = wait < kLeastWait ? 0 : to_seconds(wait)};
  flight.is_marked = is_marked;
  if (++flight.stage < stages.size()) {
    arrive(flight);
    return true;
  }
  if (flight.has_payload) {
    ++summary_.routes[flight.route].received;
    summary_.routes[flight.route].delay_s += to_seconds(now() - flight.sent_at);
  }
  flights_.erase(std::uint64_t{flight.number});
  return false;
}

void Ledger::lose(const Flight& flight, std::uint32_t protocol::Bin::*fate) {
  ++(bin_of(flight).*fate);
  summary_.routes[flight.route].lost += flight.has_payload ? 1 : 0;
  flights_.erase(std::uint64_t{flight.number});
}

}  // namespace fedsim::ns3_domain
