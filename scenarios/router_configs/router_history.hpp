#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "scenarios/router_configs/resolve/resolve_router.hpp"
#include "scenarios/router_configs/router_configs.hpp"

namespace fedsim {

/// The configurations that typed lines give one router in turn. Only what the lines change is
/// carried over, so a router keeps what no text can say, such as its processing time.
class RouterHistory {
 public:
  /// Without a draft, it makes one from the router's text.
  RouterHistory(const RouterConfig& router, const RouterDraft* draft, ConfigNotes& notes);

  /// Adds a version. Throws InputError.
  void apply(const TimedConfigLines& lines, ConfigNotes& notes);
  /// Gives every version all the neighbours of the last, shut down where they are still to come.
  void align_neighbors();

  /// The first is from before any lines. Their sessions are wired as they were then.
  [[nodiscard]] std::vector<ResolvedRouter>& versions() { return versions_; }

 private:
  void carry_over_neighbors(const ResolvedRouter& after, ResolvedRouter& version);

  RouterDraft draft_;
  ResolvedRouter resolved_;  // What the draft alone says.
  std::vector<Interface> bare_interfaces_;
  std::map<Address, std::uint32_t> places_;
  std::vector<ResolvedRouter> versions_;
};

/// The same neighbour, shut down.
void shut_down(NeighborConfig& neighbor);

}  // namespace fedsim
