#pragma once

#include <string>

#include "bgp/record/route_records.hpp"

namespace fedsim {

// Records of MRT files (RFC 6396). The run starts at their time zero, 1970-01-01 00:00 UTC.

/// A whole TABLE_DUMP_V2 file. Peer 0 is the router itself, with address and AS zero.
[[nodiscard]] std::string mrt_table_dump(const TableView& view);
/// One BGP4MP_ET record: a message or a change of state.
[[nodiscard]] std::string mrt_session_record(const SessionRecord& record);

}  // namespace fedsim
