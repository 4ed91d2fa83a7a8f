#include "scenarios/model/routing/path_attributes.hpp"

#include <fmt/format.h>

#include <string_view>

namespace fedsim {
namespace {

void append_word(std::string& text, std::string_view word) {
  text += text.empty() ? "" : " ";
  text += word;
}

/// Results have a path in each of millions of rows, so this spares the parsing of formats.
std::string join_as_numbers(const AsSegment& segment, char separator) {
  std::string text;
  for (const AsNumber number : segment.numbers) {
    const fmt::format_int digits(number);
    text.append(text.empty() ? 0 : 1, separator).append(digits.data(), digits.size());
  }
  return text;
}

std::string format_segment(const AsSegment& segment) {
  switch (segment.kind) {
    case AsSegment::Kind::kSet:
      return '{' + join_as_numbers(segment, ',') + '}';
    case AsSegment::Kind::kConfedSequence:
      return '(' + join_as_numbers(segment, ' ') + ')';
    case AsSegment::Kind::kConfedSet:
      return '[' + join_as_numbers(segment, ',') + ']';
    default:
      return join_as_numbers(segment, ' ');
  }
}

std::string format_community(Community community) {
  switch (community) {
    case kGracefulShutdown:
      return "graceful-shutdown";
    case kBlackhole:
      return "blackhole";
    case kNoExport:
      return "no-export";
    case kNoAdvertise:
      return "no-advertise";
    case kLocalAs:
      return "local-AS";
    default:
      return std::to_string(community >> 16) + ':' + std::to_string(community & 0xffff);
  }
}

}  // namespace

std::string format_as_path(const AsPath& path) {
  std::string text;
  for (const AsSegment& segment : path) {
    append_word(text, format_segment(segment));
  }
  return text;
}

std::string format_communities(const std::vector<Community>& communities) {
  std::string text;
  for (const Community community : communities) {
    append_word(text, format_community(community));
  }
  return text;
}

std::string format_communities(const std::vector<LargeCommunity>& communities) {
  std::string text;
  for (const LargeCommunity& community : communities) {
    append_word(text, fmt::format("{}", fmt::join(community, ":")));
  }
  return text;
}

}  // namespace fedsim
