#pragma once

#include <filesystem>
#include <map>

#include "common/process/descriptor.hpp"
#include "coordinator/studies/sweep/results/estimates.hpp"

namespace fedsim {

/// A checksum and a line of JSON for each trial that has ended. It is only added to, so no way of
/// ending a sweep loses more than the trials under way.
class TrialLog {
 public:
  /// Reads what is there, and passes over damaged lines. Throws InputError if another sweep has the
  /// file open.
  TrialLog(std::filesystem::path file, const Study& study);

  /// The latest record of a trial, if it was at this point.
  [[nodiscard]] std::optional<TrialRecord> find(std::size_t trial, const SweepPoint& point) const;
  /// Returns once the record is on the disk. Throws RunError.
  void add(std::size_t trial, const SweepPoint& point, const TrialRecord& record);

 private:
  void read_line(const std::string& line, std::size_t metrics);
  void append(std::string_view text);

  std::filesystem::path path_;
  Descriptor file_;
  std::map<std::pair<std::size_t, SweepPoint>, TrialRecord> records_;  // Of earlier legs.
};

}  // namespace fedsim
