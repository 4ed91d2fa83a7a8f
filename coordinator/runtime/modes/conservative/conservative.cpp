#include "coordinator/runtime/modes/conservative/conservative.hpp"

#include <algorithm>

#include "common/errors/errors.hpp"
#include "common/errors/interrupt.hpp"
#include "common/wire/wire.hpp"
#include "coordinator/collect/result_collector.hpp"
#include "coordinator/partition/repartition.hpp"
#include "coordinator/runtime/addons/live_plan.hpp"
#include "coordinator/runtime/checkpoint/checkpointer.hpp"
#include "coordinator/runtime/checkpoint/warm_up.hpp"
#include "coordinator/runtime/launch/worker_pool.hpp"
#include "coordinator/runtime/modes/shared/cut.hpp"
#include "coordinator/runtime/modes/shared/shipments.hpp"
#include "coordinator/runtime/modes/shared/window_plans.hpp"

namespace fedsim {
namespace {

/// Workers hold the records of finished transfers until they report.
constexpr int kFewestReports = 10;

class ConservativeRun {
 public:
  explicit ConservativeRun(const RunContext& run)
      : run_(run),
        scenario_(run.scenario),
        checkpoints_(run.options.checkpoints.get()),
        plan_{run.partition},
        workers_(run.partition.names, run.options, run.observer),
        collector_(scenario_, scenario_.series, run.observer),
        packets_before_(scenario_.arc_count()) {}

  RunResult run() {
    if (checkpoints_ != nullptr && checkpoints_->is_resuming()) {
      from_wire(checkpoints_->restore(collector_), *this);
      workers_.divide(plan_.domain_of_part);
      checkpoints_->restore_parts(workers_);
      plans_ = {find_cut(scenario_, run_.routes, partition_), workers_};
    } else {
      plan_ = first_parts();
      workers_.divide(plan_.domain_of_part);
      hand_out_slices();
    }
    if (run_.warm_up != nullptr && run_.warm_up->is_filled()) {
      fork_from(*run_.warm_up);
    }
    if (const auto live = make_live_setup(scenario_, partition_.domain_of_node)) {
      plans_.add_programs(live, workers_);
    }
    WarmUp* const to_fill = unfilled(run_.warm_up);
    const Time end = to_fill != nullptr ? to_fill->end : scenario_.duration;
    const Time repartition_period = run_.options.repartition_every.value_or(Time{});
    const InterruptDelay delay(checkpoints_ != nullptr);
    while (now_ < end) {
      // The load is read twice in a period: one half to make a cut, and one to judge it.
      const Time next_cut = next_sample_time(now_, repartition_period, end);
      const Time middle = next_cut - repartition_period / 2;
      const Time next_look = now_ < middle ? middle : next_cut;
      const Time next_report =
          next_sample_time(now_, scenario_.duration / kFewestReports, next_look);
      advance(next_sample_time(now_, scenario_.series, next_report));
      if (now_ == next_cut && now_ < end) {
        cut_again(recent_packets(), std::exchange(first_half_, {}));
      } else if (now_ == middle && now_ < end) {
        first_half_ = recent_packets();
      }
      save_if_due(now_);
    }
    collect();
    if (to_fill != nullptr) {
      fill(*to_fill);
    }
    workers_.finish(partition_, collector_.result());
    return collector_.finish();
  }

  void serialize(auto& archive) { archive(now_, plan_, packets_before_, first_half_); }

 private:
  void fork_from(const WarmUp& warm_up) {
    warm_up.replay(collector_, run_.observer);
    for (std::size_t domain = 0; domain < warm_up.domains.size(); ++domain) {
      workers_.order(id_at<DomainId>(domain), Restore{warm_up.domains[domain]});
    }
    workers_.round();
    now_ = warm_up.end;
  }

  void fill(WarmUp& warm_up) {
    workers_.order_all(Save{});
    std::vector<std::string> states;
    for (DomainReply& reply : workers_.round()) {
      states.push_back(std::move(reply.state));
    }
    warm_up.fill(plan_, std::move(states), collector_);
  }

  [[nodiscard]] PartPlan first_parts() const {
    if (run_.warm_up != nullptr && run_.warm_up->is_filled()) {
      return run_.warm_up->parts;
    }
    return run_.options.repartition_every
               ? whole_domains(run_.partition)
               : cut_into_regions(scenario_, run_.routes, run_.partition);
  }

