#pragma once

#include <cstdint>
#include <vector>

namespace fedsim {

/// A set of sequence numbers, as sorted ranges that do not touch.
class RangeSet {
 public:
  struct Range {
    std::uint64_t begin = 0;
    std::uint64_t end = 0;

    void serialize(auto& archive) { archive(begin, end); }
  };

  /// Returns the whole range that now contains the given one.
  Range insert(Range range);
  void erase_below(std::uint64_t limit);

  [[nodiscard]] bool empty() const { return ranges_.empty(); }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] const std::vector<Range>& ranges() const { return ranges_; }
  /// How many numbers of the range are in the set.
  [[nodiscard]] std::uint64_t count_in(Range range) const;
  /// The first range of missing numbers from `from` on. The last one ends at `limit`.
  [[nodiscard]] Range gap_from(std::uint64_t from, std::uint64_t limit) const;
  /// The range that contains the number, or an empty one.
  [[nodiscard]] Range range_at(std::uint64_t number) const;

  void serialize(auto& archive) { archive(ranges_, size_); }

 private:
  [[nodiscard]] std::vector<Range>::const_iterator first_ending_after(std::uint64_t number) const;

  std::vector<Range> ranges_;
  std::uint64_t size_ = 0;
};

}  // namespace fedsim
