#include "tests/fuzz/fuzz_target.hpp"

#include <stdexcept>

#include "common/containers/append.hpp"
#include "common/errors/errors.hpp"

namespace fedsim::testing {

bool FuzzTarget::accepts(const std::string& input, ScratchFolder& folder) const {
  try {
    parse(input, folder);
    return true;
  } catch (const InputError&) {
    return false;
  } catch (const RunError&) {
    return false;
  }
}

Seeds FuzzTarget::seeds() const {
  Seeds all = project_files("tests/fuzz/seeds/" + std::string(name));
  if (more_seeds != nullptr) {
    append_moved(all, more_seeds());
  }
  return all;
}

const FuzzTargets& fuzz_targets() {
  static const FuzzTargets targets = [] {
    FuzzTargets all;
    for (const auto group : {text_targets, topology_targets, scenario_targets, routing_targets,
                             run_file_targets, message_targets}) {
      append_moved(all, group());
    }
    return all;
  }();
  return targets;
}

void require_promise(bool is_kept, std::string_view promise) {
  if (!is_kept) {
    throw std::logic_error("it is not so that " + std::string(promise));
  }
}

}  // namespace fedsim::testing
