#pragma once

#include <deque>
#include <filesystem>
#include <optional>

#include "coordinator/collect/run_result.hpp"
#include "coordinator/store/record_file.hpp"

namespace fedsim {

// A call to an observer as a record, and back.
[[nodiscard]] std::string journal_record(Time start, Time end, std::span<const FlowCounters> flows,
                                         std::span<const ArcCounters> arcs);
[[nodiscard]] std::string journal_record(RoutingFindings findings);
void tell_of_record(std::string_view record, RunObserver& observer);

/// Writes down all that grows with simulated time, so that no checkpoint need repeat it: the calls
/// to an observer, and the records of transfers. It passes the calls on.
///
/// A run that goes back makes the same calls again. The observer hears each of them once.
class Journal final : public RunObserver {
 public:
  Journal(std::filesystem::path file, RunObserver& observer)
      : file_(std::move(file)), observer_(observer) {}

  /// Empties the file for a run from time zero. The heading is its first record.
  void begin(std::string_view heading);
  /// The same, but it keeps the heading that is there, up to a mark.
  void begin_after(RecordMark heading);
  /// Goes through the records after the heading, and drops what the file holds beyond the mark.
  void replay(RecordReader& records, RecordMark mark, std::deque<TransferRecord>& transfers);
  /// Adds the transfers that are new since the last call, and returns once all is on the disk.
  [[nodiscard]] RecordMark commit(const std::deque<TransferRecord>& transfers);

  void progressed(Time now) override;
  void accepted(const IntervalRecord& interval) override;
  void sampled(Time start, Time end, std::span<const FlowCounters> flows,
               std::span<const ArcCounters> arcs) override;
  void routed(RoutingFindings findings) override;

 private:
  /// Counts a call, and returns whether the observer has yet to hear it.
  bool is_news();

  std::filesystem::path file_;
  RunObserver& observer_;
  std::optional<RecordWriter> writer_;
  std::uint64_t calls_ = 0;
  std::uint64_t heard_calls_ = 0;
  std::size_t transfers_ = 0;
};

}  // namespace fedsim
