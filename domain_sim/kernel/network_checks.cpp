// The invariants of the kernel.

#include <algorithm>

#include "domain_sim/kernel/network.hpp"
#include "domain_sim/kernel/state_port.hpp"

namespace fedsim {

void Network::recount_packets() {
  if constexpr (kChecksInvariants) {
    packets_inside_ = std::ssize(StatePort::packets_in(*this));
    last_arrivals_.clear();
  }
}

void Network::check_packets() const {
  if constexpr (kChecksInvariants) {
    const std::vector<WaitingPacket> packets = StatePort::packets_in(*this);
    const auto count = [&](EventKind kind) {
      return static_cast<std::size_t>(std::ranges::count_if(
          packets, [kind](const WaitingPacket& each) { return each.packet.kind == kind; }));
    };
    check_invariant(std::ssize(packets) == packets_inside_,
                    "each packet has been delivered, lost or passed on, or is still here");
    check_invariant(count(EventKind::kSegment) == segments().size(),
                    "there is a TCP header for each segment");
    check_invariant(count(EventKind::kSession) == sessions_.packets.size(),
                    "there is a content for each packet of a session");
  }
}

void Network::check_arrival(std::uint32_t link, Time time) {
  // A proxy's delay may shrink, or a shadow replace it, with its last packets still on their way.
  if (layout_->slice.border == Border::kProxy) {
    return;
  }
  last_arrivals_.resize(links_.size());
  check_invariant(time >= last_arrivals_[link], "a link takes its packets in order of time");
  last_arrivals_[link] = time;
}

}  // namespace fedsim
