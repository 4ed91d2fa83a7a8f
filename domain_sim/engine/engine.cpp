#include "domain_sim/engine/engine.hpp"

#include <algorithm>
#include <utility>

#include "domain_sim/kernel/route_port.hpp"
#include "domain_sim/kernel/state_port.hpp"

namespace fedsim {
namespace {

/// About a millisecond's worth.
constexpr std::uint64_t kEventsPerQuestion = 1U << 15;
/// Settling a step costs about as much as two events, so this keeps settling to a few percent.
constexpr std::uint64_t kEventsPerSettledStep = 32;
/// The paths of a part change a few times while those of its neighbours reach it.
constexpr std::uint64_t kSettlingsOnCredit = 3;

}  // namespace

Engine::Engine(Slice slice, Time now, std::span<const Parcel> parcels, RadioBox radios)
    : network_(std::move(slice)),
      sources_(network_.layout()),
      tcp_(network_.layout()),
      control_(RouterPort(network_)),
      radios_(std::move(radios)),
      drained_until_(now),
      clock_(now) {
  network_.set_horizon(now);
  import_state(parcels);
  join_radios(parcels);
  sources_.start(HostPort(network_));
  tcp_.start(HostPort(network_), now);
}

bool Engine::run(Time limit, std::uint64_t most_events) {
  if (radios_) {
    return run_with_radios(limit, most_events);
  }
  return network_.compiles_paths() ? run_with_routes(limit, most_events)
                                   : run_events(limit, most_events);
}

bool Engine::run_while(Time limit, const std::function<bool()>& goes_on) {
  while (!run(limit, kEventsPerQuestion)) {
    if (!goes_on()) {
      return false;
    }
  }
  return true;
}

// Waiting for memory would take most of an event's time.
void Engine::preview(std::span<const Event> events) {
  // With fewer steps, links and sources stay in the second-level cache, whose misses a core hides.
  constexpr std::size_t kCachedSteps = 1U << 13;
  if (!tcp_.empty()) {
    tcp_.preview(HostPort(network_), events);
  } else if (network_.paths().steps.size() > kCachedSteps) {
    sources_.preview(HostPort(network_), events);
  }
}

[[gnu::always_inline]] inline void Engine::handle(const Event& event) {
  check_invariant(event.time >= clock_, "time never goes back");
  clock_ = event.time;
  if (!event.is_of_flow()) [[unlikely]] {
    handle_other(event);
    return;
  }
  const Step step = network_.step(event.place);
  Traveller packet = Traveller::load(event);
  packet.clear_flags(Event::kUnsent);
  if (step.kind() == StepKind::kLink && (packet.flags() & Event::kPullsNext) == 0) {
    network_.forward_on(step.target(), packet);
  } else if (step.kind() == StepKind::kTcpEnd) {
    tcp_.on_segment(HostPort(network_), step, event);
  } else {
    handle_packet(event);
  }
}

void Engine::handle_packet(const Event& event) {
  if ((event.flags & Event::kPullsNext) != 0) {
    sources_.on_pull(HostPort(network_), event);
  }
  Traveller packet = Traveller::load(event);
  packet.clear_flags(Event::kPullsNext | Event::kUnsent);
  network_.forward(packet);
}

bool Engine::run_events(Time limit, std::uint64_t most_events) {
  const std::uint64_t handled = network_.events().handle_before(
      limit, most_events, [this](std::span<const Event> events) { preview(events); },
      [this](const Event& event) __attribute__((always_inline)) { handle(event); });
  events_ += handled;
  return handled < most_events;
}

// Flows run up to the fence; then comes what routers do at that very time, and the fence moves on.
bool Engine::run_with_routes(Time limit, std::uint64_t most_events) {
  const RoutePort routes(network_);
  const std::uint64_t first_event = events_;
  const auto run_to = [&](Time end) {
    return run_events(end, most_events - (events_ - first_event));
  };
  for (;;) {
    routes.raise_fence(limit);
    if (!routes.is_settled() && flow_events_ >= next_settling_ && !routes.is_control_due()) {
      const std::uint64_t price = kEventsPerSettledStep * routes.settle();
      settling_debt_ = std::max(settling_debt_, flow_events_) + price;
      next_settling_ =
          std::max(flow_events_ + price / kEventsPerSettledStep,
                   settling_debt_ - std::min(settling_debt_, kSettlingsOnCredit * price));
    }
    const std::uint64_t before = events_;
    const bool is_done = run_to(std::min(routes.fence(), limit));
    flow_events_ += events_ - before;
    if (!is_done) {
      return false;
    }
    if (routes.fence() >= limit) {
      return true;
    }
    if (routes.is_control_due()) {
      routes.begin_control();
      if (!run_to(routes.fence() + Time{1})) {
        return false;
      }
      routes.finish_control();
    }
  }
}

void Engine::handle_other(const Event& event) {
  const HostPort hosts(network_);
  const RouterPort routers(network_);
  switch (event.kind) {
    case EventKind::kSend:
      sources_.on_send(hosts, event);
      break;
    case EventKind::kReplay:
      sources_.on_replay(hosts, event);
      break;
    case EventKind::kDequeue:
      network_.dequeue(event.place, event.time);
      break;
    case EventKind::kSession:
      control_.on_packet(routers, network_.step(event.place).target(), event);
      break;
    case EventKind::kOrders:
      control_.on_orders(routers, event.time);
      break;
    case EventKind::kAlert:
      control_.on_alert(routers, event);
      break;
    case EventKind::kRouterTimer:
      control_.on_router_timer(routers, event);
      break;
    case EventKind::kSessionTimer:
      control_.on_session_timer(routers, event);
      break;
    case EventKind::kStop:
      tcp_.on_stop(hosts, event);
      break;
    case EventKind::kOpen:
      tcp_.on_open(hosts, event);
      break;
    default:
      tcp_.on_timeout(hosts, event);
  }
}

void Engine::hand_over(Time until, const std::function<void(const Event&)>& send) {
  sources_.hand_over(layout(), until, send);
  StatePort(network_).forget_events();
  network_.set_horizon(until);
  drained_until_ = clock_ = until;
}

Tally Engine::drain() {
  sources_.catch_up(HostPort(network_));
  Tally tally{.start = drained_until_, .end = network_.horizon(), .transfers = tcp_.take_records()};
  drained_until_ = clock_ = tally.end;
  network_.drain(tally);
  drain_radios(tally);
  control_.drain(tally, tally.end == layout().slice.duration);
  if (tally.end == layout().slice.duration) {
    const std::vector<TransferRecord> open = tcp_.open_transfers();
    tally.transfers.insert(tally.transfers.end(), open.begin(), open.end());
  }
  return tally;
}

}  // namespace fedsim
