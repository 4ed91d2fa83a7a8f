#include "scenarios/router_configs/resolve/resolve_igp.hpp"

#include <algorithm>

namespace fedsim {
namespace {

std::optional<Address> area_by_network(const IgpDraft& igp, Address address) {
  for (int length = Prefix::kHostLength; length >= 0 && !igp.areas.empty(); --length) {
    const auto range = igp.areas.find(Prefix::around(address, static_cast<unsigned>(length)));
    if (range != igp.areas.end()) {
      return range->second;
    }
  }
  return std::nullopt;
}

bool is_passive_in(const IgpDraft& igp, const InterfaceDraft& interface) {
  const auto stated = igp.passive.find(interface.name);
  return stated == igp.passive.end() ? igp.is_passive_by_default : stated->second;
}

std::uint16_t ospf_cost_of(const RouterDraft& router, const InterfaceDraft& interface) {
  const Dialect& dialect = router.dialect;
  if (interface.ospf_cost) {
    return *interface.ospf_cost;
  }
  const double reference =
      router.igp(IgpKind::kOspf).reference_bandwidth.value_or(dialect.reference_bandwidth);
  const double bandwidth = interface.bandwidth.value_or(
      interface.speed.value_or(dialect.usual_bandwidth(interface.name)));
  const double rounding = dialect.is_cisco() ? 0 : 0.5;
  return static_cast<std::uint16_t>(std::clamp(reference / bandwidth + rounding, 1.0, 65535.0));
}

bool offers_default_route(const IgpDraft& igp, const RouterConfig& config, ConfigNotes& notes) {
  if (igp.default_route != IgpDraft::DefaultRoute::kIfKnown) {
    return igp.default_route == IgpDraft::DefaultRoute::kAlways;
  }
  const bool may_have_one =
      config.as_number != 0 ||
      std::ranges::count(config.static_routes, Prefix{}, &StaticRoute::prefix) > 0;
  notes.warn(igp.default_route_place,
             may_have_one
                 ? "the default route is offered even while the router has none itself"
                 : "without 'always' or a default route of its own, the router offers none");
  return may_have_one;
}

}  // namespace

std::optional<IgpMembership> igp_membership(const RouterDraft& router,
                                            const InterfaceDraft& interface, Address address) {
  const IgpDraft& ospf = router.igp(IgpKind::kOspf);
  const auto area = interface.ospf_area ? interface.ospf_area : area_by_network(ospf, address);
  if (ospf.is_running && area) {
    return {
        {IgpKind::kOspf, *area, ospf_cost_of(router, interface), is_passive_in(ospf, interface)}};
  }
  const IgpDraft& isis = router.igp(IgpKind::kIsis);
  const bool is_passive = is_passive_in(isis, interface);
  if (isis.is_running && (interface.runs_isis || (is_passive && router.dialect.is_cisco()))) {
    return {{IgpKind::kIsis, Address{}, interface.isis_metric, is_passive}};
  }
  const IgpDraft& rip = router.igp(IgpKind::kRip);
  if (rip.interfaces.contains(interface.name) || area_by_network(rip, address)) {
    return {{IgpKind::kRip, Address{}, 1, is_passive_in(rip, interface)}};
  }
  return std::nullopt;
}

void resolve_igp_externals(const RouterDraft& router, RouterConfig& config, ConfigNotes& notes) {
  for (const IgpDraft& igp : router.igps) {
    for (auto [source, rule] : igp.redistributed) {
      if (std::ranges::count(config.into_igp, source, &Redistribution::source) == 0) {
        rule.metric = rule.metric ? rule.metric : igp.default_metric;
        config.into_igp.push_back(rule);
      }
    }
    config.offers_igp_default |= offers_default_route(igp, config, notes);
  }
}

}  // namespace fedsim
