#include "domain_sim/kernel/paths/path_compiler.hpp"

#include <algorithm>

#include "domain_sim/slice/routed_part.hpp"

namespace fedsim {

PathCompiler::PathCompiler(const Site& site)
    : tables_(site.layout.slice.routed->nodes.size()),
      first_step_(static_cast<std::uint32_t>(site.paths.steps.size())) {
  const Slice& slice = site.layout.slice;
  const RoutedPart& part = *slice.routed;
  if (!part.carries_flows()) {
    return;
  }
  site.order.first_compiled_step = first_step_;
  first_at_node_.assign(part.nodes.size(), kNoIndex);
  for (std::uint32_t flow = 0; flow < slice.flows.size(); ++flow) {
    const FlowEnds& ends = part.flow_ends[flow];
    for (const Direction direction : kDirections) {
      if (!site.layout.flows[flow].sends[index(direction)]) {
        continue;
      }
      const bool is_forward = direction == Direction::kForward;
      const Stop stop{.header = static_cast<std::uint32_t>(headers_.size()),
                      .node = part.place_of(is_forward ? ends.from : ends.to)};
      headers_.push_back({slice.flows[flow].id,
                          is_forward ? ends.addresses.to : ends.addresses.from,
                          is_forward ? ends.to : ends.from, direction});
      const std::uint32_t root = add_step(site, {StepKind::kLookUp, 0}, stop, kNoIndex);
      site.paths.steps[site.layout.flows[flow].begin(direction)] = {StepKind::kJump, root};
    }
  }
}

std::uint32_t PathCompiler::header_place(const FlowHeader& header) {
  const auto [place, is_new] =
      header_places_.try_emplace({header.flow, header.direction}, headers_.size());
  if (is_new) {
    headers_.push_back(header);
  }
  return place->second;
}

std::uint32_t PathCompiler::add_step(const Site& site, Step step, Stop stop, std::uint32_t arc_in) {
  site.paths.steps.push_back(step);
  site.order.arcs_in.push_back(arc_in);
  stops_.push_back(stop);
  return static_cast<std::uint32_t>(site.paths.steps.size() - 1);
}

void PathCompiler::watch(std::uint32_t step) {
  Stop& stop = stops_[step - first_step_];
  stop.next_at_node = std::exchange(first_at_node_[stop.node], step);
}

void PathCompiler::unsettle(Paths& paths) {
  is_settled_ = false;
  std::ranges::fill(paths.chain_depths, 0);
  for (Step& step : std::span(paths.steps).subspan(first_step_)) {
    step = step.is_link() ? Step(StepKind::kLink, step.target()) : step;
  }
}

// Which steps the prefix concerns is left to their next packets, so a storm of changes at a node
// costs no more than the first.
void PathCompiler::set_route(const Site& site, std::uint32_t node, Prefix prefix,
                             std::uint32_t arc) {
  tables_.set(node, prefix, arc);
  if (!has_steps_at(node)) {
    return;
  }
  for (std::uint32_t step = std::exchange(first_at_node_[node], kNoIndex); step != kNoIndex;
       step = stop_at(step).next_at_node) {
    if (site.paths.steps[step].is_link()) {
      site.paths.steps[step] = {StepKind::kLookUp, 0};
    }
  }
}

void PathCompiler::open_gate(const Site& site, DomainId from, const NewGate& gate) {
  const std::uint32_t step = site.layout.step_of_arc(gate.arc);
  const Stop stop{.header = header_place(gate.header),
                  .node = site.paths.steps.at(step + 1).target(),
                  .hops = gate.hops};
  site.paths.gates.add_entry(from, compile(site, stop, step / 2));
}

bool PathCompiler::has_arrived(const Site& site, const Stop& stop) const {
  return stop.hops > 0 &&
         site.layout.slice.routed->nodes[stop.node] == headers_[stop.header].destination;
}

std::uint32_t PathCompiler::way_from(const Stop& stop) const {
  return stop.hops < kTimeToLive ? tables_.arc_to(stop.node, headers_[stop.header].address)
                                 : kNoIndex;
}

PathEnd PathCompiler::look_up(const Site& site, std::uint32_t step) {
  const Stop stop = stop_at(step);
  const std::uint32_t arc = way_from(stop);
  if (arc == kNoIndex) {
    return stop.hops < kTimeToLive ? PathEnd::kNoRoute : PathEnd::kExpired;
  }
  if (site.paths.steps[2 * arc].target() == stop.link) {
    site.paths.steps[step] = {StepKind::kLink, stop.link};
    watch(step);
  } else {
    const std::uint32_t onward = compile(site, stop, site.order.arcs_in[step - first_step_]);
    site.paths.steps[step] = {StepKind::kJump, onward};
  }
  return PathEnd::kDelivered;
}

std::uint32_t PathCompiler::compile(const Site& site, Stop stop, std::uint32_t arc_in) {
  const Slice& slice = site.layout.slice;
  const auto first = static_cast<std::uint32_t>(site.paths.steps.size());
  for (;;) {
    stop.link = kNoIndex;
    if (has_arrived(site, stop)) {
      const FlowHeader& header = headers_[stop.header];
      const std::uint32_t flow = slice.find_flow(header.flow);
      add_step(site, Step::last_of(flow, header.direction, slice.flows.at(flow).traffic.uses_tcp()),
               stop, arc_in);
      return first;
    }
    const std::uint32_t arc = way_from(stop);
    if (arc == kNoIndex) {
      add_step(site, {StepKind::kLookUp, 0}, stop, arc_in);
      return first;
    }
    stop.link = site.paths.steps[2 * arc].target();
    watch(add_step(site, {StepKind::kLink, stop.link}, stop, arc_in));
    ++stop.hops;
    arc_in = arc;
    const Step beyond = site.paths.steps[2 * arc + 1];
    if (beyond.kind() == StepKind::kMailbox) {
      add_step(site, {StepKind::kMailbox, exit_for(site, stop, arc)}, stop, arc);
      return first;
    }
    stop.node = beyond.target();
  }
}

std::uint32_t PathCompiler::exit_for(const Site& site, const Stop& stop, std::uint32_t arc) {
  const FlowHeader& header = headers_[stop.header];
  const auto [exit, is_new] =
      exits_.try_emplace({2 * std::uint64_t{index(header.flow)} + index(header.direction),
                          std::uint64_t{arc} << 32 | stop.hops});
  if (is_new) {
    const Slice& slice = site.layout.slice;
    Gates& gates = site.paths.gates;
    exit->second = gates.add_exit(slice.routed->heads[arc].domain, kNoIndex);
    site.outboxes[gates.exits.back().neighbour].gates.push_back(
        {header, slice.arcs[arc].id, static_cast<std::uint8_t>(stop.hops)});
  }
  return exit->second;
}

}  // namespace fedsim
