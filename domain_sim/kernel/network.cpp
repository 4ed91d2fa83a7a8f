#include "domain_sim/kernel/network.hpp"

#include <algorithm>
#include <utility>

#include "domain_sim/kernel/router_port.hpp"
#include "domain_sim/slice/routed_part.hpp"

namespace fedsim {

Network::Network(Slice slice)
    : layout_(std::make_shared<const Layout>(lay_out(std::move(slice), paths_))),
      links_(*layout_),
      books_{std::vector<FlowCounters>(layout_->flows.size())},
      stand_ins_(*layout_, paths_.steps.size()),
      outboxes_(paths_.gates.neighbours.size()) {
  if (const RoutedPart* part = layout_->slice.routed.get()) {
    compiles_paths_ = part->carries_flows();
    compiler_ = PathCompiler(compiler_site());
    sessions_.is_alerted.resize(part->routers.empty() ? 0 : layout_->slice.arcs.size());
  }
}

PathCompiler::Site Network::compiler_site() {
  return {*layout_, paths_, events_.order(), outboxes_};
}

Time Network::next_time() const {
  return std::min(events_.next_time(), fence_.next_time());
}

void Network::set_horizon(Time horizon) {
  check_invariant(horizon >= horizon_, "the horizon never goes back");
  horizon_ = horizon;
  if (!compiles_paths_) {
    move_fence(horizon);
  }
}

void Network::move_fence(Time time) {
  fence_.move_to(time, paths_, freed_);
  for (const Event& event : freed_) {
    Traveller packet = Traveller::load(event);
    packet.clear_flags(Event::kUnsent);
    forward(packet);
  }
}

void Network::stop_at_fence(const Event& packet) {
  if (packet.time < horizon_ || horizon_ < layout_->slice.duration) {
    fence_.stop(packet);
    return;
  }
  if (packet.kind == EventKind::kSegment) {
    segments().release(packet.slot());
  }
  count_packets(-1);
}

bool Network::carry_apart(const Event& packet) {
  return carry(packet);
}

bool Network::forward_rarely(Event packet) {
  const Step here = step(packet.place);
  if (here.kind() == StepKind::kLookUp) {
    if (const PathEnd end = compiler_.look_up(compiler_site(), packet.place);
        end != PathEnd::kDelivered) {
      lose(packet, end == PathEnd::kNoRoute ? &LossCauses::no_route : &LossCauses::ttl_expired);
      return false;
    }
  } else if (here.kind() == StepKind::kFork) {
    stand_ins_.count_passage(packet.place);
    const Fork& fork = layout_->forks[here.target()];
    packet.place = packet.time < fork.until ? packet.place + 1 : fork.later_step;
    if (packet.time < fork.until) {
      return carry_apart(packet);
    }
  } else if (here.kind() == StepKind::kSwitch) {
    stand_ins_.count_passage(packet.place);
    const Direction direction = layout_->flows[here.target()].direction_of(packet.place);
    packet.place = layout_->first_step(here.target(), direction, packet.time);
  } else if (here.kind() != StepKind::kJump) {
    return carry_apart(packet);
  }
  return forward(packet);
}

bool Network::carry_rarely(Event packet) {
  const Step next = step(packet.place);
  switch (next.kind()) {
    case StepKind::kJump:
      packet.place = next.target();
      return carry_apart(packet);
    case StepKind::kProxy:
      return cross_proxy(next.target(), packet) && carry_apart(packet);
    case StepKind::kLookUp:
    case StepKind::kFork:
      events_.push(packet);
      return true;
    case StepKind::kRouter:
    case StepKind::kMailbox:
      RouterPort(*this).pass_on(packet);
      return true;
    case StepKind::kDiscard:
      stand_ins_.count_passage(packet.place);
      count_packets(-1);
      return true;
    default:
      stand_ins_.count_passage(packet.place);
      lose(packet,
           next.kind() == StepKind::kNoRoute ? &LossCauses::no_route : &LossCauses::ttl_expired);
      return false;
  }
}

bool Network::cross_slowly(std::uint32_t link, Event& packet) {
  if (links_.is_special(link)) {
    return cross_special_link(link, packet);
  }
  stand_ins_.count_arrival(packet.place);
  const Time start = std::max(packet.time, links_.transmitter(link).busy_until);
  return transmit(link, start, links_.admit(link, packet), packet);
}

bool Network::cross_special_link(std::uint32_t link, Event& packet) {
  const SliceArc& arc = layout_->arc_of_link(link);
  if (arc.is_air && layout_->slice.radio) {
    boarding_.push_back(packet);
    return false;
  }
  stand_ins_.count_arrival(packet.place);
  if (links_.next_failure(link, packet.time) <= packet.time) {
    lose(packet, &LossCauses::link_down);
    return false;
  }
  links_.apply_failure(link, packet.time);
  const Time start = std::max(packet.time, links_.transmitter(link).busy_until);
  const Verdict verdict = links_.admit(link, packet);
  if (verdict == Verdict::kDrop || !arc.link.queue.holds_packets()) {
    return transmit(link, start, verdict, packet);
  }
  if (packet.kind == EventKind::kSession) {
    ++sessions_.held_packets;
    RouterPort(*this).expect_action(start);
  }
  if (links_.held(link).size() == 1) {
    if (start == packet.time) {
      dequeue(link, start);
    } else {
      plan_dequeue(link, start);
    }
  }
  return false;
}

void Network::plan_dequeue(std::uint32_t link, Time time) {
  events_.push(Event{.time = time, .place = link, .kind = EventKind::kDequeue});
  if (sessions_.held_packets > 0) {
    RouterPort(*this).expect_action(time);
  }
}

void Network::dequeue(std::uint32_t link, Time now) {
  while (!links_.held(link).empty() && links_.transmitter(link).busy_until <= now) {
    Event packet = links_.held(link).front();
    sessions_.held_packets -= packet.kind == EventKind::kSession ? 1 : 0;
    if (links_.next_failure(link, packet.time) <= now) {
      links_.count_loss(link);
      lose(links_.evict(link), &LossCauses::link_down);
      continue;
    }
    const Verdict verdict = links_.release(link, now, packet);
    if (transmit(link, now, verdict, packet)) {
      ++packet.place;
      carry_apart(packet);
    }
  }
  if (!links_.held(link).empty()) {
    plan_dequeue(link, links_.transmitter(link).busy_until);
  }
}

bool Network::transmit(std::uint32_t link, Time start, Verdict verdict, Event& packet) {
  const Time arrival = packet.time;
  stand_ins_.count_verdict(packet, verdict, start - arrival);
  if (verdict == Verdict::kDrop) {
    RouterPort(*this).alert(layout_->links[link].arc, start);
    lose(packet);
    return false;
  }
  packet.flags |= verdict == Verdict::kMark ? Event::kMarked : 0;
  packet.time = links_.send(link, start, packet.bytes);
  if (!links_.is_special(link)) {
    return true;
  }

  const SliceArc& arc = layout_->arc_of_link(link);
  const Time failure = links_.next_failure(link, arrival);
  if (arc.link.is_recorded() && start < std::min(layout_->slice.duration, failure)) {
    record(link, start, packet);
  }
  if (failure <= links_.transmitter(link).busy_until) {
    links_.expect_failure(link, failure);
  }
  if (!sessions_.backgrounds.empty() && !RouterPort(*this).pass_background(link, packet)) {
    lose(packet);
    return false;
  }
  const bool is_cut = failure <= packet.time;
  if (is_cut || (arc.link.loss > 0 && is_lost_at_random(arc, packet))) {
    links_.count_loss(link);
    lose(packet, is_cut ? &LossCauses::link_down : nullptr);
    return false;
  }
  return true;
}

bool Network::cross_proxy(std::uint32_t stretch, Event& packet) {
  ProxyLink& proxy = stand_ins_.proxy(stretch);
  const ProxyLink::Passage passage = proxy.pass(packet.time, packet.bytes);
  stand_ins_.count_arrival(packet.place);
  stand_ins_.count_verdict(packet, passage.is_dropped ? Verdict::kDrop : Verdict::kPass,
                           passage.wait);
  bool is_lost = passage.is_dropped;
  if (proxy.is_lossy()) {
    const Stretch& hops = layout_->stretches[stretch];
    const Slice& slice = layout_->slice;
    const SliceArc& arc = slice.arc(slice.flows[hops.flow], hops.first_hop);
    if (slice.is_cut(arc, packet.time, std::max(packet.time, passage.exit))) {
      lose(packet, &LossCauses::link_down);
      return false;
    }
    is_lost = is_lost || is_lost_at_random(arc, packet);
  }
  if (is_lost) {
    lose(packet);
    return false;
  }
  if (passage.is_marked && (packet.flags & Event::kEcnCapable) != 0) {
    packet.flags |= Event::kMarked;
  }
  packet.time = passage.exit;
  ++packet.place;
  return true;
}

void Network::drain(Tally& tally) {
  check_packets();
  books_.drain(tally, horizon_ >= layout_->slice.duration);
  tally.links.reserve(links_.size());
  for (std::uint32_t link = 0; link < links_.size(); ++link) {
    tally.links.push_back(links_.drain(link, horizon_));
  }
}

}  // namespace fedsim
