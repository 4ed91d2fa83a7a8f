#include "scenarios/generate/generate.hpp"

#include <fmt/core.h>

#include <limits>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "common/text/suggest.hpp"
#include "scenarios/generate/generator_settings.hpp"
#include "scenarios/generate/kinds.hpp"

namespace fedsim {
namespace {

Generator with_common_options(Generator generator) {
  generator.options.insert(generator.options.end(),
                           {{"queue", "1000", "waiting packets that each link holds"},
                            {"duration", "10s", "simulated time"},
                            {"seed", "1", "seed of the network, its traffic and the run"}});
  return generator;
}

GeneratorSettings settings_for(const Generator& generator,
                               const std::map<std::string, std::string>& given_options) {
  std::map<std::string, std::string> values;
  std::vector<std::string_view> names;
  for (const GeneratorOption& option : generator.options) {
    values[option.name] = option.default_value;
    names.push_back(option.name);
  }
  for (const auto& [name, value] : given_options) {
    if (!values.contains(name)) {
      throw InputError(fmt::format("the generator '{}' has no option '{}'{}", generator.kind,
                                   printable(name), did_you_mean(name, names)));
    }
    values[name] = value;
  }
  return GeneratorSettings(std::move(values));
}

}  // namespace

const std::vector<Generator>& generators() {
  static const std::vector<Generator> kAll{
      with_common_options(campus_generator()), with_common_options(flat_generator()),
      with_common_options(internet_generator()), with_common_options(tree_generator())};
  return kAll;
}

Scenario generate(const Generator& generator,
                  const std::map<std::string, std::string>& given_options) {
  const GeneratorSettings settings = settings_for(generator, given_options);
  const auto queue = static_cast<std::uint32_t>(settings.count("queue", 0, 1'000'000'000));
  Scenario scenario{.duration = settings.positive_time("duration"),
                    .seed = settings.count("seed", 0, std::numeric_limits<std::uint64_t>::max())};
  generator.build(settings, scenario);
  for (LinkSpec& link : scenario.links) {
    link.properties.queue.limit = queue;
  }
  return scenario;
}

}  // namespace fedsim
