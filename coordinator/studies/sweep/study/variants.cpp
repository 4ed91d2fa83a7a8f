#include "coordinator/studies/sweep/study/variants.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "common/errors/interrupt.hpp"
#include "common/files/read_text.hpp"
#include "common/random/random_stream.hpp"
#include "common/text/printable.hpp"
#include "common/text/suggest.hpp"
#include "coordinator/experiment/options/cluster_options.hpp"
#include "coordinator/experiment/options/shared_options.hpp"
#include "coordinator/runtime/checkpoint/run_identity.hpp"
#include "coordinator/store/record_file.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostCheckedSearchValues = 32;
/// A value is tried with this many choices of the other keys before it counts as bad.
constexpr std::size_t kMostCompanions = 16;

Command command_of_trial_options() {
  Command command{.name = "sweep", .usages = {""}, .groups = {{}}};
  add_simulation_options(command);
  return command;
}

void add_option_words(const std::string& name, const std::string& value, Variant& variant) {
  if (name == "partition" && partition_method_name({.method = value}) == "file") {
    try {
      variant.assignment = read_text(value);
    } catch (const InputError& error) {
      throw InputError(std::string("--partition names no method, and no file: ") + error.what());
    }
  } else if (name == "profile") {
    variant.words.push_back("--profile=" + std::filesystem::absolute(value).string());
  } else if (!find_trial_option(name)->value_name.empty()) {
    variant.words.push_back("--" + name + "=" + value);
  } else if (value == "true") {
    variant.words.push_back("--" + name);
  } else if (value != "false") {
    throw InputError("--vary " + name + ": expected true or false");
  }
}

/// The points in which to try a value: first the ends of the other axes, and then their insides.
std::vector<SweepPoint> companion_points(const Study& study, const SweepPoint& likely,
                                         std::size_t axis) {
  std::vector<SweepPoint> points{likely};
  RandomStream random(0, axis, Purpose::kGenerator);
  for (std::size_t draw = 0; draw < 4 * kMostCompanions && points.size() < kMostCompanions;
       ++draw) {
    SweepPoint point = likely;
    for (std::size_t other = 0; other < point.size(); ++other) {
      const std::size_t size = study.axes[other].values.size();
      const std::size_t end = (draw < 2 ? draw : random.below(2)) * (size - 1);
      point[other] = draw < kMostCompanions / 2 ? end : random.below(size);
    }
    point[axis] = likely[axis];
    if (std::ranges::count(points, point) == 0) {
      points.push_back(point);
    }
  }
  return points;
}

/// The loader knows only the keys of a scenario.
std::string hint_at_option(const Study& study, const std::string& message) {
  std::vector<std::string_view> names;
  for (const CommandOption& option : trial_options()) {
    names.emplace_back(option.name);
  }
  for (const SweepAxis& axis : study.axes) {
    if (message.find("unknown key '" + axis.key + "'; the keys") != std::string::npos) {
      return did_you_mean(axis.key, names);
    }
  }
  return "";
}

/// Moves `point` on the other axes until it is valid.
Variant load_valid_companion(const Study& study, SweepPoint& point, std::size_t axis) {
  std::string first_error;
  for (const SweepPoint& candidate : companion_points(study, point, axis)) {
    check_interrupt();
    try {
      Variant variant = load_variant(study, candidate);
      point = candidate;
      return variant;
    } catch (const InputError& error) {
      first_error = first_error.empty() ? error.what() : first_error;
    }
  }
  throw InputError(fmt::format("{}{} (with {})", first_error, hint_at_option(study, first_error),
                               describe_point(study.axes, point)));
}

}  // namespace

const std::vector<CommandOption>& trial_options() {
  static const std::vector<CommandOption> options = [] {
    const std::set<std::string> others{scenario_options().title, cluster_options().title};
    std::vector<CommandOption> chosen;
    for (const OptionGroup& group : command_of_trial_options().groups) {
      for (const CommandOption& option : group.options) {
        if (!others.contains(group.title) && option.name != quiet_option().name) {
          chosen.push_back(option);
        }
      }
    }
    return chosen;
  }();
  return options;
}

const CommandOption* find_trial_option(const std::string& key) {
  const auto found = std::ranges::find(trial_options(), key, &CommandOption::name);
  return found == trial_options().end() ? nullptr : &*found;
}

std::uint64_t Variant::checksum() const {
  const RunIdentity identity(input.scenario);
  RecordMark mark{.checksum = identity.orders_checksum};
  mark.add(identity.scenario);
  mark.add(assignment);
  return mark.checksum;
}

Variant load_variant(const Study& study, const SweepPoint& point,
                     std::optional<std::uint64_t> seed) {
  Variant variant;
  for (const auto& [name, value] : study.options) {
    add_option_words(name, value, variant);
  }
  std::vector<Override> overrides = study.overrides;
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    const std::string& key = study.axes[axis].key;
    const std::string& value = study.axes[axis].values[point[axis]];
    if (find_trial_option(key) != nullptr) {
      add_option_words(key, value, variant);
    } else {
      overrides.push_back({key, value, "--vary " + printable(key)});
    }
  }
  if (seed) {
    overrides.push_back({"seed", std::to_string(*seed), "--seeds"});
  }
  static const Command grammar = command_of_trial_options();
  std::ignore = read_run_request(Arguments(grammar, variant.words));
  variant.input = load_scenario(study.scenario_file, overrides);
  return variant;
}

void check_values(const Study& study,
                  const std::function<void(const SweepPoint&, const Variant&)>& visit) {
  SweepPoint point(study.axes.size());
  if (point.empty()) {
    visit(point, load_variant(study, point));
  }
  std::set<SweepPoint> visited;
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    const std::size_t size = study.axes[axis].values.size();
    const std::size_t count = study.is_search() ? std::min(size, kMostCheckedSearchValues) : size;
    for (std::size_t at = 0; at < count; ++at) {
      point[axis] = at == 0 ? 0 : at * (size - 1) / (count - 1);
      if (!visited.contains(point)) {
        const Variant variant = load_valid_companion(study, point, axis);
        visited.insert(point);
        visit(point, variant);
      }
    }
  }
}

}  // namespace fedsim
