#pragma once

#include <string>

#include "bgp/record/route_records.hpp"

namespace fedsim {

/// The table as FRR 8.4 prints it for `show ip bgp`.
[[nodiscard]] std::string show_ip_bgp(const TableView& view);

}  // namespace fedsim
