#include "scenarios/router_configs/router_history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/text/printable.hpp"
#include "scenarios/router_configs/parse/config_parser.hpp"
#include "scenarios/router_configs/write/frr_config.hpp"

namespace fedsim {
namespace {

// Each carry_over does to `kept` what turned `before` into `after`.

template <class Value>
void carry_over(Value& kept, const Value& before, const Value& after) {
  if (!(before == after)) {
    kept = after;
  }
}

template <class Item>
void carry_over(std::vector<Item>& kept, const std::vector<Item>& before,
                const std::vector<Item>& after) {
  if (kept == before) {
    kept = after;
  } else if (before != after) {
    const auto is_in = [](const std::vector<Item>& items, const Item& item) {
      return std::ranges::find(items, item) != items.end();
    };
    std::erase_if(kept,
                  [&](const Item& item) { return is_in(before, item) && !is_in(after, item); });
    for (const Item& item : after) {
      if (!is_in(before, item) && !is_in(kept, item)) {
        kept.push_back(item);
      }
    }
  }
}

void carry_over(std::shared_ptr<const Policy>& kept, const std::shared_ptr<const Policy>& before,
                const std::shared_ptr<const Policy>& after) {
  if (*before != *after) {
    kept = after;
  }
}

/// Neighbours go by their addresses, apart from the rest.
void carry_over(std::vector<NeighborConfig>& /*kept*/,
                const std::vector<NeighborConfig>& /*before*/,
                const std::vector<NeighborConfig>& /*after*/) {}

void carry_over(std::vector<Interface>& kept, const std::vector<Interface>& before,
                const std::vector<Interface>& after);

/// `serialize` lists every field, so a new one is carried over too.
template <class Record>
void carry_over_fields(Record& kept, Record before, Record after) {
  auto with_kept = [&](auto&... kept_fields) {
    auto with_before = [&](auto&... before_fields) {
      auto with_after = [&](auto&... after_fields) {
        (carry_over(kept_fields, std::as_const(before_fields), std::as_const(after_fields)), ...);
      };
      after.serialize(with_after);
    };
    before.serialize(with_before);
  };
  kept.serialize(with_kept);
}

void carry_over(std::vector<Interface>& kept, const std::vector<Interface>& before,
                const std::vector<Interface>& after) {
  for (std::size_t place = 0; place < kept.size(); ++place) {
    carry_over_fields(kept[place], before[place], after[place]);
  }
}

std::set<std::pair<std::string, SubnetAddress>> addresses_in(const RouterDraft& router) {
  std::set<std::pair<std::string, SubnetAddress>> addresses;
  for (const InterfaceDraft& interface : router.interfaces) {
    for (const auto& [own, place] : interface.addresses) {
      addresses.emplace(interface.name, own);
    }
  }
  return addresses;
}

/// The text of a loaded router lacks the neighbours that the scenario has added.
std::string lines_for_added_neighbors(const RouterConfig& router, const RouterDraft& draft) {
  std::string lines;
  for (const NeighborConfig& neighbor : router.neighbors) {
    if (!draft.bgp.neighbors.contains(neighbor.address) && neighbor.remote_as != 0) {
      lines += fmt::format("router bgp {}\nneighbor {} remote-as {}\n", router.as_number,
                           format_address(neighbor.address), neighbor.remote_as);
    }
  }
  return lines;
}

/// A resolved router's neighbours are in order of address.
std::optional<std::size_t> place_in_resolved(const ResolvedRouter& router, Address address) {
  const auto& neighbors = router.config.neighbors;
  const auto found = std::ranges::lower_bound(neighbors, address, {}, &NeighborConfig::address);
  if (found == neighbors.end() || found->address != address) {
    return std::nullopt;
  }
  return static_cast<std::size_t>(found - neighbors.begin());
}

}  // namespace

void shut_down(NeighborConfig& neighbor) {
  if (!neighbor.settings->is_shut_down) {
    NeighborSettings settings = *neighbor.settings;
    settings.is_shut_down = true;
    neighbor.settings = std::make_shared<NeighborSettings>(std::move(settings));
  }
}

RouterHistory::RouterHistory(const RouterConfig& router, const RouterDraft* draft,
                             ConfigNotes& notes) {
  notes.set_muted(true);
  if (draft != nullptr) {
    draft_ = *draft;
  }
  const std::string text = draft == nullptr ? write_frr_config(router, "router")
                                            : lines_for_added_neighbors(router, *draft);
  parse_config(text, {"the router's configuration", 1}, ConfigOrigin::kSaved, draft_, notes);
  for (const Interface& interface : router.interfaces) {
    bare_interfaces_.push_back({.address = interface.address,
                                .far_address = interface.far_address,
                                .arc = interface.arc,
                                .length = interface.length});
  }
  resolved_ = resolve_router(draft_, bare_interfaces_, notes);
  notes.set_muted(false);

  ResolvedRouter& first = versions_.emplace_back(ResolvedRouter{router});
  for (const NeighborConfig& neighbor : router.neighbors) {
    const auto place = place_in_resolved(resolved_, neighbor.address);
    places_[neighbor.address] = static_cast<std::uint32_t>(first.terms.size());
    first.terms.push_back(place ? resolved_.terms[*place] : NeighborTerms{});
  }
}

void RouterHistory::apply(const TimedConfigLines& lines, ConfigNotes& notes) {
  const ConfigPlace start{lines.file, lines.line};
  const auto addresses = addresses_in(draft_);
  const std::size_t interfaces = draft_.interfaces.size();
  const AsNumber as_number = draft_.bgp.plain.as_number;
  parse_config(lines.text, start, ConfigOrigin::kTyped, draft_, notes);
  if (addresses_in(draft_) != addresses) {
    start.refuse("the addresses of interfaces cannot change during a run");
  }
  if (draft_.interfaces.size() != interfaces) {
    start.refuse("the router has no interface '" + printable(draft_.interfaces[interfaces].name) +
                 "'");
  }
  if (draft_.bgp.plain.as_number != as_number) {
    start.refuse("a router cannot start to speak BGP during a run");
  }
  ResolvedRouter after = resolve_router(draft_, bare_interfaces_, notes);
  ResolvedRouter version = versions_.back();
  carry_over_fields(version.config, resolved_.config, after.config);
  carry_over_neighbors(after, version);
  versions_.push_back(std::move(version));
  resolved_ = std::move(after);
}

void RouterHistory::carry_over_neighbors(const ResolvedRouter& after, ResolvedRouter& version) {
  std::vector<NeighborConfig>& neighbors = version.config.neighbors;
  for (const NeighborConfig& old : resolved_.config.neighbors) {
    if (!place_in_resolved(after, old.address)) {
      shut_down(neighbors[places_.at(old.address)]);
    }
  }
  for (std::size_t next = 0; next < after.terms.size(); ++next) {
    const NeighborConfig& now = after.config.neighbors[next];
    const auto [place, is_new] =
        places_.try_emplace(now.address, static_cast<std::uint32_t>(neighbors.size()));
    if (is_new) {
      neighbors.push_back(now);
      version.terms.emplace_back();
    }
    NeighborConfig& kept = neighbors[place->second];
    version.terms[place->second] = after.terms[next];
    const auto old_place = place_in_resolved(resolved_, now.address);
    if (!old_place) {
      kept.settings = now.settings;
      kept.remote_as = now.remote_as;
      continue;
    }
    const NeighborConfig& old = resolved_.config.neighbors[*old_place];
    carry_over(kept.remote_as, old.remote_as, now.remote_as);
    if (*old.settings != *now.settings) {
      NeighborSettings settings = *kept.settings;
      carry_over_fields(settings, *old.settings, *now.settings);
      kept.settings = std::make_shared<NeighborSettings>(std::move(settings));
    }
  }
}

void RouterHistory::align_neighbors() {
  for (std::size_t later = versions_.size() - 1; later > 0; --later) {
    ResolvedRouter& version = versions_[later - 1];
    for (std::size_t place = version.terms.size(); place < versions_[later].terms.size(); ++place) {
      version.terms.push_back(versions_[later].terms[place]);
      shut_down(version.config.neighbors.emplace_back(versions_[later].config.neighbors[place]));
    }
  }
}

}  // namespace fedsim
