#pragma once

#include <cstdint>
#include <string>

namespace fedsim {

/// Serves as worker `number` of the process that listens at the private `endpoint`, until the run
/// ends. That process starts this as `fedsim worker --connect ENDPOINT --number N`.
void serve_as_worker(const std::string& endpoint, std::uint32_t number);

}  // namespace fedsim
