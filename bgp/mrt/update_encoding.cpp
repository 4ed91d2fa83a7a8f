#include "bgp/mrt/update_encoding.hpp"

#include <algorithm>

namespace fedsim {
namespace {

struct AttributeHead {
  static constexpr std::uint8_t kOptional = 0x80;
  static constexpr std::uint8_t kTransitive = 0x40;
  static constexpr std::uint8_t kLongLength = 0x10;

  std::uint8_t flags = 0;
  std::uint8_t type = 0;
};

constexpr std::uint8_t kOptionalTransitive = AttributeHead::kOptional | AttributeHead::kTransitive;
constexpr AttributeHead kOriginHead{AttributeHead::kTransitive, 1};
constexpr AttributeHead kAsPathHead{AttributeHead::kTransitive, 2};
constexpr AttributeHead kNextHopHead{AttributeHead::kTransitive, 3};
constexpr AttributeHead kMedHead{AttributeHead::kOptional, 4};
constexpr AttributeHead kLocalPreferenceHead{AttributeHead::kTransitive, 5};
constexpr AttributeHead kAtomicAggregateHead{AttributeHead::kTransitive, 6};
constexpr AttributeHead kAggregatorHead{kOptionalTransitive, 7};
constexpr AttributeHead kCommunitiesHead{kOptionalTransitive, 8};
constexpr AttributeHead kOriginatorHead{AttributeHead::kOptional, 9};
constexpr AttributeHead kClusterListHead{AttributeHead::kOptional, 10};
constexpr AttributeHead kLargeCommunitiesHead{kOptionalTransitive, 32};

constexpr std::size_t kOneByteCountLimit = 255;

NetworkBytes encode_attribute(AttributeHead head, const auto&... fields) {
  NetworkBytes value;
  value.add(fields...);
  if (value.size() <= kOneByteCountLimit) {
    return NetworkBytes().add(head.flags, head.type, static_cast<std::uint8_t>(value.size()),
                              value);
  }
  return NetworkBytes().add(static_cast<std::uint8_t>(head.flags | AttributeHead::kLongLength),
                            head.type, two_byte_count(value.size(), "bytes in an attribute"),
                            value);
}

NetworkBytes encode_each(const auto& items) {
  NetworkBytes bytes;
  for (const auto& item : items) {
    bytes.add(item);
  }
  return bytes;
}

NetworkBytes encode_as_path(const AsPath& path) {
  NetworkBytes bytes;
  for (const auto& [kind, numbers] : path) {
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      if (i % kOneByteCountLimit == 0) {
        bytes.add(static_cast<std::uint8_t>(kind),
                  static_cast<std::uint8_t>(std::min(numbers.size() - i, kOneByteCountLimit)));
      }
      bytes.add(numbers[i]);
    }
  }
  return bytes;
}

}  // namespace

NetworkBytes encode_path_attributes(const PathAttributes& route) {
  NetworkBytes all;
  const auto add_if = [&](bool is_present, AttributeHead head, const auto&... fields) {
    if (is_present) {
      all.add(encode_attribute(head, fields...));
    }
  };
  NetworkBytes large_communities;
  for (const LargeCommunity& community : route.large_communities) {
    large_communities.add(encode_each(community));
  }
  all.add(encode_attribute(kOriginHead, static_cast<std::uint8_t>(route.origin)),
          encode_attribute(kAsPathHead, encode_as_path(route.as_path)),
          encode_attribute(kNextHopHead, route.next_hop));
  add_if(route.med.has_value(), kMedHead, route.med.value_or(0));
  add_if(route.local_preference.has_value(), kLocalPreferenceHead,
         route.local_preference.value_or(0));
  add_if(route.is_atomic_aggregate, kAtomicAggregateHead);
  add_if(route.aggregator_as != 0, kAggregatorHead, route.aggregator_as, route.aggregator);
  add_if(!route.communities.empty(), kCommunitiesHead, encode_each(route.communities));
  add_if(route.originator != Address{}, kOriginatorHead, route.originator);
  add_if(!route.cluster_list.empty(), kClusterListHead, encode_each(route.cluster_list));
  add_if(!route.large_communities.empty(), kLargeCommunitiesHead, large_communities);
  return NetworkBytes().add(two_byte_count(all.size(), "bytes of attributes"), all);
}

NetworkBytes encode_update_message(const UpdateMessage& update) {
  constexpr std::uint64_t kHalfMarker = ~std::uint64_t{0};
  constexpr std::size_t kMessageHeaderBytes = 19;
  constexpr std::uint8_t kUpdateType = 2;

  const NetworkBytes withdrawn = encode_each(update.withdrawn);
  NetworkBytes body;
  body.add(two_byte_count(withdrawn.size(), "bytes of withdrawals"), withdrawn);
  if (update.announced.empty()) {
    body.add(std::uint16_t{0});
  } else {
    body.add(encode_path_attributes(*update.attributes), encode_each(update.announced));
  }
  return NetworkBytes().add(kHalfMarker, kHalfMarker,
                            two_byte_count(kMessageHeaderBytes + body.size(), "bytes of an update"),
                            kUpdateType, body);
}

}  // namespace fedsim
