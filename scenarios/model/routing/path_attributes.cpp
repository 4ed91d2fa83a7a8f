#include "scenarios/model/routing/path_attributes.hpp"

#include <fmt/format.h>

#include <string_view>

namespace fedsim {
namespace {

void append_word(std::string& text, std::string_view word) {
  text += text.empty() ? "" : " ";
  text += word;
}

std::string format_segment(const AsSegment& segment) {
  switch (segment.kind) {
    case AsSegment::Kind::kSet:
      return fmt::format("{{{}}}", fmt::join(segment.numbers, ","));
    case AsSegment::Kind::kConfedSequence:
      return fmt::format("({})", fmt::join(segment.numbers, " "));
    case AsSegment::Kind::kConfedSet:
      return fmt::format("[{}]", fmt::join(segment.numbers, ","));
    default:
      return fmt::format("{}", fmt::join(segment.numbers, " "));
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
      return fmt::format("{}:{}", community >> 16, community & 0xffff);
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
