#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>

#include "scenarios/load/keys/keys.hpp"
#include "scenarios/load/read/reading.hpp"
#include "scenarios/model/size_distribution.hpp"

namespace fedsim {

extern const ValueKind kDistributionKind;

/// Reads size distributions, and keeps one copy of each.
class Distributions {
 public:
  explicit Distributions(Reading& reading) : reading_(reading) {}

  /// Reads the top-level `distributions`, which gives them names.
  void define(const YamlNode& map);
  /// Reads a name, a file, {file, unit}, or a list of points. Equal ones have the same address.
  [[nodiscard]] const SizeDistribution& read(const YamlNode& value);

 private:
  struct ByPoints {
    bool operator()(const SizeDistribution& a, const SizeDistribution& b) const;
  };

  const SizeDistribution& read_file(const YamlNode& name, std::uint32_t unit);

  Reading& reading_;
  std::set<SizeDistribution, ByPoints> distinct_;
  std::map<std::string, const SizeDistribution*> named_;
  std::map<std::pair<std::filesystem::path, std::uint32_t>, const SizeDistribution*> files_;
};

/// What a resolved scenario calls the distribution of each profile that has one.
using DistributionNames = std::map<const FlowProfile*, std::string>;

[[nodiscard]] DistributionNames write_distributions(const Scenario& scenario,
                                                    const YamlMember& member);

}  // namespace fedsim
