#include "coordinator/runtime/modes/federated/federated.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "common/errors/interrupt.hpp"
#include "common/wire/wire.hpp"
#include "coordinator/collect/result_collector.hpp"
#include "coordinator/runtime/addons/foreign_programs.hpp"
#include "coordinator/runtime/checkpoint/checkpointer.hpp"
#include "coordinator/runtime/launch/worker_pool.hpp"
#include "coordinator/runtime/modes/federated/casting.hpp"
#include "coordinator/runtime/modes/federated/foreign_roles.hpp"
#include "coordinator/runtime/modes/federated/interval_control.hpp"
#include "coordinator/runtime/modes/federated/moving_radios.hpp"
#include "coordinator/runtime/modes/federated/moving_routes.hpp"
#include "coordinator/runtime/modes/federated/planner.hpp"
#include "scenarios/routing/predicted_load.hpp"

namespace fedsim {
namespace {

constexpr double kMostStrictness = 1e6;

class FederatedRun {
 public:
  explicit FederatedRun(const RunContext& run)
      : domains_(run.partition.domain_count()),
        workers_(run.partition.names, run.options, run.observer),
        collector_(run.scenario, run.scenario.series, run.observer),
        moving_routes_(run.scenario.routing
                           ? std::make_optional<MovingRoutes>(run, workers_, collector_)
                           : std::nullopt),
        run_{run.scenario, moving_routes_ ? moving_routes_->routes() : run.routes, run.partition,
             run.options, run.observer},
        builder_(run_.scenario, run_.routes, run_.partition.domain_of_node),
        traffic_(std::in_place, run.scenario, run.routes, run.partition),
        intervals_(
            run.options.adaptive_intervals && !run.options.interval
                ? IntervalControl(*run.options.adaptive_intervals, run.scenario)
                : IntervalControl(run.options.interval, run.scenario, traffic_->sequential_work())),
        must_run_(domains_),
        found_(domains_),
        residuals_(domains_) {
    collector_.result().workers.resize(domains_);
    if (run.scenario.radio) {
      radios_.emplace(run_);
    }
    if (!run.scenario.foreign_domains.empty()) {
      foreign_ = std::make_unique<ForeignRoles>(run_, *traffic_);
    }
  }

  RunResult run() {
    Checkpointer* const checkpoints = run_.options.checkpoints.get();
    if (checkpoints != nullptr && checkpoints->is_resuming()) {
      from_wire(checkpoints->restore(collector_), *this);
      checkpoints->restore_parts(workers_);
    }
    const InterruptDelay delay(checkpoints != nullptr);
    while (now_ < run_.scenario.duration) {
      const Time latest = std::min(now_ + intervals_.length(), run_.scenario.duration);
      const Time end = radios_ ? radios_->follow(now_, latest) : latest;
      const std::vector<FlowId> moved = follow_routes(now_, end);
      if (casting_) {
        replan(moved);
      } else {
        hand_out_first_slices();
      }
      accept(converge(now_, end));
      now_ = end;
      if (checkpoints != nullptr && checkpoints->is_due(now_)) {
        round();  // The domains have yet to hear that the interval is accepted.
        checkpoints->save(now_, to_wire(*this), collector_, &workers_);
      }
    }
    workers_.order_all(Report{});
    round();
    workers_.finish(run_.partition, collector_.result());
    return collector_.finish();
  }

  // The state between two intervals.
  void save(WireWriter& archive) const {
    archive_parts(archive, *this);
    archive(casting_->plan());
  }
  void load(WireReader& archive) {
    archive_parts(archive, *this);
    FederationPlan plan;
    archive(plan);
    casting_.emplace(run_, std::move(plan), foreign_.get());
    if (moving_routes_) {
      traffic_.emplace(run_.scenario, run_.routes, run_.partition);
    }
  }

