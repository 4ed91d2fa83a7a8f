#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "scenarios/model/routing/path_attributes.hpp"

namespace fedsim {

[[nodiscard]] inline bool is_confed(const AsSegment& segment) {
  return segment.kind == AsSegment::Kind::kConfedSequence ||
         segment.kind == AsSegment::Kind::kConfedSet;
}

/// A set counts as one AS, outside the confederation and inside.
struct AsPathLength {
  std::size_t outside = 0;
  std::size_t inside = 0;
};

[[nodiscard]] AsPathLength measure_as_path(const AsPath& path);
[[nodiscard]] std::size_t count_as(const AsPath& path, AsNumber number);
/// The same outside confederation segments, where a member may have the confederation's number.
[[nodiscard]] std::size_t count_outer_as(const AsPath& path, AsNumber number);
/// The first AS outside the confederation; 0 if there is none, or a set comes first.
[[nodiscard]] AsNumber neighboring_as(const AsPath& path);
/// The member AS that the path starts with, or 0.
[[nodiscard]] AsNumber neighboring_member_as(const AsPath& path);
[[nodiscard]] bool is_private_as(AsNumber number);

void prepend_as(AsPath& path, std::span<const AsNumber> numbers,
                AsSegment::Kind kind = AsSegment::Kind::kSequence);
void prepend_as(AsPath& path, AsNumber number, AsSegment::Kind kind = AsSegment::Kind::kSequence);
void remove_confed_segments(AsPath& path);
/// Drops empty segments, and joins the sequences that then meet.
void tidy_as_path(AsPath& path);

void remove_as_if(AsPath& path, const auto& is_unwanted) {
  for (AsSegment& segment : path) {
    std::erase_if(segment.numbers, is_unwanted);
  }
  tidy_as_path(path);
}

void replace_as_if(AsPath& path, const auto& is_unwanted, AsNumber replacement) {
  for (AsSegment& segment : path) {
    for (AsNumber& number : segment.numbers) {
      number = is_unwanted(number) ? replacement : number;
    }
  }
  tidy_as_path(path);
}

}  // namespace fedsim
