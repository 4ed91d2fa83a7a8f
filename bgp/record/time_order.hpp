#pragma once

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "common/containers/append.hpp"
#include "common/ids.hpp"
#include "common/units/time.hpp"

namespace fedsim {

/// Puts the records of successive spans in order of time, then of router, and then as they came.
template <class Record>
class TimeOrder {
 public:
  /// Gives those whose place is certain. The latest instant may go on in the next span.
  [[nodiscard]] std::vector<Record> pass(std::vector<Record> span) {
    if (span.empty()) {
      return span;
    }
    std::vector<Record> unsorted = rest();
    append_moved(unsorted, std::move(span));
    // Records are large, so their keys are sorted, and each moves once.
    std::vector<std::tuple<Time, NodeId, std::size_t>> keys;
    keys.reserve(unsorted.size());
    for (const Record& record : unsorted) {
      keys.emplace_back(record.at, record.router, keys.size());
    }
    std::ranges::sort(keys);
    std::vector<Record> records;
    records.reserve(keys.size());
    for (const auto& [at, router, position] : keys) {
      records.push_back(std::move(unsorted[position]));
    }
    const auto latest = std::ranges::lower_bound(records, records.back().at, {}, &Record::at);
    held_.assign(std::move_iterator(latest), std::move_iterator(records.end()));
    records.erase(latest, records.end());
    return records;
  }

  /// What is left after the last span.
  [[nodiscard]] std::vector<Record> rest() { return std::exchange(held_, {}); }

  void serialize(auto& archive) { archive(held_); }

 private:
  std::vector<Record> held_;
};

}  // namespace fedsim
