#include "scenarios/routing/pair_search.hpp"

#include <utility>

#include "scenarios/routing/contraction.hpp"

namespace fedsim {
namespace {

/// Contracting a grid scans each edge up to so often.
constexpr std::uint64_t kScansToContract = 1000;
/// The first searches are the sample, at a small part of that cost.
constexpr std::uint64_t kScansInSample = 20;
/// On a grid, a search covers a third of the network, and on random graphs a fortieth or less.
constexpr std::uint64_t kMostSearchesToCoverMap = 16;
/// A hierarchy needs the time of about so many of a search's scans for each hop that it finds.
constexpr std::uint64_t kScansPerHop = 30;

}  // namespace

void PairSearch::consider_contraction() {
  const std::uint64_t edges = core_.all_edges.size();
  if (has_considered_ || plain_pairs_ == 0 || plain_.work() < kScansInSample * edges) {
    return;
  }
  has_considered_ = true;
  const std::uint64_t work_of_pair = plain_.work() / plain_pairs_;
  const std::uint64_t work_left = work_of_pair * pairs_left_;
  if (work_of_pair * kMostSearchesToCoverMap > edges && work_left > kScansToContract * edges &&
      plain_.work() > kScansPerHop * plain_hops_) {
    if (std::optional<CoreGraph> upward = contract(core_, work_left)) {
      contracted_.emplace(core_, std::move(*upward));
    }
  }
}

void PairSearch::set_anchor(std::uint32_t anchor, std::size_t partner_count) {
  consider_contraction();
  if (contracted_) {
    contracted_->set_anchor(anchor);
  } else {
    plain_.set_anchor(anchor, partner_count);
  }
}

std::vector<CoreHop> PairSearch::hops_to(std::uint32_t partner) {
  --pairs_left_;
  if (contracted_) {
    return contracted_->hops_to(partner);
  }
  std::vector<CoreHop> hops = plain_.hops_to(partner);
  ++plain_pairs_;
  plain_hops_ += hops.size();
  return hops;
}

}  // namespace fedsim
