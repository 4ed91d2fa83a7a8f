#pragma once

#include <cstdint>
#include <string>

namespace fedsim {

/// Serves the coordinator at `endpoint` as its worker `number`, until the run ends. The coordinator
/// starts this as `fedsim worker --connect ENDPOINT --number N`.
void serve_as_worker(const std::string& endpoint, std::uint32_t number);

}  // namespace fedsim
