#include "scenarios/load/read/distributions.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <sstream>

#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

/// What the three-column files of ns-2 and pFabric count in.
constexpr std::uint32_t kAssumedPacketBytes = 1460;
constexpr std::uint32_t kUnitNotStated = 0;

double parse_point_size(std::string_view text) {
  const bool has_unit = text.find_first_of("bB") != std::string_view::npos;
  return has_unit ? static_cast<double>(parse_size(text)) : parse_number(text);
}

/// Collects the points of a cumulative distribution, and checks them.
class DistributionBuilder {
 public:
  explicit DistributionBuilder(Place start) : last_place_(start) {}

  void add(const YamlNode& size, const YamlNode& probability, double unit) {
    const SizeDistribution::Point point{size.parse(parse_point_size) * unit,
                                        probability.parse(parse_ratio)};
    last_place_ = probability.place;
    if (point.bytes < 0 || point.bytes > static_cast<double>(kMaxTransferBytes)) {
      size.fail(fmt::format("the size '{}' is out of range", printable(size.text)));
    }
    if (!points_.empty()) {
      require_no_fall("size", points_.back().bytes / unit, point.bytes / unit);
      require_no_fall("cumulative probability", points_.back().probability, point.probability);
    }
    points_.push_back(point);
  }

  SizeDistribution finish() {
    if (points_.empty()) {
      last_place_.fail("the distribution has no points");
    }
    const double total = points_.back().probability;
    if (total != 1 && total != 100) {
      last_place_.fail(fmt::format("the distribution ends at {}, but must end at 1 or 100", total));
    }
    for (SizeDistribution::Point& point : points_) {
      point.probability /= total;
    }
    return {std::move(points_)};
  }

 private:
  void require_no_fall(std::string_view column, double before, double now) const {
    if (now < before) {
      last_place_.fail(fmt::format("the distribution is not monotone: the {} falls from {} to {}",
                                   column, before, now));
    }
  }

  std::vector<SizeDistribution::Point> points_;
  Place last_place_;
};

/// Blanks, semicolons and tabs separate columns. So do commas, unless one of those does, as in
/// `10;0,5`: there the comma stays, and the number is refused.
std::vector<YamlNode> distribution_columns(std::string line, Place place) {
  line.erase(std::min(line.find('#'), line.size()));
  std::erase(line, '"');
  std::ranges::replace(line, ';', ' ');
  const auto split = [&line, place] {
    std::vector<YamlNode> columns;
    std::istringstream words(line);
    for (std::string word; words >> word;) {
      word.erase(word.find_last_not_of(',') + 1);
      if (!word.empty()) {
        columns.push_back({.kind = YamlNode::Kind::kScalar, .place = place, .text = word});
      }
    }
    return columns;
  };
  if (split().size() == 1) {
    std::ranges::replace(line, ',', ' ');
  }
  return split();
}

bool is_distribution_header(const std::vector<YamlNode>& columns) {
  return std::ranges::none_of(columns, [](const YamlNode& column) {
    return column.text.find_first_of("0123456789.+-") == 0;
  });
}

SizeDistribution parse_distribution(const NamedFile& file, std::uint32_t unit,
                                    std::vector<std::string>& assumptions) {
  Place place{&file.path, 0};
  DistributionBuilder builder(place);
  std::size_t width = 0;
  std::istringstream lines(file.text);
  for (std::string line; std::getline(lines, line);) {
    ++place.line;
    const std::vector<YamlNode> columns = distribution_columns(line, place);
    if (columns.empty() || (width == 0 && is_distribution_header(columns))) {
      continue;
    }
    if (width == 0) {
      width = std::clamp<std::size_t>(columns.size(), 2, 3);
    }
    if (columns.size() != width) {
      place.fail(
          fmt::format("expected {} columns, from size to cumulative probability, but found {}",
                      width, columns.size()));
    }
    if (width == 3 && unit == kUnitNotStated) {
      unit = kAssumedPacketBytes;
      assumptions.push_back(
          fmt::format("{} has three columns, so its sizes are taken as packets of {} bytes; `unit` "
                      "sets another.",
                      file.path, unit));
    }
    builder.add(columns.front(), columns.back(), std::max(unit, 1U));
  }
  return builder.finish();
}

SizeDistribution read_inline_distribution(const YamlNode& list) {
  DistributionBuilder builder(list.place);
  list.for_each_entry([&builder](const YamlNode& entry) {
    const std::vector<YamlNode> point = entry.tuple(2, 2, "[size, cumulative probability]");
    builder.add(point[0], point[1], 1);
  });
  return builder.finish();
}

constexpr auto kDistributionFileKeys = std::to_array<Key<std::uint32_t>>({
    {"file", "A file with a point on each line.", kinds::kName.required()},
    {"unit", "The bytes that each of its sizes counts.", kinds::kSize.at_least(1),
     [](auto& unit, auto& value) { read_size(unit, value, 1); }},
});

}  // namespace

constexpr ValueKind kDistributionKind = map_of<kDistributionFileKeys>(
    "distribution",
    R"("type": ["string", "number", "array", "object"], "minItems": 1, )"
    R"("items": {"type": "array", "minItems": 2, "maxItems": 2, "items": [@, @]})",
    {&kinds::kAmount, &kinds::kRatio});

bool Distributions::ByPoints::operator()(const SizeDistribution& a,
                                         const SizeDistribution& b) const {
  const auto as_pair = [](SizeDistribution::Point p) { return std::pair(p.bytes, p.probability); };
  return std::ranges::lexicographical_compare(a.points, b.points, {}, as_pair, as_pair);
}

void Distributions::define(const YamlNode& map) {
  std::map<std::string, const SizeDistribution*> named;
  for (const YamlNode& member : map.members()) {
    if (!named.emplace(member.key, &read(member)).second) {
      refuse_duplicate_key(member);
    }
  }
  named_ = std::move(named);
}

const SizeDistribution& Distributions::read(const YamlNode& value) {
  if (value.is_list()) {
    return *distinct_.insert(read_inline_distribution(value)).first;
  }
  std::uint32_t unit = kUnitNotStated;
  if (value.is_map()) {
    read_keys(value, kDistributionFileKeys, unit);
    return read_file(value.member("file"), unit);
  }
  const auto named = named_.find(value.scalar());
  return named != named_.end() ? *named->second : read_file(value, unit);
}

const SizeDistribution& Distributions::read_file(const YamlNode& name, std::uint32_t unit) {
  const SizeDistribution*& known = files_[{reading_.path_named(name), unit}];
  if (known == nullptr) {
    known =
        &*distinct_.insert(parse_distribution(reading_.read_file(name), unit, reading_.assumptions))
              .first;
  }
  return *known;
}

DistributionNames write_distributions(const Scenario& scenario, const YamlMember& member) {
  DistributionNames names;
  std::map<std::string, std::string> names_by_points;
  std::string text;
  for (const FlowSpec& flow : scenario.flows) {
    const FlowProfile& profile = *flow.traffic.profile;
    if (profile.sizes.points.empty() || names.contains(&profile)) {
      continue;
    }
    std::string points;
    for (const auto& [bytes, probability] : profile.sizes.points) {
      points += fmt::format("\n    - [{}, {}]", bytes, probability);
    }
    const auto [named, is_new] =
        names_by_points.try_emplace(points, fmt::format("sizes{}", names_by_points.size() + 1));
    if (is_new) {
      text += fmt::format("\n  {}:{}", named->second, points);
    }
    names[&profile] = named->second;
  }
  if (!text.empty()) {
    member.below() << text;
  }
  return names;
}

}  // namespace fedsim
