#include "domain_sim/tcp/congestion_control.hpp"

#include <string>

#include "common/errors/errors.hpp"

namespace fedsim {

const CongestionControl& congestion_control(std::string_view name) {
#define FEDSIM_CONGESTION_CONTROL(known) \
  if (name == #known) {                  \
    return known##_control();            \
  }
#include "generated/congestion_controls.inc"
#undef FEDSIM_CONGESTION_CONTROL
  throw InputError("unknown congestion control '" + std::string(name) + "'");
}

}  // namespace fedsim
