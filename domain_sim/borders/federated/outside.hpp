#pragma once

#include <map>
#include <span>
#include <vector>

#include "domain_sim/kernel/layout/layout.hpp"
#include "proxy/summary/summary.hpp"

namespace fedsim {

/// The latest word of the other domains, arranged by a slice's flows and hops.
class Outside {
 public:
  struct Hop {
    QueueEffect mean;
    float bin_s = 0;
    std::span<const QueueEffect> bins;
  };

  /// Replaces what a domain said before. Nothing else may be called until `index` has been.
  void learn(DomainId from, Summary summary) { summaries_[from] = std::move(summary); }
  /// Drops what was said of the hops of flows that have other paths in the new slice.
  void forget_moved_flows(const Slice& old, const Slice& slice);
  void index(const Slice& slice);
  /// The length of the interval that the summaries describe.
  void set_length(Time length) { length_s_ = static_cast<float>(to_seconds(length)); }
  [[nodiscard]] float length_s() const { return length_s_; }

  [[nodiscard]] const std::map<DomainId, Summary>& summaries() const { return summaries_; }
  [[nodiscard]] const Hop& hop(const SliceFlow& flow, std::uint32_t hop) const {
    return hops_[flow.first_hop + hop];
  }
  /// The mean effect of a stretch's arcs together.
  [[nodiscard]] QueueEffect effect_of(const Slice& slice, const Stretch& stretch) const;
  /// What the flow's home sent; empty if nothing.
  [[nodiscard]] std::span<const SendBin> sends(std::uint32_t flow, Direction direction) const {
    return sends_.empty() ? std::span<const SendBin>{}
                          : sends_[2 * flow + fedsim::index(direction)];
  }

  /// After loading, `index` must be called.
  void serialize(auto& archive) { archive(summaries_, length_s_); }

 private:
  void index_hops(const Slice& slice, const Summary& summary);
  void index_sends(const Slice& slice, DomainId from, const Summary& summary);

  std::map<DomainId, Summary> summaries_;
  float length_s_ = 1;
  std::vector<Hop> hops_;
  std::vector<std::span<const SendBin>> sends_;
};

}  // namespace fedsim