 private:
  static void archive_parts(auto& archive, auto& run) {
    archive(run.now_, run.intervals_, run.strictness_, run.planned_strictness_, run.congestion_);
    if (run.moving_routes_) {
      archive(*run.moving_routes_);
    }
    if (run.radios_) {
      archive(*run.radios_);
    }
  }

  FederationPlan make_plan() {
    congestion_.mark();
    planned_strictness_ = strictness_;
    FederationPlan plan = plan_federation({run_, *traffic_, congestion_, strictness_,
                                           casting_ ? &casting_->plan() : nullptr, foreign_.get()});
    if (radios_) {
      radios_->add_to(plan);
    }
    return plan;
  }

  /// Returns the flows whose legs have changed.
  std::vector<FlowId> follow_routes(Time start, Time end) {
    std::vector<FlowId> moved =
        moving_routes_ ? moving_routes_->follow(start, end) : std::vector<FlowId>{};
    if (!moved.empty()) {
      traffic_.emplace(run_.scenario, run_.routes, run_.partition);
    }
    return moved;
  }

  [[nodiscard]] bool have_areas_changed() const { return radios_ && radios_->has_changed(); }

  Slice slice_of(DomainId domain, bool is_first) {
    Slice slice = casting_->slice_of(domain, builder_);
    if (radios_) {
      radios_->complete(slice, casting_->plan(), is_first);
    }
    return slice;
  }

  void hand_out_first_slices() {
    PredictedLoad load = predict_load(run_.scenario, run_.routes, intervals_.length());
    if (radios_) {
      radios_->predict(load.utilization);
    }
    congestion_ = CongestionMap(load.utilization);
    casting_.emplace(run_, make_plan(), foreign_.get());
    for (std::size_t at = 0; at < domains_; ++at) {
      const auto domain = id_at<DomainId>(at);
      Slice slice = slice_of(domain, true);
      if (const ForeignDomainSpec* spec = foreign_ ? foreign_->spec_of(domain) : nullptr) {
        workers_.order(domain, make_foreign_setup(run_.scenario, *spec, slice, run_.options));
      }
      workers_.order(domain, Adopt{std::move(slice)});
    }
  }

  std::vector<DomainReply> round() {
    std::vector<DomainReply> replies = workers_.round();
    collector_.add(replies);
    return replies;
  }

  IntervalRecord converge(Time start, Time end) {
    must_run_.assign(domains_, true);
    for (IntervalRecord interval{start, end};; ++interval.iterations) {
      const bool has_new_congestion = attempt(end, interval.iterations);
      Residual pooled;
      for (std::size_t domain = 0; domain < domains_; ++domain) {
        pooled += residuals_[domain];
        must_run_[domain] = residuals_[domain].norm() > 1;
      }
      interval.residual = pooled.norm();
      interval.converged = interval.residual <= 1;
      if (interval.converged || interval.iterations >= run_.options.max_iterations) {
        return interval;
      }
      // Iterating cannot stand in for a queue that must answer; another shadow can.
      const bool is_stuck = interval.iterations >= IntervalControl::kManyIterations;
      if (is_stuck) {
        strictness_ = std::min(2 * strictness_, kMostStrictness);
      }
      // The second iteration has only the neighbours' true floods to go by; later ones more room.
      if (radios_ && interval.iterations > 1) {
        radios_->widen(must_run_);
      }
      if (has_new_congestion || is_stuck || have_areas_changed()) {
        replan();
      }
    }
  }

