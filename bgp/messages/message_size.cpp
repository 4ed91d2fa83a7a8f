#include "bgp/messages/message_size.hpp"

#include <algorithm>

#include "bgp/policy/as_paths.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kBgpHeaderBytes = 19;
constexpr std::size_t kLargestByteCount = 255;

std::size_t attribute_size(std::size_t value_bytes) {
  return (value_bytes > kLargestByteCount ? 4 : 3) + value_bytes;
}

std::size_t size_unless_empty(std::size_t value_bytes) {
  return value_bytes == 0 ? 0 : attribute_size(value_bytes);
}

std::size_t segment_size(const AsSegment& segment, std::size_t number_bytes) {
  const std::size_t pieces = (segment.numbers.size() + kLargestByteCount - 1) / kLargestByteCount;
  return 2 * pieces + number_bytes * segment.numbers.size();
}

std::size_t as_path_size(const AsPath& path, bool has_long_as) {
  std::size_t bytes = 0;
  std::size_t long_bytes = 0;
  bool needs_long_path = false;
  for (const AsSegment& segment : path) {
    bytes += segment_size(segment, has_long_as ? 4 : 2);
    if (!has_long_as && !is_confed(segment)) {
      long_bytes += segment_size(segment, 4);
      needs_long_path |= std::ranges::any_of(
          segment.numbers, [](AsNumber number) { return number > kLargestShortAs; });
    }
  }
  return attribute_size(bytes) + (needs_long_path ? attribute_size(long_bytes) : 0);
}

std::size_t aggregator_size(AsNumber number, bool has_long_as) {
  if (number == 0) {
    return 0;
  }
  return has_long_as ? attribute_size(8)
                     : attribute_size(6) + (number > kLargestShortAs ? attribute_size(8) : 0);
}

std::size_t prefixes_size(const std::vector<Prefix>& prefixes) {
  std::size_t bytes = 0;
  for (const Prefix prefix : prefixes) {
    bytes += size_in_update(prefix);
  }
  return bytes;
}

}  // namespace

std::size_t size_in_update(const PathAttributes& attributes, bool has_long_as) {
  const std::size_t origin_and_next_hop = attribute_size(1) + attribute_size(4);
  return origin_and_next_hop + as_path_size(attributes.as_path, has_long_as) +
         (attributes.med ? attribute_size(4) : 0) +
         (attributes.local_preference ? attribute_size(4) : 0) +
         (attributes.is_atomic_aggregate ? attribute_size(0) : 0) +
         aggregator_size(attributes.aggregator_as, has_long_as) +
         (attributes.originator != Address{} ? attribute_size(4) : 0) +
         size_unless_empty(4 * attributes.cluster_list.size()) +
         size_unless_empty(4 * attributes.communities.size()) +
         size_unless_empty(12 * attributes.large_communities.size());
}

std::size_t message_size(const BgpMessage& message, bool has_long_as) {
  if (const auto* update = std::get_if<UpdateMessage>(&message)) {
    return kEmptyUpdateBytes + prefixes_size(update->withdrawn) + prefixes_size(update->announced) +
           (update->attributes ? size_in_update(*update->attributes, has_long_as) : 0);
  }
  if (const auto* open = std::get_if<OpenMessage>(&message)) {
    // Each capability is a parameter of its own. With no others, IPv4 unicast goes without saying.
    const std::size_t others = (open->offers_long_as ? 8 : 0) + (open->offers_refresh ? 4 : 0);
    return kBgpHeaderBytes + 10 + others + (others > 0 && open->offers_ipv4_unicast ? 8 : 0);
  }
  if (std::holds_alternative<NotificationMessage>(message)) {
    return kBgpHeaderBytes + 2;
  }
  return kBgpHeaderBytes + (std::holds_alternative<RefreshMessage>(message) ? 4 : 0);
}

}  // namespace fedsim
