#include "bgp/sessions/session_table.hpp"

#include <algorithm>

namespace fedsim {

Time BgpSession::due() const {
  return std::min(has_held_updates ? mrai_end : kNever,
                  rests() ? kNever : std::min(expiry, next_keepalive));
}

void SessionTable::rearm(std::uint32_t neighbor) {
  const Time due = sessions_[neighbor].due();
  const std::uint32_t place = heap_places_[neighbor];
  if (due < kNever) {
    if (place == kNotInHeap) {
      heap_.emplace_back();
    }
    sift(place == kNotInHeap ? heap_.size() - 1 : place, {due, neighbor});
  } else if (place != kNotInHeap) {
    heap_places_[neighbor] = kNotInHeap;
    const Timer last = heap_.back();
    heap_.pop_back();
    if (place < heap_.size()) {
      sift(place, last);
    } else if (heap_.empty()) {
      heap_.shrink_to_fit();
    }
  }
}

void SessionTable::sift(std::size_t place, Timer timer) {
  while (place > 0 && timer.precedes(heap_[(place - 1) / 2])) {
    put(place, heap_[(place - 1) / 2]);
    place = (place - 1) / 2;
  }
  for (std::size_t child = 2 * place + 1; child < heap_.size(); child = 2 * place + 1) {
    if (child + 1 < heap_.size() && heap_[child + 1].precedes(heap_[child])) {
      ++child;
    }
    if (!heap_[child].precedes(timer)) {
      break;
    }
    put(place, heap_[child]);
    place = child;
  }
  put(place, timer);
}

void SessionTable::put(std::size_t place, Timer timer) {
  heap_[place] = timer;
  heap_places_[timer.neighbor] = static_cast<std::uint32_t>(place);
}

}  // namespace fedsim
