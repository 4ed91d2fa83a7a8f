#include "domain_sim/kernel/route_port.hpp"

#include <algorithm>

namespace fedsim {

// A drop wakes the session on its link at a time that no fence foresaw. Its keepalives use that
// link alone, which is no chain, and it cannot end within two thirds of its hold time of 3 s or
// more. So the fence is put at most a second past the clock, or past its last such place.
void RoutePort::raise_fence(Time limit, Time first_mail) const {
  constexpr Time kLongestLead = 1s;
  Time time = std::min(limit, network_->fence_.next_control());
  if (time > fence() + kLongestLead && !network_->sessions_.is_alerted.empty()) {
    time = std::min(time, std::min(network_->next_time(), first_mail) + kLongestLead);
  }
  if (time > fence()) {
    network_->move_fence(time);
  }
}

void RoutePort::begin_control() const {
  for (const Event& packet : network_->fence_.take_nearest()) {
    network_->events_.push(packet);
  }
}

void RoutePort::unsettle() const {
  if (!is_settled()) {
    return;
  }
  network_->compiler_.unsettle(network_->paths_);
  for (const Event& packet : network_->fence_.take_stopped()) {
    network_->events_.push(packet);
  }
}

std::size_t RoutePort::settle() const {
  Links& links = network_->links_;
  std::vector<Event> events = network_->events_.take_all();
  std::vector<Event> held;
  std::vector<std::uint32_t> holders;
  for (std::uint32_t link = 0; link < links.size(); ++link) {
    while (!links.held(link).empty()) {
      held.push_back(links.evict(link));
      holders.push_back(link);
    }
  }
  network_->compiler_.settle(network_->compiler_site(), events, held);

  for (std::size_t at = 0; at < held.size(); ++at) {
    links.hold(holders[at], held[at]);
  }
  for (const Event& event : events) {
    if (event.is_of_flow() && network_->paths_.is_chained(event.place)) {
      network_->fence_.place(event);
    } else {
      network_->events_.push(event);
    }
  }
  network_->move_fence(fence());
  return events.size() + links.size() + step_count();
}

}  // namespace fedsim