  void hand_out_slices(std::vector<DomainReply> shipped = {},
                       const std::vector<bool>& is_changed = {}) {
    const Cut cut = find_cut(scenario_, run_.routes, partition_);
    auto parcels = sort_batches(shipped, partition_.domain_count());
    const auto adopt = [&](Slice slice) {
      const DomainId part = slice.domain;
      workers_.order(part, Adopt{std::move(slice), std::move(parcels[index(part)])});
    };
    cut_exact_slices(scenario_, run_.routes, partition_, cut, adopt, is_changed);
    workers_.round();
    plans_ = {cut, workers_};
  }

  void advance(Time until) {
    for (;;) {
      if (checkpoints_ != nullptr) {
        plans_.pause_at(checkpoints_->next_time());
      }
      plans_.advance(workers_, until);
      workers_.order_all(Report{});
      uncollected_ = workers_.round([this] { collect(); });
      const Time reached = uncollected_.front().reached;
      workers_.set_progress(reached);
      if (reached == until) {
        now_ = until;
        return;
      }
      save_if_due(reached);
    }
  }

  /// It can wait until the workers have their next orders.
  void collect() {
    collector_.add(uncollected_);
    uncollected_.clear();
  }

  void save_if_due(Time reached) {
    if (checkpoints_ != nullptr && checkpoints_->is_due(reached)) {
      collect();
      checkpoints_->save(reached, to_wire(*this), collector_, &workers_);
    }
  }

  std::vector<std::uint64_t> recent_packets() {
    collect();
    const RunResult& result = collector_.result();
    std::vector<std::uint64_t> recent(packets_before_.size());
    for (std::size_t arc = 0; arc < recent.size(); ++arc) {
      const std::uint64_t packets = result.arcs[arc].sent_packets;
      recent[arc] = packets - std::exchange(packets_before_[arc], packets);
    }
    return recent;
  }

  void cut_again(const std::vector<std::uint64_t>& recent,
                 const std::vector<std::uint64_t>& earlier) {
    RunResult& result = collector_.result();
    const Partition old = std::exchange(
        partition_, repartition(scenario_, partition_, recent, run_.options.sync_cost, earlier));
    if (old.domain_of_node != partition_.domain_of_node) {
      ++result.repartitions;
      for (std::size_t node = 0; node < scenario_.nodes.size(); ++node) {
        result.moved_nodes += old.domain_of_node[node] != partition_.domain_of_node[node] ? 1 : 0;
      }
      move_nodes(old);
    }
  }

  /// Ships the state of the nodes that change domain, and renews the slices that mention them.
  void move_nodes(const Partition& old) {
    Shipments shipments;
    std::vector<bool> is_changed(partition_.domain_count());
    const auto ship = [&](NodeId node, auto id) {
      const bool moves = old.domain_of(node) != partition_.domain_of(node);
      if (moves) {
        shipments.add(old.domain_of(node), partition_.domain_of(node), id);
      }
      return moves;
    };
    for (std::size_t arc = 0; arc < scenario_.arc_count(); ++arc) {
      ship(scenario_.tail(id_at<ArcId>(arc)), id_at<ArcId>(arc));
    }
    for (std::size_t at = 0; at < scenario_.flows.size(); ++at) {
      const auto flow = id_at<FlowId>(at);
      bool is_touched = false;
      for_each_node_of(scenario_, run_.routes, flow,
                       [&](NodeId node) { is_touched = ship(node, flow) || is_touched; });
      if (is_touched) {
        for_each_node_of(scenario_, run_.routes, flow, [&](NodeId node) {
          is_changed[index(old.domain_of(node))] = true;
          is_changed[index(partition_.domain_of(node))] = true;
        });
      }
    }
    shipments.order(workers_);
    hand_out_slices(workers_.round(), is_changed);
  }

  const RunContext& run_;
  const Scenario& scenario_;
  Checkpointer* checkpoints_;
  PartPlan plan_;
  Partition& partition_ = plan_.parts;
  WorkerPool workers_;
  ResultCollector collector_;
  WindowPlans plans_;
  std::vector<DomainReply> uncollected_;
  std::vector<std::uint64_t> packets_before_;  // By arc, at the last look at the load.
  std::vector<std::uint64_t> first_half_;      // The load in this period, up to its middle.
  Time now_{};                                 // The end of the last whole advance.
};

}  // namespace

RunResult run_conservative(const RunContext& run) {
  if (run.scenario.routing && run.options.repartition_every) {
    throw InputError(
        "--repartition-every cannot move routers, so it does not work with 'bgp', 'igp' or "
        "'events'; leave it out");
  }
  if (run.scenario.radio && run.options.repartition_every) {
    throw InputError("--repartition-every cannot be used with radios; leave it out");
  }
  require_lookahead(run.scenario, run.partition);
  return ConservativeRun(run).run();
}

}  // namespace fedsim
