#include "coordinator/runtime/checkpoint/journal.hpp"

#include <variant>

#include "common/errors/interrupt.hpp"
#include "common/wire/wire.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kTransfersPerJournalEntry = 10'000;

/// A list of counters, without the idle ones.
template <class Counters>
struct BusyRows {
  BusyRows() = default;
  explicit BusyRows(std::span<const Counters> all) : count(all.size()) {
    for (std::uint32_t row = 0; row < all.size(); ++row) {
      if (all[row] != Counters{}) {
        places.push_back(row);
        rows.push_back(all[row]);
      }
    }
  }

  [[nodiscard]] std::vector<Counters> expand() const {
    std::vector<Counters> all(count);
    for (std::size_t at = 0; at < rows.size(); ++at) {
      all.at(places.at(at)) = rows[at];
    }
    return all;
  }

  void serialize(auto& archive) {
    archive(count, places);
    archive.flat(rows);
  }

  std::uint64_t count = 0;
  std::vector<std::uint32_t> places;
  std::vector<Counters> rows;
};

struct JournalPeriod {
  Time start{};
  Time end{};
  BusyRows<FlowCounters> flows;
  BusyRows<ArcCounters> arcs;

  void serialize(auto& archive) { archive(start, end, flows, arcs); }
};

using JournalEntry =
    std::variant<IntervalRecord, JournalPeriod, RoutingFindings, std::vector<TransferRecord>>;

void tell_of_entry(JournalEntry entry, RunObserver& observer) {
  if (const auto* interval = std::get_if<IntervalRecord>(&entry)) {
    observer.accepted(*interval);
  } else if (const auto* period = std::get_if<JournalPeriod>(&entry)) {
    observer.sampled(period->start, period->end, period->flows.expand(), period->arcs.expand());
  } else {
    observer.routed(std::get<RoutingFindings>(std::move(entry)));
  }
}

}  // namespace

std::string journal_record(Time start, Time end, std::span<const FlowCounters> flows,
                           std::span<const ArcCounters> arcs) {
  return to_wire(JournalEntry(
      JournalPeriod{start, end, BusyRows<FlowCounters>(flows), BusyRows<ArcCounters>(arcs)}));
}

std::string journal_record(RoutingFindings findings) {
  return to_wire(JournalEntry(std::move(findings)));
}

void tell_of_record(std::string_view record, RunObserver& observer) {
  tell_of_entry(from_wire<JournalEntry>(record), observer);
}

void Journal::begin(std::string_view heading) {
  calls_ = transfers_ = 0;
  writer_.emplace(file_, 0).add(heading);
}

void Journal::begin_after(RecordMark heading) {
  calls_ = transfers_ = 0;
  writer_.emplace(file_, 0, heading);
}

void Journal::replay(RecordReader& records, RecordMark mark,
                     std::deque<TransferRecord>& transfers) {
  calls_ = 0;
  while (!records.at_end()) {
    check_interrupt();
    auto entry = from_wire<JournalEntry>(records.next());
    if (const auto* more = std::get_if<std::vector<TransferRecord>>(&entry)) {
      transfers.insert(transfers.end(), more->begin(), more->end());
    } else if (is_news()) {
      tell_of_entry(std::move(entry), observer_);
    }
  }
  transfers_ = transfers.size();
  writer_.emplace(file_, 0, mark);
}

RecordMark Journal::commit(const std::deque<TransferRecord>& transfers) {
  RecordWriter& writer = writer_.value();
  while (transfers_ < transfers.size()) {
    const std::size_t count = std::min(kTransfersPerJournalEntry, transfers.size() - transfers_);
    const auto first = transfers.begin() + static_cast<std::ptrdiff_t>(transfers_);
    writer.add(
        to_wire(JournalEntry(std::vector(first, first + static_cast<std::ptrdiff_t>(count)))));
    transfers_ += count;
  }
  writer.sync();
  return writer.mark();
}

bool Journal::is_news() {
  const bool is_new = ++calls_ > heard_calls_;
  heard_calls_ = std::max(heard_calls_, calls_);
  return is_new;
}

void Journal::progressed(Time now) {
  observer_.progressed(now);
}

void Journal::accepted(const IntervalRecord& interval) {
  writer_.value().add(to_wire(JournalEntry(interval)));
  if (is_news()) {
    observer_.accepted(interval);
  }
}

void Journal::sampled(Time start, Time end, std::span<const FlowCounters> flows,
                      std::span<const ArcCounters> arcs) {
  writer_.value().add(journal_record(start, end, flows, arcs));
  if (is_news()) {
    observer_.sampled(start, end, flows, arcs);
  }
}

void Journal::routed(RoutingFindings findings) {
  JournalEntry entry(std::move(findings));
  writer_.value().add(to_wire(entry));
  if (is_news()) {
    tell_of_entry(std::move(entry), observer_);
  }
}

}  // namespace fedsim
