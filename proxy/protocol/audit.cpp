#include "proxy/protocol/audit.hpp"

#include <fmt/core.h>

#include <limits>

#include "common/text/printable.hpp"
#include "proxy/protocol/encoding.hpp"

namespace fedsim::protocol {
namespace {

/// A program may have a coarser clock, and may round.
constexpr double kAuditSlack = 1.01;
constexpr Time kClockSlack = 1us;
constexpr double kLargestPacketBytes = 65'535;

template <class... Figures>
void require_possible(bool is_possible, fmt::format_string<Figures...> text, Figures&&... figures) {
  if (!is_possible) {
    throw Violation("sent impossible figures: " +
                    fmt::format(text, std::forward<Figures>(figures)...));
  }
}

}  // namespace

Audit::Audit(Slice slice)
    : slice_(std::make_shared<const Slice>(std::move(slice))), link_bytes_(slice_->links.size()) {
  for (const Route& route : slice_->routes) {
    routes_.push_back({.inside = std::vector<double>(route.stages.size())});
  }
  for (const TcpFlow& flow : slice_->tcp_flows) {
    routes_[flow.out].is_tcp = routes_[flow.back].is_tcp = true;
  }
}

std::string Audit::name_of(std::size_t route) const {
  return fmt::format("routes[{}] (flow '{}')", route, printable(slice_->routes[route].flow));
}

void Audit::check(const Run& run, const Summary& summary) {
  require_possible(summary.routes.size() == routes_.size(), "{} routes, where the slice has {}",
                   summary.routes.size(), routes_.size());
  require_possible(summary.cpu_s < to_seconds(kNever), "cpu_s = {}", summary.cpu_s);
  std::vector<double> sends(routes_.size());
  for (const Sends& each : run.sends) {
    sends[each.route] += static_cast<double>(each.times.size());
  }
  for (std::size_t route = 0; route < routes_.size(); ++route) {
    check_route(route, run, summary.routes[route], sends[route]);
  }
  for (std::size_t at = 0; at < link_bytes_.size(); ++at) {
    const Link& link = slice_->links[at];
    require_possible(8 * link_bytes_[at] <= kAuditSlack * link.rate_bps * to_seconds(run.until),
                     "the link from '{}' to '{}' has passed {} bytes in {} s, at a rate of {} bps",
                     printable(slice_->nodes[link.from]), printable(slice_->nodes[link.to]),
                     link_bytes_[at], to_seconds(run.until), link.rate_bps);
  }
  check_transfers(run, summary);
  now_ = run.until;
}

void Audit::check_route(std::size_t route, const Run& run, const RouteSummary& summary,
                        double sends) {
  const std::vector<Stage>& stages = slice_->routes[route].stages;
  const std::string name = name_of(route);
  RouteBooks& books = routes_[route];
  require_possible(summary.stages.size() == stages.size(), "{} has {} stages, and not {}", name,
                   summary.stages.size(), stages.size());
  Bin total;
  double least_delay_s = 0;
  double gone = 0;
  for (std::size_t stage = 0; stage < stages.size(); ++stage) {
    check_stage(route, stage, run, summary.stages[stage]);
    const double handed = stage == 0 ? sends : total.passed;
    total = total_of(summary.stages[stage]);
    require_possible(total.arrived == handed || (stage == 0 && books.is_tcp),
                     "{} has arrived = {} at stage {}, which was handed {} packets", name,
                     total.arrived, stage, handed);
    require_possible(
        stage > 0 || (books.is_tcp ? summary.sent <= total.arrived : summary.sent == total.arrived),
        "{} has sent = {}, and arrived = {} at stage 0", name, summary.sent, total.arrived);
    gone += static_cast<double>(total.dropped) + total.lost;
    const std::optional<std::uint32_t> link = stages[stage].link;
    least_delay_s += to_seconds(link ? slice_->links[*link].delay : stages[stage].delay);
  }
  const auto fits = [&](double with_payload, double all) {
    return books.is_tcp ? with_payload <= all : with_payload == all;
  };
  require_possible(fits(summary.received, total.passed) && fits(summary.lost, gone),
                   "{} has received = {} and lost = {}, where its stages passed {} and lost {}",
                   name, summary.received, summary.lost, total.passed, gone);
  books.under_way += static_cast<double>(summary.sent) - summary.received - summary.lost;
  require_possible(books.under_way >= 0, "{} has received = {} and lost = {}, {} more than it sent",
                   name, summary.received, summary.lost, -books.under_way);
  books.undelivered_bytes +=
      static_cast<double>(total.passed_bytes) - static_cast<double>(summary.delivered_bytes);
  require_possible(books.undelivered_bytes >= 0, "{} has delivered_bytes = {}, more than arrived",
                   name, summary.delivered_bytes);
  require_possible(
      summary.delay_s <= kAuditSlack * summary.received * to_seconds(run.until) &&
          kAuditSlack * summary.delay_s >=
              summary.received * (least_delay_s - to_seconds(kClockSlack)),
      "{} has delay_s = {} for {} packets, each of which took between {} s and the {} s so far",
      name, summary.delay_s, summary.received, least_delay_s, to_seconds(run.until));
}

void Audit::check_stage(std::size_t route, std::size_t stage, const Run& run,
                        const std::vector<Bin>& bins) {
  const std::string name = fmt::format("{} at stage {}", name_of(route), stage);
  require_possible(bins.size() == run.bins, "{} has {} bins, and not {}", name, bins.size(),
                   run.bins);
  double arrived = 0;
  double left = 0;
  for (const Bin& bin : bins) {
    arrived += bin.arrived;
    left += static_cast<double>(bin.passed) + bin.dropped + bin.lost;
    require_possible(bin.marked <= bin.passed, "{} has marked = {} of {} packets", name, bin.marked,
                     bin.passed);
    require_possible(bin.wait_s <= kAuditSlack * bin.passed * to_seconds(run.until),
                     "{} has wait_s = {} for {} packets, after {} s", name, bin.wait_s, bin.passed,
                     to_seconds(run.until));
    for (const auto& [packets, bytes] :
         {std::pair(bin.arrived, bin.arrived_bytes), std::pair(bin.passed, bin.passed_bytes)}) {
      require_possible(
          bytes >= packets && static_cast<double>(bytes) <= kLargestPacketBytes * packets,
          "{} has {} bytes in {} packets", name, bytes, packets);
    }
    if (const std::optional<std::uint32_t> link = slice_->routes[route].stages[stage].link) {
      link_bytes_[*link] += static_cast<double>(bin.passed_bytes);
    }
  }
  require_possible(std::max(arrived, left) <= std::numeric_limits<std::uint32_t>::max(),
                   "{} has {} packets in one run", name, std::max(arrived, left));
  double& inside = routes_[route].inside[stage];
  require_possible(left <= inside + arrived, "{} has passed, dropped or lost {} of {} packets",
                   name, left, inside + arrived);
  inside += arrived - left;
}

void Audit::check_transfers(const Run& run, const Summary& summary) {
  for (const Transfer& transfer : run.transfers) {
    transfers_[{transfer.tcp_flow, transfer.number}] = transfer.bytes > 0;
  }
  for (const TransferNews& news : summary.transfers) {
    const auto open = transfers_.find({news.tcp_flow, news.number});
    require_possible(open != transfers_.end() && (open->second || !news.end),
                     "transfer {} of tcp_flow {} is unknown, has ended before, or has no end",
                     news.number, news.tcp_flow);
    const Time latest = news.end.value_or(news.start);
    require_possible(
        news.start <= latest && latest >= now_ - kClockSlack && latest <= run.until + kClockSlack,
        "transfer {} of tcp_flow {} has times of {} s and {} s, in a run from {} s to {} s",
        news.number, news.tcp_flow, to_seconds(news.start), to_seconds(latest), to_seconds(now_),
        to_seconds(run.until));
    if (news.end) {
      transfers_.erase(open);
    }
  }
}

}  // namespace fedsim::protocol
