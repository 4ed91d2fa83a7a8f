#include "domain_sim/addons/foreign/open_slice.hpp"

#include "domain_sim/tcp/tcp_context.hpp"
#include "scenarios/load/read/spellings.hpp"

namespace fedsim {
namespace {

protocol::Queue open_queue(const QueueSpec& queue) {
  return {.discipline = std::string(kDisciplineNames.at(index(queue.discipline))),
          .limit = queue.limit,
          .in_bytes = queue.in_bytes,
          .ecn = queue.ecn,
          .mark_threshold = queue.mark_threshold,
          .red_min = queue.red_min(),
          .red_max = queue.red_max(),
          .red_weight = queue.red.weight,
          .red_probability = queue.red.max_probability,
          .red_packet_bytes = queue.red.mean_packet_bytes,
          .red_gentle = queue.red.gentle,
          .codel_target = queue.codel.target,
          .codel_interval = queue.codel.interval};
}

protocol::TcpFlow open_tcp_flow(const Traffic& traffic, std::uint32_t first_route) {
  const TcpSpec& tcp = traffic.profile->tcp;
  return {.out = first_route,
          .back = first_route + 1,
          .stop = traffic.stop,
          .is_cut_at_stop = traffic.profile->type == FlowType::kTcp,
          .congestion = tcp.congestion,
          .window = tcp.window,
          .mss = tcp.mss,
          .initial_window = tcp.initial_window,
          .ack_every = tcp.ack_every,
          .ack_delay = tcp.ack_delay,
          .min_timeout = tcp.min_timeout,
          .sack = tcp.sack,
          .ecn = uses_ecn(tcp, congestion_control(tcp.congestion)),
          .handshake = tcp.handshake};
}

class OpenSliceMaker {
 public:
  OpenSliceMaker(const Network& network, const ForeignSetup& setup)
      : network_(network),
        layout_(network.layout()),
        setup_(setup),
        open_{setup.domain, layout_.slice.seed, layout_.slice.duration},
        place_of_node_(setup.nodes.size(), kNoIndex) {}

  protocol::Slice make() {
    for (const LinkLayout& link : layout_.links) {
      const SliceArc& arc = layout_.slice.arcs[link.arc];
      open_.links.push_back({node(link.arc, 0), node(link.arc, 1), layout_.owns(arc),
                             arc.link.rate.bits_per_second(), arc.link.delay, arc.link.framing,
                             open_queue(arc.link.queue)});
    }
    for (const RouteSteps& route : find_routes(network_)) {
      const SliceFlow& flow = layout_.slice.flows[route.flow];
      if (flow.has_loop() && route.direction == Direction::kForward) {
        open_.tcp_flows.push_back(
            open_tcp_flow(flow.traffic, static_cast<std::uint32_t>(open_.routes.size())));
      }
      const std::uint32_t first_arc =
          layout_.slice.arc_index(flow, flow.begin_hop(route.direction));
      open_.routes.push_back({setup_.flows.at(route.flow), node(first_arc, 0)});
      for (const StageSteps& steps : route.stages) {
        open_.routes.back().stages.push_back(stage(flow, steps));
      }
    }
    return std::move(open_);
  }

 private:
  /// The program gets only the nodes at which a stage begins or ends.
  std::uint32_t node(std::uint32_t arc, std::size_t end) {
    const std::uint32_t known = setup_.arc_ends.at(arc).at(end);
    if (place_of_node_.at(known) == kNoIndex) {
      place_of_node_[known] = static_cast<std::uint32_t>(open_.nodes.size());
      open_.nodes.push_back(setup_.nodes[known]);
    }
    return place_of_node_[known];
  }

  protocol::Stage stage(const SliceFlow& flow, StageSteps steps) {
    const std::uint32_t end_hop = layout_.hop_of_step[steps.end];
    protocol::Stage stage{.to = node(layout_.slice.arc_index(flow, end_hop - 1), 1)};
    if (const Step step = network_.step(steps.begin); step.is_link()) {
      stage.link = step.target();
    }
    for (std::uint32_t hop = layout_.hop_of_step[steps.begin]; hop < end_hop; ++hop) {
      const LinkProperties& link = layout_.slice.arc(flow, hop).link;
      const double per_byte_s = 8 / link.rate.bits_per_second();
      stage.loss += (1 - stage.loss) * link.loss;
      stage.delay =
          std::min(stage.delay + link.delay + from_seconds(link.framing * per_byte_s), kMaxTime);
      stage.seconds_per_byte += per_byte_s;
      stage.spacing_per_byte = std::max(stage.spacing_per_byte, per_byte_s);
    }
    return stage;
  }

  const Network& network_;
  const Layout& layout_;
  const ForeignSetup& setup_;
  protocol::Slice open_;
  std::vector<std::uint32_t> place_of_node_;
};

}  // namespace

std::vector<RouteSteps> find_routes(const Network& network) {
  std::vector<RouteSteps> routes;
  for (std::uint32_t flow = 0; flow < network.layout().flows.size(); ++flow) {
    const FlowLayout& place = network.layout().flows[flow];
    for (const Direction direction : kDirections) {
      if (!place.sends[index(direction)]) {
        continue;
      }
      std::vector<StageSteps> stages;
      for (std::uint32_t at = place.begin(direction); !network.step(at).ends_path(); ++at) {
        if (stages.empty() || !network.step(at).is_proxy() || !network.step(at - 1).is_proxy()) {
          stages.push_back({at});
        }
        stages.back().end = at + 1;
      }
      routes.push_back({flow, direction, std::move(stages)});
    }
  }
  return routes;
}

protocol::Slice make_open_slice(const Network& network, const ForeignSetup& setup) {
  return OpenSliceMaker(network, setup).make();
}

}  // namespace fedsim
