#include "domain_sim/tcp/range_set.hpp"

#include <algorithm>

namespace fedsim {

std::vector<RangeSet::Range>::const_iterator RangeSet::first_ending_after(
    std::uint64_t number) const {
  return std::ranges::upper_bound(ranges_, number, {}, &Range::end);
}

RangeSet::Range RangeSet::insert(Range range) {
  const auto first = std::ranges::lower_bound(ranges_, range.begin, {}, &Range::end);
  auto last = first;
  for (; last != ranges_.end() && last->begin <= range.end; ++last) {
    range = {std::min(range.begin, last->begin), std::max(range.end, last->end)};
    size_ -= last->end - last->begin;
  }
  size_ += range.end - range.begin;
  if (first == last) {
    ranges_.insert(first, range);
  } else {
    *first = range;
    ranges_.erase(first + 1, last);
  }
  return range;
}

void RangeSet::erase_below(std::uint64_t limit) {
  size_ -= count_in({0, limit});
  ranges_.erase(ranges_.begin(), first_ending_after(limit));
  if (!ranges_.empty()) {
    ranges_.front().begin = std::max(ranges_.front().begin, limit);
  }
}

std::uint64_t RangeSet::count_in(Range range) const {
  std::uint64_t count = 0;
  for (auto next = first_ending_after(range.begin);
       range.begin < range.end && next != ranges_.end() && next->begin < range.end; ++next) {
    count += std::min(next->end, range.end) - std::max(next->begin, range.begin);
  }
  return count;
}

RangeSet::Range RangeSet::gap_from(std::uint64_t from, std::uint64_t limit) const {
  auto next = first_ending_after(from);
  if (next != ranges_.end() && next->begin <= from) {
    from = (next++)->end;
  }
  return {from, next == ranges_.end() ? std::max(from, limit) : next->begin};
}

RangeSet::Range RangeSet::range_at(std::uint64_t number) const {
  const auto found = first_ending_after(number);
  return found != ranges_.end() && found->begin <= number ? *found : Range{};
}

}  // namespace fedsim
