#include "coordinator/studies/sweep/study/survey.hpp"

#include <algorithm>
#include <fstream>
#include <map>
#include <sstream>

#include "common/random/random_stream.hpp"
#include "coordinator/results/compare/noise_floor.hpp"
#include "coordinator/runtime/addons/foreign_programs.hpp"
#include "coordinator/store/record_file.hpp"
#include "coordinator/studies/sweep/study/variants.hpp"
#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {
namespace {

std::uint64_t checksum_of_file(const std::filesystem::path& file) {
  std::ostringstream bytes;
  bytes << std::ifstream(file, std::ios::binary).rdbuf();
  RecordMark mark;
  mark.add(bytes.str());
  return mark.checksum;
}

}  // namespace

StudySurvey survey_study(const Study& study) {
  std::optional<StudySurvey> survey;
  const auto mode = study.options.find("mode");
  std::map<std::string, std::uint64_t> program_checksums;  // Variants mostly share their programs.
  check_values(study, [&](const SweepPoint& point, const Variant& variant) {
    if (!survey) {
      survey = {point, variant.input};
    }
    const Scenario& scenario = variant.input.scenario;
    const bool has_tcp =
        std::ranges::any_of(scenario.flows, &Traffic::uses_tcp, &FlowSpec::traffic);
    survey->scope.has_tcp |= has_tcp;
    survey->scope.has_bgp |= scenario.routing && scenario.routing->has_bgp();
    survey->lacks_jitter |= needs_noise_floor_jitter(scenario);
    survey->checksum = scramble(survey->checksum + variant.checksum());
    survey->scope.has_radios |= scenario.radio != nullptr;
    if (mode == study.options.end() || mode->second != "sequential") {
      for (const ForeignDomainSpec& domain : scenario.foreign_domains) {
        if (!program_checksums.contains(domain.program)) {
          program_checksums.emplace(domain.program, checksum_of_file(find_program(domain)));
        }
        survey->checksum = scramble(survey->checksum + program_checksums.at(domain.program));
        if (const auto script = script_of(domain); script && !survey->scripts.contains(*script)) {
          survey->scripts.emplace(*script, checksum_of_file(*script));
        }
      }
    }
  });
  survey->scope.may_be_federated =
      mode == study.options.end() || mode->second == "federated" || mode->second == "auto";
  survey->scope.compares_costs = std::ranges::any_of(
      study.axes, [](const SweepAxis& axis) { return find_trial_option(axis.key) != nullptr; });
  return std::move(*survey);
}

}  // namespace fedsim
