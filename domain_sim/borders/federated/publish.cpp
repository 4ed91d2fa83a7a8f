#include "domain_sim/borders/federated/publish.hpp"

#include <algorithm>
#include <utility>

namespace fedsim {
namespace {

/// A bin with fewer packets would be mostly noise.
constexpr std::uint32_t kLeastPacketsPerBin = 4;

/// Merges a step's time bins until each has enough packets. Returns how many make one.
std::size_t merge_bins(std::span<const QueueTotals> row, const QueueTotals& total,
                       std::vector<QueueEffect>& merged) {
  const std::size_t wanted = std::max(1U, total.packets / kLeastPacketsPerBin);
  const std::size_t group = (row.size() + wanted - 1) / wanted;
  merged.clear();
  for (std::size_t first = 0; first < row.size() && group < row.size(); first += group) {
    QueueTotals sum;
    for (const QueueTotals& bin : row.subspan(first, std::min(group, row.size() - first))) {
      sum += bin;
    }
    merged.push_back(
        sum.packets > sum.drops
            ? sum.mean()
            : QueueEffect{total.mean().wait_s, (sum.packets > 0 ? sum : total).mean().loss});
  }
  return group;
}

class Publisher {
 public:
  explicit Publisher(const Network& network)
      : network_(network), layout_(network.layout()), arc_totals_(layout_.links.size()) {}

  std::map<DomainId, Summary> publish() {
    for (std::uint32_t flow = 0; flow < layout_.flows.size(); ++flow) {
      audience_.clear();
      for (const Listener& listener : layout_.slice.listeners_of(layout_.slice.flows[flow])) {
        audience_.emplace_back(&listener, &summaries_[listener.domain]);
      }
      const FlowLayout& place = layout_.flows[flow];
      const FlowId id = layout_.slice.flows[flow].id;
      for (auto step = place.step_bounds.front(); step < place.step_bounds.back(); ++step) {
        publish_step(id, step);
      }
      if (layout_.send_row_of_flow[flow] != kNoIndex) {
        publish_sends(id, layout_.send_row_of_flow[flow]);
      }
    }
    publish_arcs();
    return std::move(summaries_);
  }

 private:
  void publish_step(FlowId flow, std::uint32_t at) {
    const Step step = network_.step(at);
    const bool is_own = step.is_link() && layout_.owns(layout_.arc_of_link(step.target()));
    const std::uint32_t row = layout_.queue_row_of_step[at];
    const QueueTotals total = network_.stand_ins().totals_of(at);
    HopSummary hop{flow, layout_.hop_of_step[at], total.mean()};
    // Listeners add up the waits of calm arcs in a row, so one number serves for them all.
    if (is_own && row == kNoIndex && total.drops == 0) {
      hop.mean.wait_s += calm_run_.mean.wait_s;
      calm_run_ = hop;
      return;
    }
    if (const HopSummary run = std::exchange(calm_run_, {}); run.mean.wait_s > 0) {
      tell(run, &Listener::wants_calm_hops);
    }
    if (is_own && row != kNoIndex) {
      publish_congested(hop, step, total, network_.stand_ins().queue_meter.row(row));
    } else if (is_own) {
      tell(hop);
    }
  }

  void publish_congested(HopSummary hop, Step step, QueueTotals total,
                         std::span<const QueueTotals> row) {
    for (const QueueTotals& bin : row) {
      total.marks += bin.marks;
    }
    arc_totals_[step.target()] += total;
    for (const auto& [listener, summary] : audience_) {
      arc_audience_.emplace_back(step.target(), summary);
    }
    if (total.packets > 0) {
      const std::size_t group = merge_bins(row, total, bins_);
      hop.mean = total.mean();
      hop.bin_s =
          static_cast<float>(static_cast<double>(group) * network_.stand_ins().queue_meter.bin_s());
      tell(hop, nullptr, bins_);
    }
  }

  /// Tells the listeners that need the hop, and that have the given wish if there is one.
  void tell(HopSummary hop, bool Listener::*wish = nullptr,
            std::span<const QueueEffect> bins = {}) {
    for (const auto& [listener, summary] : audience_) {
      if (hop.hop < listener->hops && (wish == nullptr || listener->*wish)) {
        hop.bin_count = listener->wants_bins ? static_cast<std::uint32_t>(bins.size()) : 0;
        summary->hops.push_back(hop);
        summary->effect_bins.insert(summary->effect_bins.end(), bins.begin(),
                                    bins.begin() + hop.bin_count);
      }
    }
  }

  void publish_sends(FlowId flow, std::uint32_t first_row) {
    for (const Direction direction : kDirections) {
      const auto bins = network_.stand_ins().send_meter.row(first_row + index(direction));
      if (std::ranges::none_of(bins, [](const SendBin& bin) { return bin.packets > 0; })) {
        continue;
      }
      for (const auto& [listener, summary] : audience_) {
        if (listener->wants_sends) {
          summary->sends.push_back(
              {flow, index(direction), static_cast<std::uint32_t>(bins.size())});
          summary->send_bins.insert(summary->send_bins.end(), bins.begin(), bins.end());
        }
      }
    }
  }

  void publish_arcs() {
    std::ranges::sort(arc_audience_);
    arc_audience_.erase(std::unique(arc_audience_.begin(), arc_audience_.end()),
                        arc_audience_.end());
    for (const auto& [link, summary] : arc_audience_) {
      summary->arcs.push_back({layout_.arc_of_link(link).id, arc_totals_[link].mean()});
    }
  }

  const Network& network_;
  const Layout& layout_;
  std::map<DomainId, Summary> summaries_;
  std::vector<std::pair<const Listener*, Summary*>> audience_;
  std::vector<QueueTotals> arc_totals_;
  std::vector<std::pair<std::uint32_t, Summary*>> arc_audience_;
  std::vector<QueueEffect> bins_;
  HopSummary calm_run_;
};

}  // namespace

std::map<DomainId, Summary> publish_summaries(const Network& network) {
  return Publisher(network).publish();
}

}  // namespace fedsim
