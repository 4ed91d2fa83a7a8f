#include "domain_sim/addons/live/stack/stream_table.hpp"

namespace fedsim {

int StreamTable::connect(VirtualSocket& socket, SocketAddress peer, std::size_t plug_bytes,
                         Time now) {
  if (socket.use == VirtualSocket::Use::kConnecting) {
    return socket.end.is_open() ? EALREADY
           : socket.error != 0  ? std::exchange(socket.error, 0)
                                : ESTALE;
  }
  if (socket.use != VirtualSocket::Use::kNone) {
    return EISCONN;
  }
  LiveEnd end;
  if (const int error = services_.paths.find_way(socket.host, socket.local, peer, end)) {
    return error;
  }
  if (socket.local.port == 0 && services_.sockets.bind(socket, {}) != 0) {
    return EADDRNOTAVAIL;
  }
  end.local.port = socket.local.port;
  end.key.number = ++connections_;
  socket.local = end.local;
  socket.use = VirtualSocket::Use::kConnecting;
  socket.stream = end.key;
  set_alarm(add(end.key, {services_, end, socket.options, now, &socket, plug_bytes}), now);
  return EINPROGRESS;
}

StreamTable::Entries::iterator StreamTable::add(const EndKey& key, LiveStream stream) {
  const auto entry = entries_.emplace(key, Entry{std::move(stream), ++tickets_}).first;
  by_ticket_[tickets_] = entry;
  return entry;
}

LiveStream* StreamTable::find(const VirtualSocket& socket) {
  return socket.stream ? &entries_.at(*socket.stream).stream : nullptr;
}

void StreamTable::set_alarm(Entries::iterator entry, Time time) {
  if (time < entry->second.alarm) {
    entry->second.alarm = time;
    services_.paths.set_timer(entry->first.host(), LiveTimer::kStream, entry->second.ticket, time);
  }
}

void StreamTable::wake(const EndKey& key, Time now) {
  set_alarm(entries_.find(key), now);
}

void StreamTable::receive(const LiveArrival& arrival, Time now) {
  const auto& [end, segment] = arrival;
  auto entry = entries_.find(end.key);
  if (entry == entries_.end() && segment.has(Segment::kSyn) && !end.key.is_client()) {
    if (const VirtualSocket* listener =
            services_.sockets.receiver(end.key.host(), true, end.local, end.peer)) {
      entry = add(end.key, {services_, end, listener->options, now});
    }
  }
  if (entry != entries_.end() && !entry->second.stream.is_over()) {
    entry->second.stream.receive(segment, now);
    set_alarm(entry, entry->second.stream.deadline());
    touched_.insert(end.key);
  } else if (!segment.has(Segment::kReset)) {
    services_.paths.send(end, {.flags = Segment::kReset}, now);
  }
}

void StreamTable::on_timer(std::uint64_t ticket, Time now) {
  const auto found = by_ticket_.find(ticket);
  if (found == by_ticket_.end() || found->second->second.alarm != now) {
    return;
  }
  auto& [key, entry] = *found->second;
  entry.alarm = kNever;
  entry.stream.advance(now);
  set_alarm(found->second, entry.stream.deadline());
  touched_.insert(key);
}

void StreamTable::add_payload(const Payload& payload) {
  if (const auto entry = entries_.find(payload.to); entry != entries_.end()) {
    entry->second.stream.add_payload(payload.bytes);
    if (starved_.contains(payload.to)) {
      touched_.insert(payload.to);
    }
  }
}

bool StreamTable::deliver(Time now) {
  for (const EndKey& key : touched_) {
    const auto entry = entries_.find(key);
    LiveStream& stream = entry->second.stream;
    if (stream.deliver()) {
      set_alarm(entry, now);
    }
    if (stream.lacks_payload()) {
      starved_.insert(key);
    } else {
      starved_.erase(key);
    }
    if (stream.is_done()) {
      by_ticket_.erase(entry->second.ticket);
      entries_.erase(entry);
    }
  }
  return !std::exchange(touched_, {}).empty();
}

void StreamTable::abandon_all() {
  for (auto& [key, entry] : entries_) {
    entry.stream.abandon();
  }
}

}  // namespace fedsim