  /// Returns whether an arc has turned congested.
  bool attempt(Time end, unsigned iteration) {
    for (std::size_t domain = 0; domain < domains_; ++domain) {
      if (must_run_[domain]) {
        workers_.order(id_at<DomainId>(domain),
                       Attempt{end, iteration, run_.options.precision, run_.scenario.series});
      }
    }
    std::vector<DomainReply> replies = round();
    AttemptWork work{now_, end, replies.size()};
    for (DomainReply& reply : replies) {
      found_[index(reply.domain)] = std::move(reply.congestion);
      work.events += reply.events;
      work.most_events = std::max(work.most_events, reply.events);
    }
    if (run_.options.count_work) {
      run_.options.count_work(work);
    }

    auto summaries = sort_batches(replies, domains_);
    for (std::size_t domain = 0; domain < domains_; ++domain) {
      if (must_run_[domain] || !summaries[domain].empty()) {
        workers_.order(id_at<DomainId>(domain), Review{std::move(summaries[domain])});
      }
    }
    for (const DomainReply& reply : round()) {
      residuals_[index(reply.domain)] = reply.residual;
    }
    return congestion_.discover(all_found());
  }

  [[nodiscard]] std::vector<Congestion> all_found() const {
    std::vector<Congestion> all;
    for (const std::vector<Congestion>& found : found_) {
      all.insert(all.end(), found.begin(), found.end());
    }
    return all;
  }

  void accept(const IntervalRecord& interval) {
    workers_.order_all(Accept{});
    const std::vector<Congestion> found = all_found();
    congestion_.settle(found);
    if (foreign_) {
      foreign_->watch(found);
    }
    intervals_.note(interval.iterations, interval.converged);

    RunResult& result = collector_.result();
    ++result.intervals;
    result.iterations += interval.iterations;
    result.unconverged_intervals += interval.converged ? 0 : 1;
    result.shadow_limited_intervals += casting_->plan().is_limited ? 1 : 0;
    for (std::size_t domain = 0; domain < domains_; ++domain) {
      std::uint64_t& most = result.workers[domain].shadows;
      most = std::max<std::uint64_t>(most, casting_->plan().shadows[domain].size());
    }
    run_.observer.accepted(interval);
    workers_.set_progress(interval.end);
  }

  /// Plans again, and has the domains whose slices change take them at the last accepted time.
  void replan(std::span<const FlowId> moved = {}) {
    // A plan takes time for every flow, so it is made only when there is news.
    if (moved.empty() && strictness_ == planned_strictness_ && !congestion_.has_changed() &&
        !have_areas_changed()) {
      return;
    }
    FederationPlan plan = make_plan();
    if (moved.empty() && plan == casting_->plan()) {
      return;
    }
    const Casting old = std::exchange(*casting_, Casting(run_, std::move(plan), foreign_.get()));
    Shipments shipments = casting_->shipments_since(old);
    if (radios_) {
      radios_->ship(old.plan(), casting_->plan(), shipments);
    }
    shipments.order(workers_);
    std::vector<DomainReply> shipped = round();
    auto parcels = sort_batches(shipped, domains_);
    const std::vector<bool> is_changed = casting_->changes_since(old, moved);
    for (std::size_t at = 0; at < domains_; ++at) {
      if (is_changed[at]) {
        const auto domain = id_at<DomainId>(at);
        workers_.order(domain, Adopt{slice_of(domain, false), std::move(parcels[at])});
        must_run_[at] = true;
      }
    }
  }

  std::size_t domains_;
  WorkerPool workers_;
  ResultCollector collector_;
  std::optional<MovingRoutes> moving_routes_;
  RunContext run_;  // With the routes of the moment.
  SliceBuilder builder_;
  std::optional<ExpectedTraffic> traffic_;
  IntervalControl intervals_;
  double strictness_ = RunOptions::kDefaultPrecision / run_.options.precision;
  double planned_strictness_ = 0;
  CongestionMap congestion_;
  std::optional<MovingRadios> radios_;
  std::unique_ptr<ForeignRoles> foreign_;
  std::optional<Casting> casting_;
  Time now_{};

  // By domain, for the present interval.
  std::vector<bool> must_run_;
  std::vector<std::vector<Congestion>> found_;
  std::vector<Residual> residuals_;
};

}  // namespace

RunResult run_federated(const RunContext& run) {
  return FederatedRun(run).run();
}

}  // namespace fedsim
