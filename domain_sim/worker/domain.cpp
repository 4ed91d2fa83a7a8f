#include "domain_sim/worker/domain.hpp"

#include <algorithm>
#include <utility>

#include "common/wire/codec.hpp"
#include "domain_sim/borders/federated/area_exchange.hpp"
#include "domain_sim/borders/federated/congestion.hpp"
#include "domain_sim/borders/federated/publish.hpp"

namespace fedsim {
namespace {

/// Other results take the same room however long the run.
constexpr std::size_t kMostKeptTransfers = 10'000;

template <class Item>
void erase_replaced(std::vector<Item>& items, const std::vector<Item>& replacements) {
  std::erase_if(items, [&](const Item& item) {
    return std::ranges::binary_search(replacements, item.id, {}, &Item::id);
  });
}

}  // namespace

void Domain::obey(Order order) {
  std::visit([this](auto& each) { carry_out(std::move(each)); }, order);
  pulse_.beat();
}

DomainReply Domain::take_reply() {
  reply_.domain = id_;
  return std::exchange(reply_, {});
}

void Domain::accept_exact_run() {
  if (routers_) {
    routers_->accept_exact_run();
  } else {
    append(totals_, engine().drain());
  }
}

void Domain::carry_out(Adopt order) {
  carry_out(Report{});
  const bool is_federated = order.slice.border == Border::kProxy;
  const Time now = engine_ ? engine_->clock() : Time{};
  std::vector<Parcel> parcels{engine_ ? engine_->export_state() : Parcel{}};
  for (const Batch& batch : order.parcels) {
    parcels.push_back(decode<Parcel>(batch.bytes));
    if (is_federated) {
      erase_replaced(parcels.front().flows, parcels.back().flows);
      erase_replaced(parcels.front().arcs, parcels.back().arcs);
    }
  }
  trial_.reset();
  if (is_federated && engine_) {
    outside_.forget_moved_flows(engine_->layout().slice, order.slice);
  }
  RadioBox radios;
  if (engine_ && engine_->radios()) {
    order.slice.radio = engine_->layout().slice.radio;
    radios = std::move(engine_->radios());
  }
  engine_.emplace(std::move(order.slice), now, parcels, std::move(radios));
  if (is_federated) {
    outside_.index(engine_->layout().slice);
  }
}

void Domain::carry_out(const Ship& order) {
  Parcel parcel = engine().export_state(order.flows, order.arcs);
  parcel.radio = engine().export_radios(order.flows, order.radios);
  reply_.batches.push_back({id_, order.to, encode(parcel)});
}

void Domain::carry_out(const Attempt& order) {
  if (!trial_) {
    trial_.emplace(engine(), foreign_ ? &*foreign_ : nullptr);
  }
  running_s_ += trial_->run(engine(), outside_, order, pulse_);
  reply_.events = trial_->engine().events() - engine().events();
  std::map<DomainId, Summary> summaries = publish_summaries(trial_->engine().network());
  publish_area(trial_->engine(), engine().clock(), summaries);
  for (const auto& [listener, summary] : summaries) {
    reply_.batches.push_back({id_, listener, encode(summary)});
  }
  reply_.congestion =
      find_congestion(trial_->engine().network(), trial_->tallies(), order.precision);
}

void Domain::carry_out(const Review& order) {
  for (const Batch& batch : order.summaries) {
    outside_.learn(batch.from, decode<Summary>(batch.bytes));
  }
  outside_.set_length(trial_.value().attempt().end - engine().clock());
  outside_.index(engine().layout().slice);
  reply_.residual = trial_->review(outside_);
}

void Domain::carry_out(Accept /*order*/) {
  const bool has_series = trial_.value().attempt().series > Time{};
  std::vector<Tally> tallies = trial_->accept(engine());
  if (routers_) {
    routers_->assume_traffic(tallies, engine().layout());
  }
  for (Tally& tally : tallies) {
    append(totals_, std::move(tally));
    if (has_series || totals_.transfers.size() > kMostKeptTransfers) {
      carry_out(Report{});
    }
  }
}

void Domain::carry_out(Report /*order*/) {
  if (totals_.start != totals_.end) {
    reply_.findings.push_back(findings_of(std::exchange(totals_, {}), engine().layout()));
  }
}

void Domain::carry_out(ForeignSetup order) {
  foreign_.emplace(std::move(order), pulse_);
}

void Domain::carry_out(AdoptRouters order) {
  routers_.emplace(std::move(order.slice), pulse_);
}

void Domain::carry_out(const Converse& order) {
  routers_.value().converse(order, reply_);
}

void Domain::carry_out(Conclude order) {
  reply_.router_findings = routers_.value().conclude(order.is_agreed);
}

}  // namespace fedsim
