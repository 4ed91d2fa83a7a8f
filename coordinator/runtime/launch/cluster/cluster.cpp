#include "coordinator/runtime/launch/cluster/cluster.hpp"

#include <fmt/core.h>

#include <utility>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "coordinator/runtime/launch/cluster/host_roster.hpp"
#include "coordinator/runtime/launch/cluster/remote_crew.hpp"
#include "coordinator/runtime/launch/cluster/slurm.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {
namespace {

constexpr unsigned kMostLostWorkersOfHost = 3;

}  // namespace

Cluster::Cluster(ClusterSettings settings) : settings_(std::move(settings)) {}

Cluster::~Cluster() = default;

std::vector<HostOffer> Cluster::expected_hosts(std::size_t wanted_workers) const {
  if (way() != LaunchWay::kSsh) {
    const std::size_t slots =
        way() == LaunchWay::kSlurm ? slurm_task_count(settings_, wanted_workers) : wanted_workers;
    return {{"", static_cast<unsigned>(slots)}};
  }
  std::vector<HostOffer> offers;
  offers.reserve(settings_.hosts.size());
  for (const ListedHost& host : settings_.hosts) {
    offers.push_back({host.name, host.slots, host.speed});
  }
  return offers;
}

std::vector<HostOffer> Cluster::gather(std::size_t wanted_workers) {
  if (!roster_) {
    auto roster = std::make_unique<HostRoster>(settings_, wanted_workers);
    roster->await_hosts();
    roster_ = std::move(roster);
  }
  roster_->catch_up();
  drop_faulty_hosts();
  std::vector<HostOffer> offers;
  offers.reserve(roster_->members().size());
  for (const HostRoster::Member& member : roster_->members()) {
    offers.push_back(member.offer);
  }
  if (offers.empty()) {
    throw RunError("all hosts are lost");
  }
  return offers;
}

std::unique_ptr<Crew> Cluster::muster(const Placement& placement) {
  return std::make_unique<RemoteCrew>(*roster_, placement, kFirstCrewChannel + crews_++);
}

void Cluster::drop_faulty_hosts() {
  for (const HostRoster::Member& member : std::vector(roster_->members())) {
    const unsigned losses = lost_workers_[member.offer.name];
    if (losses >= kMostLostWorkersOfHost && roster_->members().size() > 1) {
      const std::string reason = fmt::format("it has lost a worker {} times", losses);
      Messages::warn(
          fmt::format("host '{}' is left out: {}", printable(member.offer.name), reason));
      roster_->drop(member.connection, reason);
    }
  }
}

}  // namespace fedsim
