#include "domain_sim/addons/live/programs/preload_image.hpp"

asm(".pushsection .rodata\n"
    "fedsim_preload_begin: .incbin \"" FEDSIM_PRELOAD_FILE
    "\"\n"
    "fedsim_preload_end: .popsection");

namespace fedsim {

extern const char kPreloadBegin[] asm("fedsim_preload_begin");
extern const char kPreloadEnd[] asm("fedsim_preload_end");

std::string_view preload_image() {
  return {kPreloadBegin, kPreloadEnd};
}

}  // namespace fedsim
