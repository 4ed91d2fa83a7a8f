#include "domain_sim/tcp/range_set.hpp"

#include <algorithm>
#include <utility>

namespace fedsim {
namespace {

constexpr int kSackBlocks = 3;

}  // namespace

std::size_t RangeSet::block_reaching(std::uint64_t number) const {
  if (earlier_.empty() || earlier_.back().back().end < number) {
    return earlier_.size();
  }
  const auto end_of = [](const Block& ranges) { return ranges.back().end; };
  return std::ranges::lower_bound(earlier_, number, {}, end_of) - earlier_.begin();
}

const RangeSet::Range* RangeSet::first_ending_after(std::uint64_t number) const {
  if (empty() || last_.back().end <= number) {
    return nullptr;
  }
  // Nearly all that SACK tells and asks is about the highest three ranges.
  if (last_.size() >= kSackBlocks && (last_.end() - kSackBlocks)->begin <= number) {
    return &*std::find_if(last_.end() - kSackBlocks, last_.end(),
                          [number](const Range& range) { return range.end > number; });
  }
  return &*std::ranges::upper_bound(block(block_reaching(number + 1)), number, {}, &Range::end);
}

void RangeSet::merge_into(Block& ranges, Range& range) {
  const auto first = !ranges.empty() && ranges.back().begin <= range.begin
                         ? ranges.end() - (ranges.back().end < range.begin ? 0 : 1)
                         : std::ranges::lower_bound(ranges, range.begin, {}, &Range::end);
  auto last = first;
  for (; last != ranges.end() && last->begin <= range.end; ++last) {
    range = {std::min(range.begin, last->begin), std::max(range.end, last->end)};
    size_ -= last->end - last->begin;
  }
  size_ += range.end - range.begin;
  if (first == last) {
    ranges.insert(first, range);
  } else {
    *first = range;
    ranges.erase(first + 1, last);
  }
}

RangeSet::Range RangeSet::insert(Range range) {
  std::size_t place = block_reaching(range.begin);
  // A range that reaches into the next block moves on to it, with all that it has swallowed.
  while (place < earlier_.size() && block(place + 1).front().begin <= range.end) {
    merge_into(earlier_[place], range);
    earlier_[place].pop_back();
    size_ -= range.end - range.begin;
    if (earlier_[place].empty()) {
      earlier_.erase(earlier_.begin() + static_cast<std::ptrdiff_t>(place));
    } else {
      ++place;
    }
  }
  Block& ranges = place < earlier_.size() ? earlier_[place] : last_;
  merge_into(ranges, range);
  if (ranges.size() > kLongestBlock) {
    const auto middle = ranges.begin() + kLongestBlock / 2;
    Block lower_half(ranges.begin(), middle);
    ranges.erase(ranges.begin(), middle);
    earlier_.insert(earlier_.begin() + static_cast<std::ptrdiff_t>(place), std::move(lower_half));
  }
  return range;
}

void RangeSet::erase_below(std::uint64_t limit) {
  if (empty() || limit <= block(0).front().begin) {
    return;
  }
  size_ -= count_in({0, limit});
  earlier_.erase(earlier_.begin(),
                 earlier_.begin() + static_cast<std::ptrdiff_t>(block_reaching(limit + 1)));
  Block& lowest = earlier_.empty() ? last_ : earlier_.front();
  lowest.erase(lowest.begin(), std::ranges::upper_bound(lowest, limit, {}, &Range::end));
  if (!lowest.empty()) {
    lowest.front().begin = std::max(lowest.front().begin, limit);
  }
}

std::uint64_t RangeSet::count_in(Range range) const {
  std::uint64_t count = 0;
  for (std::size_t place = block_reaching(range.begin);
       range.begin < range.end && place <= earlier_.size(); ++place) {
    const Block& ranges = block(place);
    for (auto next = std::ranges::upper_bound(ranges, range.begin, {}, &Range::end);
         next != ranges.end(); ++next) {
      if (next->begin >= range.end) {
        return count;
      }
      count += std::min(next->end, range.end) - std::max(next->begin, range.begin);
    }
  }
  return count;
}

RangeSet::Range RangeSet::gap_from(std::uint64_t from, std::uint64_t limit) const {
  const Range* next = first_ending_after(from);
  if (next != nullptr && next->begin <= from) {
    from = next->end;
    next = first_ending_after(from);
  }
  return {from, next == nullptr ? std::max(from, limit) : next->begin};
}

RangeSet::Range RangeSet::range_at(std::uint64_t number) const {
  const Range* const found = first_ending_after(number);
  return found != nullptr && found->begin <= number ? *found : Range{};
}

RangeSet::Range RangeSet::from_top(std::size_t ranges_above) const {
  for (std::size_t place = earlier_.size() + 1; place-- > 0;) {
    const Block& ranges = block(place);
    if (ranges_above < ranges.size()) {
      return ranges[ranges.size() - 1 - ranges_above];
    }
    ranges_above -= ranges.size();
  }
  return {};
}

}  // namespace fedsim
