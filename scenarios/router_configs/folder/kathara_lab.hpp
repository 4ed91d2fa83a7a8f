#pragma once

#include <map>
#include <string>
#include <string_view>

#include "scenarios/router_configs/parse/router_draft.hpp"

namespace fedsim {

/// By device, and then by interface: the collision domain.
using LabSegments = std::map<std::string, std::map<std::string, std::string>>;

/// Reads Kathara's lab.conf. Throws InputError.
[[nodiscard]] LabSegments read_lab_segments(std::string_view text, ConfigPlace place);

/// Takes addresses and routes from the `ip`, `ifconfig` and `route` lines of a startup script.
/// Nothing is run. Throws InputError.
void read_startup_script(std::string_view text, ConfigPlace place, RouterDraft& router,
                         ConfigNotes& notes);

}  // namespace fedsim
