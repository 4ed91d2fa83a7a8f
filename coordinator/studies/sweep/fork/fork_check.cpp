#include "coordinator/studies/sweep/fork/fork_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/studies/sweep/fork/routing_check.hpp"
#include "coordinator/studies/sweep/trial/warm_up_run.hpp"
#include "domain_sim/models/routing/control_plane.hpp"
#include "domain_sim/slice/slice_builder.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "scenarios/model/offered_load.hpp"
#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {
namespace {

std::string text_to_compare(const Scenario& scenario) {
  std::ostringstream text;
  write_scenario(scenario, text);
  return std::move(text).str();
}

/// Whether a queue lets every packet pass, if none finds more than `most` waiting.
bool passes_all(const QueueSpec& queue, double most, double packet) {
  return most + packet <= queue.limit &&
         (queue.mark_threshold == 0 || most < queue.mark_threshold) &&
         (queue.discipline != Discipline::kRed || most == 0 || most < queue.red_min());
}

/// Whether two queues come to the same state when both let every packet pass.
bool remember_alike(const QueueSpec& a, const QueueSpec& b, bool has_backlog) {
  if (a.holds_packets() || b.holds_packets()) {
    return false;
  }
  const auto averaging = [](const QueueSpec& queue) {
    return std::tuple(queue.discipline, queue.in_bytes, queue.red.weight,
                      queue.red.mean_packet_bytes);
  };
  return !has_backlog || averaging(a) == averaging(b);
}

/// Why the difference between two queues may have mattered on a link that was used.
std::optional<std::string> queue_obstacle(const QueueSpec& a, const QueueSpec& b,
                                          const ArcHistory& history, double packet_bytes) {
  if (history.has_signalled) {
    return "it drops or marks packets before the fork";
  }
  if (!remember_alike(a, b, history.most_waiting > 0)) {
    return "it learns from the packets before the fork";
  }
  for (const QueueSpec* queue : {&a, &b}) {
    const double packet = queue->in_bytes ? packet_bytes : 1;
    if (!passes_all(*queue, static_cast<double>(history.most_waiting) * packet, packet)) {
      return fmt::format("up to {} packets may be in it before the fork", history.most_waiting + 1);
    }
  }
  return std::nullopt;
}

/// When a link goes down and comes up, by turns, and then kNever.
std::vector<Time> turns_of_link(const Slice& slice, std::uint32_t link) {
  std::vector<Time> turns;
  if (const auto found = slice.outages.find(link); found != slice.outages.end()) {
    for (const Outage& outage : found->second) {
      turns.insert(turns.end(), {outage.start, outage.end});
    }
  }
  if (turns.empty() || turns.back() != kNever) {
    turns.push_back(kNever);
  }
  return turns;
}

}  // namespace

ForkCheck::ForkCheck(Scenario warm_up, Time end)
    : scenario_(std::move(warm_up)),
      text_(text_to_compare(scenario_)),
      slice_(whole_network(scenario_, compute_routes(scenario_))),
      end_(end),
      links_(scenario_.links.size()),
      is_on_a_path_(scenario_.links.size()),
      largest_packet_bytes_(TcpSpec().mss + kTcpHeaderBytes) {
  for (const SliceFlow& flow : slice_.flows) {
    const Traffic& traffic = scenario_.flows[index(flow.id)].traffic;
    if (traffic.start < end) {
      largest_packet_bytes_ = std::max(largest_packet_bytes_, data_packet_bytes(traffic));
      for (std::uint32_t hop = 0; hop < flow.hops; ++hop) {
        is_on_a_path_[link_of(slice_.arc(flow, hop).id)] = true;
      }
    }
  }
}

void ForkCheck::learn(std::span<const ArcHistory> arcs) {
  for (std::size_t arc = 0; arc < arcs.size(); ++arc) {
    ArcHistory& link = links_.at(link_of(id_at<ArcId>(arc)));
    link = {link.is_used || arcs[arc].is_used, link.has_signalled || arcs[arc].has_signalled,
            std::max(link.most_waiting, arcs[arc].most_waiting),
            std::max(link.last_arrival, arcs[arc].last_arrival)};
  }
}

std::optional<std::string> ForkCheck::obstacle(const Scenario& trial) const {
  for (const auto check : {&ForkCheck::other_settings, &ForkCheck::flows, &ForkCheck::links}) {
    if (Obstacle found = (this->*check)(trial)) {
      return found;
    }
  }
  const Slice slice = whole_network(trial, compute_routes(trial));
  if (Obstacle found = failures(slice)) {
    return found;
  }
  return routing_obstacle(scenario_, slice_, slice, end_);
}

std::string ForkCheck::name_of_link(std::size_t link) const {
  return fmt::format("link '{}-{}'",
                     printable(scenario_.nodes[index(scenario_.links[link].a)].name),
                     printable(scenario_.nodes[index(scenario_.links[link].b)].name));
}

