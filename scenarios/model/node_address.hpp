#pragma once

#include "common/ids.hpp"
#include "common/net/ipv4.hpp"

namespace fedsim {

/// A node's address in a network without BGP.
[[nodiscard]] constexpr Address made_up_address(NodeId node) {
  constexpr std::uint32_t kFirstNodeAddress = 0x0a000001;  // 10.0.0.1
  return Address{kFirstNodeAddress + index(node)};
}

}  // namespace fedsim
