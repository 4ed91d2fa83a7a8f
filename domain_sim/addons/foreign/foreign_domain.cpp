#include "domain_sim/addons/foreign/foreign_domain.hpp"

#include <iostream>

#include "domain_sim/addons/foreign/foreign_span.hpp"

namespace fedsim {

void ForeignDomain::start(const Engine& engine) {
  program_.emplace(protocol::ProgramSettings{
      .path = setup_.program,
      .arguments = setup_.arguments,
      .timeout = setup_.timeout,
      .on_line = [](const std::string& line) { std::cerr << line + '\n'; },
      .on_wait = [this] { pulse_.beat(); }});
  program_->load(make_open_slice(engine.network(), setup_));
  const Slice& slice = engine.layout().slice;
  for (std::uint32_t flow = 0; flow < slice.flows.size(); ++flow) {
    if (const SliceFlow& spec = slice.flows[flow]; spec.has_loop()) {
      accepted_openers_.push_back({flow, TransferSchedule(spec, slice.seed)});
    }
  }
}

void ForeignDomain::rewind(const Engine& rollback_point) {
  if (!program_) {
    start(rollback_point);
  }
  if (std::exchange(is_ahead_, false)) {
    program_->roll_back();
  }
  openers_ = accepted_openers_;
}

Tally ForeignDomain::advance(Engine& engine, Time until) {
  ForeignSpan span(engine, until);
  protocol::Run run = span.make_request();
  add_transfers(engine.layout().slice, run);
  is_ahead_ = true;
  const protocol::Summary summary = program_.value().run(run);
  cpu_s_ += summary.cpu_s;
  Tally tally = span.record(summary);
  record_transfers(engine.layout().slice, summary, tally);
  return tally;
}

void ForeignDomain::accept(bool is_last) {
  program_.value().accept();
  is_ahead_ = false;
  accepted_openers_ = openers_;
  if (is_last) {
    program_->finish();
    program_.reset();
  }
}

void ForeignDomain::add_transfers(const Slice& slice, protocol::Run& run) {
  for (std::uint32_t at = 0; at < openers_.size(); ++at) {
    auto& [flow, schedule, last_start] = openers_[at];
    const SliceFlow& spec = slice.flows[flow];
    while (schedule.next_time() < run.until) {
      const Time start = schedule.next_time();
      const std::uint32_t number = schedule.take(spec.traffic);
      const TransferSizes sizes = sizes_of_transfer(spec, slice.seed, number);
      protocol::Transfer transfer{at, number, sizes.bytes < kMaxTransferBytes ? sizes.bytes : 0,
                                  sizes.response_bytes, start};
      if (spec.traffic.profile->type == FlowType::kWeb) {
        // As if transfers took no time. The program then knows of each before it can be due.
        schedule.think(spec.traffic, start);
        if (number > 0) {
          transfer.start.reset();
          transfer.think = start - last_start;
        }
      }
      last_start = start;
      run.transfers.push_back(transfer);
    }
  }
}

// A transfer is listed as unfinished when it begins. The record of its end replaces that.
void ForeignDomain::record_transfers(const Slice& slice, const protocol::Summary& summary,
                                     Tally& tally) const {
  for (const protocol::TransferNews& news : summary.transfers) {
    const SliceFlow& spec = slice.flows[openers_.at(news.tcp_flow).flow];
    const TransferSizes sizes = sizes_of_transfer(spec, slice.seed, news.number);
    if (spec.role == FlowRole::kHome && sizes.bytes < kMaxTransferBytes) {
      tally.transfers.push_back({spec.id, news.number, news.start, sizes.bytes,
                                 sizes.response_bytes, news.end.value_or(kNever)});
    }
  }
}

}  // namespace fedsim
