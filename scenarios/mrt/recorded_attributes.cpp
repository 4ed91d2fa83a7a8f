#include "scenarios/mrt/recorded_attributes.hpp"

#include <algorithm>
#include <bitset>
#include <optional>
#include <utility>

namespace fedsim {
namespace {

enum class RecordedAttributeType : std::uint8_t {
  kOrigin = 1,
  kAsPath = 2,
  kNextHop = 3,
  kMed = 4,
  kLocalPreference = 5,
  kAtomicAggregate = 6,
  kAggregator = 7,
  kCommunities = 8,
  kOriginator = 9,
  kClusterList = 10,
  kReach = 14,
  kUnreach = 15,
  kAs4Path = 17,
  kAs4Aggregator = 18,
  kLargeCommunities = 32,
};

/// Sequences that were only split for their length become one.
void append_recorded_segment(AsPath& path, AsSegment segment) {
  if (!path.empty() && path.back().kind == segment.kind &&
      segment.kind == AsSegment::Kind::kSequence) {
    path.back().numbers.insert(path.back().numbers.end(), segment.numbers.begin(),
                               segment.numbers.end());
  } else if (!segment.numbers.empty()) {
    path.push_back(std::move(segment));
  }
}

AsPath read_recorded_as_path(FieldReader& fields, std::size_t as_size) {
  AsPath path;
  while (!fields.empty()) {
    const std::uint32_t kind = fields.number(1);
    if (kind < index(AsSegment::Kind::kSet) || kind > index(AsSegment::Kind::kConfedSet)) {
      throw InputError("an AS path has a segment of the unknown type " + std::to_string(kind));
    }
    AsSegment segment{id_at<AsSegment::Kind>(kind), std::vector<AsNumber>(fields.number(1))};
    std::ranges::generate(segment.numbers, [&] { return fields.number(as_size); });
    append_recorded_segment(path, std::move(segment));
  }
  return path;
}

std::size_t hops_in_segment(const AsSegment& segment) {
  if (segment.kind == AsSegment::Kind::kSequence) {
    return segment.numbers.size();
  }
  return segment.kind == AsSegment::Kind::kSet ? 1 : 0;
}

/// Routers with 2-byte numbers prepend to AS_PATH alone, so AS4_PATH replaces only its end.
AsPath with_long_as_numbers(const AsPath& path, const AsPath& long_path) {
  std::ptrdiff_t leading = 0;
  for (const AsSegment& segment : path) {
    leading += hops_in_segment(segment);
  }
  for (const AsSegment& segment : long_path) {
    leading -= hops_in_segment(segment);
  }
  if (leading < 0) {
    return path;
  }
  AsPath merged;
  for (AsSegment segment : path) {
    if (leading == 0 && hops_in_segment(segment) > 0) {
      break;
    }
    if (segment.kind == AsSegment::Kind::kSequence && std::ssize(segment.numbers) > leading) {
      segment.numbers.resize(leading);
      merged.push_back(std::move(segment));
      break;
    }
    leading -= hops_in_segment(segment);
    merged.push_back(std::move(segment));
  }
  for (const AsSegment& segment : long_path) {
    if (hops_in_segment(segment) > 0) {
      append_recorded_segment(merged, segment);
    }
  }
  return merged;
}

template <class Value>
std::vector<Value> read_recorded_set(FieldReader& fields, const auto& read_one) {
  std::vector<Value> values;
  while (!fields.empty()) {
    values.push_back(read_one());
  }
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

class RecordedAttributeParser {
 public:
  explicit RecordedAttributeParser(std::size_t as_size) : as_size_(as_size) {
    result_.path.origin = Origin::kIncomplete;  // Dumps leave it out of a router's own routes.
    result_.fingerprint = std::to_string(as_size);
  }

  RecordedAttributes parse(FieldReader fields) {
    constexpr std::uint32_t kExtendedLength = 0x10;
    std::bitset<256> seen;
    while (!fields.empty()) {
      const std::string_view start = fields.rest();
      const std::size_t length_size = (fields.number(1) & kExtendedLength) != 0 ? 2 : 1;
      const auto type = id_at<RecordedAttributeType>(fields.number(1));
      FieldReader value = fields.counted(length_size, "a path attribute");
      if (seen.test(index(type))) {
        continue;  // The first one counts (RFC 7606).
      }
      seen.set(index(type));
      if (type == RecordedAttributeType::kReach) {
        read_reach(value);
      } else if (type == RecordedAttributeType::kUnreach) {
        read_unreach(value);
      } else if (read_known(type, value)) {
        value.expect_end();
        result_.fingerprint += start.substr(0, start.size() - fields.rest().size());
      }
    }
    if (as_size_ == 2) {
      restore_long_numbers();
    }
    return std::move(result_);
  }

 private:
  bool read_known(RecordedAttributeType type, FieldReader& value) {
    PathAttributes& path = result_.path;
    switch (type) {
      case RecordedAttributeType::kOrigin:
        path.origin = id_at<Origin>(value.number(1));
        if (path.origin > Origin::kIncomplete) {
          throw InputError("a route has the unknown origin " + std::to_string(index(path.origin)));
        }
        return true;
      case RecordedAttributeType::kAsPath:
        path.as_path = read_recorded_as_path(value, as_size_);
        return true;
      case RecordedAttributeType::kNextHop:
        path.next_hop = value.address();
        return true;
      case RecordedAttributeType::kMed:
        path.med = value.number(4);
        return true;
      case RecordedAttributeType::kLocalPreference:
        path.local_preference = value.number(4);
        return true;
      case RecordedAttributeType::kAtomicAggregate:
        path.is_atomic_aggregate = true;
        return true;
      case RecordedAttributeType::kAggregator:
        // Some dumps have the other size of AS number here than in the path.
        path.aggregator_as = value.number(value.rest().size() == 8 ? 4 : 2);
        path.aggregator = value.address();
        return true;
      case RecordedAttributeType::kCommunities:
        path.communities = read_recorded_set<Community>(value, [&] { return value.number(4); });
        return true;
      case RecordedAttributeType::kOriginator:
        path.originator = value.address();
        return true;
      case RecordedAttributeType::kClusterList:
        while (!value.empty()) {
          path.cluster_list.push_back(value.address());
        }
        return true;
      case RecordedAttributeType::kAs4Path:
        long_path_ = read_recorded_as_path(value, 4);
        return true;
      case RecordedAttributeType::kAs4Aggregator:
        long_aggregator_ = {value.number(4), value.address()};
        return true;
      case RecordedAttributeType::kLargeCommunities:
        path.large_communities = read_recorded_set<LargeCommunity>(value, [&] {
          return LargeCommunity{value.number(4), value.number(4), value.number(4)};
        });
        return true;
      default:
        return false;
    }
  }

  void read_reach(FieldReader value) {
    // In a table dump it may hold the next hop alone. An address family starts with a zero byte.
    const bool is_short = !value.empty() && FieldReader(value).number(1) + 1 == value.rest().size();
    if (!is_short && !read_is_ipv4_unicast(value)) {
      result_.has_other_family = true;
      return;
    }
    if (FieldReader next_hop = value.counted(1, "a next hop"); next_hop.rest().size() == 4) {
      result_.reached_by = next_hop.address();
    }
    if (!is_short) {
      value.bytes(1);  // Reserved.
      result_.reached = value.rest();
    }
  }

  void read_unreach(FieldReader value) {
    if (read_is_ipv4_unicast(value)) {
      result_.unreached = value.rest();
    } else {
      result_.has_other_family = true;
    }
  }

  void restore_long_numbers() {
    constexpr AsNumber kStandIn = 23456;
    PathAttributes& path = result_.path;
    if (long_aggregator_ && path.aggregator_as != 0) {
      if (path.aggregator_as != kStandIn) {
        return;  // A router with 2-byte numbers has aggregated since.
      }
      path.aggregator_as = long_aggregator_->first;
      path.aggregator = long_aggregator_->second;
    }
    if (!long_path_.empty()) {
      path.as_path = with_long_as_numbers(path.as_path, long_path_);
    }
  }

  std::size_t as_size_;
  RecordedAttributes result_;
  AsPath long_path_;
  std::optional<std::pair<AsNumber, Address>> long_aggregator_;
};

}  // namespace

bool read_is_ipv4_unicast(FieldReader& fields) {
  return fields.number(3) == 0x000101;
}

RecordedAttributes read_recorded_attributes(FieldReader fields, std::size_t as_size) {
  return RecordedAttributeParser(as_size).parse(fields);
}

}  // namespace fedsim
