#include "domain_sim/borders/federated/router_plane.hpp"

#include <utility>

#include "common/wire/wire.hpp"
#include "domain_sim/kernel/mail_port.hpp"

namespace fedsim {
namespace {

/// On an arc that is less busy, a router's packet most likely finds no queue.
constexpr double kBusyForRouters = 0.5;

/// Encodes the packets that arrive before a time, or the others. None give no bytes.
std::string encode_part(const Mail& mail, Time end, bool is_due) {
  Mail part;
  std::size_t next_session = 0;
  for (const Event& signal : mail.signals) {
    const bool is_packet = signal.kind == EventKind::kSession;
    if ((signal.time < end) == is_due) {
      part.signals.push_back(signal);
      if (is_packet) {
        part.sessions.push_back(mail.sessions[next_session]);
      }
    }
    next_session += is_packet ? 1 : 0;
  }
  return part.empty() ? std::string() : to_wire(part);
}

/// By position in the slice, whether some flow may still send on the arc.
std::vector<bool> arcs_in_use(const Slice& slice, Time now) {
  std::vector<bool> is_in_use(slice.arcs.size());
  for (const SliceFlow& flow : slice.flows) {
    for (std::uint32_t hop = 0; hop < flow.hops && flow.traffic.stop > now; ++hop) {
      is_in_use[slice.arc_index(flow, hop)] = true;
    }
  }
  return is_in_use;
}

}  // namespace

void RouterPlane::converse(const Converse& order, DomainReply& reply) {
  if (order.end <= engine_.clock()) {
    return;
  }
  end_ = order.end;
  series_ = order.series;
  bool must_run = !trial_ && engine_.next_time() < end_;
  for (const Batch& batch : order.mail) {
    auto packets = from_wire<Packets>(batch.bytes);
    must_run = must_run || packets.due != heard_[batch.from].due;
    heard_[batch.from] = std::move(packets);
  }
  if (must_run) {
    trial_ = engine_;
    insert(*trial_, &Packets::due);
    run(*trial_);
    reply.router_events = trial_->events() - engine_.events();
    publish(reply);
  }
}

void RouterPlane::insert(Engine& engine, std::string Packets::*part) const {
  for (const auto& [from, packets] : heard_) {
    if (!(packets.*part).empty()) {
      const Letter letter{.from = from, .mail = from_wire<Mail>(packets.*part)};
      MailPort(engine.network()).receive({&letter, 1}, {});
    }
  }
}

void RouterPlane::run(Engine& engine) {
  findings_.clear();
  for (Time now = engine.clock(); now < end_;) {
    now = next_sample_time(now, series_, end_);
    engine.set_horizon(now);
    run_with_pulse(engine, now, pulse_);
    findings_.push_back(findings_of(engine.drain(), engine.layout()));
  }
}

void RouterPlane::publish(DomainReply& reply) {
  const MailPort port(trial_->network());
  for (std::size_t at = 0; at < port.outboxes().size(); ++at) {
    const Mail mail = std::exchange(port.outboxes()[at], {});
    const DomainId neighbour = port.neighbours()[at].domain;
    Packets packets{encode_part(mail, end_, true), encode_part(mail, end_, false)};
    if (packets != said_[neighbour]) {
      reply.batches.push_back({engine_.layout().slice.domain, neighbour, to_wire(packets)});
      said_[neighbour] = std::move(packets);
    }
  }
}

std::vector<Findings> RouterPlane::conclude(bool is_agreed) {
  if (is_agreed) {
    if (trial_) {
      engine_ = std::move(*trial_);
    } else {
      run(engine_);
    }
    insert(engine_, &Packets::later);
  } else if (trial_) {
    findings_.clear();
  }
  trial_.reset();
  heard_.clear();
  said_.clear();
  return std::exchange(findings_, {});
}

void RouterPlane::assume_traffic(std::span<const Tally> tallies, const Layout& layout) {
  const double length_s = to_seconds(tallies.back().end - tallies.front().start);
  const std::vector<bool> is_in_use = arcs_in_use(layout.slice, tallies.back().end);
  RouterPort(engine_.network()).assume_no_traffic();
  for (std::uint32_t link = 0; link < layout.links.size(); ++link) {
    ArcCounters sum;
    for (const Tally& tally : tallies) {
      sum += tally.links[link];
    }
    const bool is_busy = to_seconds(sum.busy) > kBusyForRouters * length_s;
    if (layout.owns(layout.arc_of_link(link)) && is_in_use[layout.links[link].arc] &&
        (is_busy || sum.dropped_packets > 0)) {
      const auto sent = static_cast<double>(std::max<std::uint64_t>(1, sum.sent_packets));
      const auto dropped = static_cast<double>(sum.dropped_packets);
      RouterPort(engine_.network())
          .assume_traffic(layout.arc_of_link(link).id,
                          {static_cast<float>(sum.waited.seconds() / sent),
                           static_cast<float>(dropped / (sent + dropped))});
    }
  }
}

}  // namespace fedsim
