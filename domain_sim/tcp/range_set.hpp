#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace fedsim {

/// A set of sequence numbers, as sorted ranges that do not touch. They are kept in short blocks, so
/// that a change moves few of them even when a window has a million holes.
class RangeSet {
 public:
  /// A kilobyte, which moves in about the time of a cache miss.
  static constexpr std::size_t kLongestBlock = 64;

  struct Range {
    std::uint64_t begin = 0;
    std::uint64_t end = 0;

    friend bool operator==(const Range&, const Range&) = default;
    void serialize(auto& archive) { archive(begin, end); }
  };

  /// Returns the whole range that now contains the given one.
  Range insert(Range range);
  void erase_below(std::uint64_t limit);

  [[nodiscard]] bool empty() const { return last_.empty(); }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// How many numbers of the range are in the set.
  [[nodiscard]] std::uint64_t count_in(Range range) const;
  /// The first range of missing numbers from `from` on. The last one ends at `limit`.
  [[nodiscard]] Range gap_from(std::uint64_t from, std::uint64_t limit) const;
  /// The range that contains the number, or an empty one.
  [[nodiscard]] Range range_at(std::uint64_t number) const;
  /// The range that has so many above it, or an empty one.
  [[nodiscard]] Range from_top(std::size_t ranges_above) const;

  void save(auto& archive) const {
    Block all;
    for (std::size_t place = 0; place <= earlier_.size(); ++place) {
      all.insert(all.end(), block(place).begin(), block(place).end());
    }
    archive(all);
  }
  void load(auto& archive) {
    Block all;
    archive(all);
    *this = {};
    for (const Range range : all) {
      insert(range);
    }
  }

 private:
  using Block = std::vector<Range>;

  [[nodiscard]] const Block& block(std::size_t place) const {
    return place < earlier_.size() ? earlier_[place] : last_;
  }
  /// The first block with a range that ends at the number or later; else the last.
  [[nodiscard]] std::size_t block_reaching(std::uint64_t number) const;
  /// Null if there is none.
  [[nodiscard]] const Range* first_ending_after(std::uint64_t number) const;
  /// Widens `range` over all that it touches in the block, and puts it in their place.
  void merge_into(Block& ranges, Range& range);

  std::vector<Block> earlier_;  // None is empty. A set with few holes has none.
  Block last_;
  std::uint64_t size_ = 0;
};

}  // namespace fedsim
