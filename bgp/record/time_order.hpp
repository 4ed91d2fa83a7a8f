#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "common/containers/append.hpp"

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
    std::vector<Record> records = rest();
    append_moved(records, std::move(span));
    std::stable_sort(records.begin(), records.end(), [](const Record& a, const Record& b) {
      return std::pair(a.at, a.router) < std::pair(b.at, b.router);
    });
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
