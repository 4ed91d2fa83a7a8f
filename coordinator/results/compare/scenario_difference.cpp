#include "coordinator/results/compare/scenario_difference.hpp"

#include <sstream>

#include "common/text/strings.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "scenarios/model/radio_spec.hpp"

namespace fedsim {
namespace {

std::stringstream comparable_text(Scenario scenario) {
  scenario.seed = 1;
  scenario.series = {};
  for (NodeSpec& node : scenario.nodes) {
    node.domain.clear();
  }
  scenario.foreign_domains.clear();
  if (scenario.radio) {
    RadioSpec whole = *scenario.radio;
    whole.columns = whole.rows = 1;
    whole.margin = 0;
    scenario.radio = std::make_shared<const RadioSpec>(std::move(whole));
  }
  std::stringstream text;
  write_scenario(scenario, text);
  return text;
}

std::string next_scenario_line(std::istream& text) {
  std::string line;
  return std::getline(text, line) ? std::string(trim_blanks(line)) : "(the end of the file)";
}

}  // namespace

std::optional<ScenarioDifference> find_difference(const Scenario& first, const Scenario& second) {
  std::stringstream first_text = comparable_text(first);
  std::stringstream second_text = comparable_text(second);
  while (first_text || second_text) {
    ScenarioDifference lines{next_scenario_line(first_text), next_scenario_line(second_text)};
    if (lines.first != lines.second) {
      return lines;
    }
  }
  return std::nullopt;
}

}  // namespace fedsim
