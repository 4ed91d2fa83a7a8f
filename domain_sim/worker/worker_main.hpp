#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace fedsim {

/// Carries out the errand of a request, and returns its outcome. It calls `beat` while it works.
using ErrandRunner =
    std::function<std::string(const std::string& errand, const std::function<void()>& beat)>;

/// Serves as worker `number` of the process that listens at the private `endpoint`, until the run
/// ends. That process starts this as `fedsim worker --connect ENDPOINT --number N`.
void serve_as_worker(const std::string& endpoint, std::uint32_t number, ErrandRunner run_errand);

}  // namespace fedsim