ForkCheck::Obstacle ForkCheck::other_settings(const Scenario& trial) const {
  if (trial.duration <= end_) {
    return "the run ends at " + format_time(trial.duration);
  }
  if (trial.radio) {
    return "radios cannot fork";
  }
  const auto link_ends = [](const LinkSpec& link) { return std::pair(link.a, link.b); };
  if (trial.nodes != scenario_.nodes ||
      !std::ranges::equal(trial.links, scenario_.links, {}, link_ends, link_ends)) {
    return "the nodes or links are other ones from the start";
  }
  // With all put back that is judged elsewhere, nothing else may differ.
  Scenario rest = trial;
  rest.duration = scenario_.duration;
  rest.seed = scenario_.seed;
  rest.start_jitter = scenario_.start_jitter;
  rest.links = scenario_.links;
  rest.flows = scenario_.flows;
  rest.routing = scenario_.routing;
  if (text_to_compare(rest) != text_) {
    return "that holds from the start";
  }
  return std::nullopt;
}

ForkCheck::Obstacle ForkCheck::flows(const Scenario& trial) const {
  const auto shape = [](const FlowSpec& flow) {
    return std::tuple(flow.from, flow.to, flow.traffic.uses_tcp());
  };
  if (!std::ranges::equal(trial.flows, scenario_.flows, {}, shape, shape)) {
    return "the number of flows, their ends and their protocols are laid down at the start";
  }
  for (std::size_t flow = 0; flow < trial.flows.size(); ++flow) {
    const Traffic& a = scenario_.flows[flow].traffic;
    const Traffic& b = trial.flows[flow].traffic;
    const Time start = std::min(a.start, b.start);
    if (start >= end_) {
      continue;
    }
    const std::string name = printable(trial.flows[flow].name);
    if (a.start != b.start || a.interval != b.interval || a.bytes != b.bytes ||
        *a.profile != *b.profile || trial.start_jitter != scenario_.start_jitter) {
      return fmt::format("flow '{}' differs, and starts at {}", name, format_time(start));
    }
    if (const Time stop = std::min(a.stop, b.stop); a.stop != b.stop && stop < end_) {
      return fmt::format("flow '{}' stops at {} in only one of them", name, format_time(stop));
    }
  }
  return std::nullopt;
}

ForkCheck::Obstacle ForkCheck::links(const Scenario& trial) const {
  const bool has_bgp = scenario_.routing && scenario_.routing->has_bgp();
  for (std::size_t link = 0; link < trial.links.size(); ++link) {
    const LinkProperties& a = scenario_.links[link].properties;
    const LinkProperties& b = trial.links[link].properties;
    // A warm-up records a packet when the link takes it, and does not know when the run will end.
    if (a.is_recorded() && links_[link].last_arrival - a.delay > trial.duration) {
      return "the run ends while recorded packets from before the fork wait on " +
             name_of_link(link);
    }
    if (a == b) {
      continue;
    }
    LinkProperties with_old_queue = b;
    with_old_queue.queue = a.queue;
    // Packets that are on their way to a link have been sorted by whether it holds them.
    const bool holds_alike = a.queue.holds_packets() == b.queue.holds_packets();
    if ((with_old_queue != a || !holds_alike) && (is_on_a_path_[link] || links_[link].is_used)) {
      return name_of_link(link) + " differs, and carries packets before the fork";
    }
    const bool has_flows = !scenario_.flows.empty();
    if (has_bgp && endangers_keepalives(a, has_flows) != endangers_keepalives(b, has_flows)) {
      return "BGP sessions on " + name_of_link(link) + " rest in only one of them";
    }
    if (const auto cause = links_[link].is_used ? queue_obstacle(a.queue, b.queue, links_[link],
                                                                 largest_packet_bytes_ + a.framing)
                                                : std::nullopt) {
      return fmt::format("the queue of {} differs, and {}", name_of_link(link), *cause);
    }
  }
  return std::nullopt;
}

ForkCheck::Obstacle ForkCheck::failures(const Slice& trial) const {
  for (std::uint32_t link = 0; link < links_.size(); ++link) {
    const std::vector<Time> a = turns_of_link(slice_, link);
    const std::vector<Time> b = turns_of_link(trial, link);
    if (a == b) {
      continue;
    }
    const auto [in_a, in_b] = std::ranges::mismatch(a, b);
    const Time turn = std::min(*in_a, *in_b);
    const bool is_failure = (in_a - a.begin()) % 2 == 0;
    const std::string news = fmt::format("{} {} at {} in only one of them", name_of_link(link),
                                         is_failure ? "fails" : "comes back", format_time(turn));
    if (turn < end_) {
      return news;
    }
    // A link decides whether a packet will meet a failure when it takes the packet.
    if (turn <= links_[link].last_arrival) {
      return fmt::format("{}, and packets from before the fork are on it until {}", news,
                         format_time(links_[link].last_arrival));
    }
  }
  return std::nullopt;
}

}  // namespace fedsim
