#include "bgp/policy/as_paths.hpp"

#include <algorithm>
#include <utility>

#include "bgp/policy/sorted_values.hpp"

namespace fedsim {
namespace {

bool is_as_set(const AsSegment& segment) {
  return segment.kind == AsSegment::Kind::kSet || segment.kind == AsSegment::Kind::kConfedSet;
}

AsNumber first_as_if(const AsSegment& segment, AsSegment::Kind kind) {
  return segment.kind == kind && !segment.numbers.empty() ? segment.numbers.front() : 0;
}

}  // namespace

AsPathLength measure_as_path(const AsPath& path) {
  AsPathLength length;
  for (const AsSegment& segment : path) {
    (is_confed(segment) ? length.inside : length.outside) +=
        is_as_set(segment) ? 1 : segment.numbers.size();
  }
  return length;
}

std::size_t count_as(const AsPath& path, AsNumber number) {
  std::size_t count = 0;
  for (const AsSegment& segment : path) {
    count += std::ranges::count(segment.numbers, number);
  }
  return count;
}

std::size_t count_outer_as(const AsPath& path, AsNumber number) {
  std::size_t count = 0;
  for (const AsSegment& segment : path) {
    count += is_confed(segment) ? 0 : std::ranges::count(segment.numbers, number);
  }
  return count;
}

AsNumber neighboring_as(const AsPath& path) {
  const auto first = std::ranges::find_if_not(path, is_confed);
  return first == path.end() ? 0 : first_as_if(*first, AsSegment::Kind::kSequence);
}

AsNumber neighboring_member_as(const AsPath& path) {
  return path.empty() ? 0 : first_as_if(path.front(), AsSegment::Kind::kConfedSequence);
}

bool is_private_as(AsNumber number) {
  return (number >= 64512 && number <= 65535) || (number >= 4'200'000'000 && number != ~0U);
}

void prepend_as(AsPath& path, std::span<const AsNumber> numbers, AsSegment::Kind kind) {
  if (numbers.empty()) {
    return;
  }
  if (path.empty() || path.front().kind != kind) {
    path.insert(path.begin(), AsSegment{kind, {}});
  }
  std::vector<AsNumber>& first = path.front().numbers;
  first.insert(first.begin(), numbers.begin(), numbers.end());
}

void prepend_as(AsPath& path, AsNumber number, AsSegment::Kind kind) {
  prepend_as(path, std::span(&number, 1), kind);
}

void remove_confed_segments(AsPath& path) {
  if (std::erase_if(path, is_confed) > 0) {
    tidy_as_path(path);
  }
}

void tidy_as_path(AsPath& path) {
  AsPath tidy;
  for (AsSegment& segment : path) {
    if (is_as_set(segment)) {
      sort_without_repeats(segment.numbers);
    }
    if (!tidy.empty() && tidy.back().kind == segment.kind && !is_as_set(segment)) {
      std::vector<AsNumber>& last = tidy.back().numbers;
      last.insert(last.end(), segment.numbers.begin(), segment.numbers.end());
    } else if (!segment.numbers.empty()) {
      tidy.push_back(std::move(segment));
    }
  }
  path = std::move(tidy);
}

}  // namespace fedsim
