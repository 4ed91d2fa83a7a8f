#include "domain_sim/addons/live/stack/datagrams.hpp"

#include <algorithm>
#include <array>
#include <limits>

namespace fedsim {
namespace {

constexpr std::size_t kMostDatagramBytes =
    std::numeric_limits<std::uint16_t>::max() - kUdpHeaderBytes;
/// Other events get their turn after so many.
constexpr int kMostDatagramsAtOnce = 256;
/// A packet counts as lost once one that was sent this much later has arrived.
constexpr Time kMostOvertaking = 2s;
constexpr std::size_t kMostHeldBytes = std::size_t{512} << 20;
constexpr Time kPauseBetweenBursts = 1s;

std::size_t room_of(const Payload& payload) {
  return sizeof payload + payload.bytes.size();
}

}  // namespace

int LiveDatagrams::connect(VirtualSocket& socket, SocketAddress peer) {
  if (const int error = socket.local.port == 0 ? sockets_.bind(socket, {}) : 0; error != 0) {
    return error;
  }
  // It sends nothing, so it cannot fail. Programs use that to learn their own address.
  LiveEnd end;
  std::ignore = paths_.find_way(socket.host, socket.local, peer, end);
  const bool is_connected = peer.port != 0;
  socket.use = is_connected ? VirtualSocket::Use::kConnected : VirtualSocket::Use::kNone;
  socket.peer = is_connected ? end.peer : SocketAddress{};
  socket.local = is_connected ? end.local : socket.local;
  return 0;
}

void LiveDatagrams::take_writing(SocketId id, Time now) {
  VirtualSocket* socket = sockets_.find(id);
  if (socket == nullptr || !socket->end.is_open()) {
    return;
  }
  std::array<char, sizeof(DatagramHeader) + kMostDatagramBytes + 1> message;
  for (int taken = 0; taken < kMostDatagramsAtOnce; ++taken) {
    const ssize_t count = recv(socket->end.number(), message.data(), message.size(), 0);
    if (count > 0) {
      send(*socket, {message.data(), static_cast<std::size_t>(count)}, now);
    } else if (count == 0 || errno != ECONNRESET) {  // That error only tells of unread datagrams.
      if (socket->is_hung_up) {
        sockets_.close(*socket);
      }
      return;
    }
  }
  paths_.set_timer(socket->host, LiveTimer::kDatagrams, id, now + 1us);
}

void LiveDatagrams::send(VirtualSocket& socket, std::string_view message, Time now) {
  DatagramHeader header;
  message.copy(reinterpret_cast<char*>(&header), sizeof header);
  const bool has_header = message.size() >= sizeof header && header.secret == secret_;
  message.remove_prefix(has_header ? sizeof header : 0);
  const SocketAddress peer = has_header && header.far_end.port != 0 ? header.far_end : socket.peer;
  LiveEnd end;
  if (peer.port == 0 || message.size() > kMostDatagramBytes ||
      (socket.local.port == 0 && sockets_.bind(socket, {}) != 0)) {
    return;
  }
  if (paths_.find_way(socket.host, socket.local, peer, end) != 0) {
    ++news_.wayless_datagrams;
    return;
  }
  paths_.post({end.key.far_end(), ++serials_, now, std::string(message)});
  paths_.send(end,
              {.sequence = serials_,
               .payload = static_cast<std::uint16_t>(message.size()),
               .flags = Segment::kDatagram},
              now);
  if (const std::optional<FlowId> flow = paths_.flow_of(end.key)) {
    record(*flow, message.size(), now);
  }
}

void LiveDatagrams::record(FlowId flow, std::size_t bytes, Time now) {
  RecordedBurst& burst = bursts_.try_emplace(flow, RecordedBurst{flow, now, now}).first->second;
  if (now - burst.last > kPauseBetweenBursts) {
    news_.bursts.push_back(std::exchange(burst, {flow, now}));
  }
  burst.last = now;
  ++burst.packets;
  burst.bytes += bytes;
}

void LiveDatagrams::end_bursts() {
  for (const auto& [flow, burst] : std::exchange(bursts_, {})) {
    news_.bursts.push_back(burst);
  }
}

void LiveDatagrams::receive(const LiveArrival& arrival) {
  paths_.count_delivered(arrival.end.key, arrival.segment.payload);
  Inbound& inbound = inbound_[arrival.end.key];
  inbound.arrivals.push_back(arrival);
  ++waiting_arrivals_;
  settle(inbound);
}

void LiveDatagrams::add_payload(Payload payload) {
  Inbound& inbound = inbound_[payload.to];
  inbound.last_serial = payload.serial;
  held_bytes_ += room_of(inbound.payloads.emplace_back(std::move(payload)));
  settle(inbound);
  while (held_bytes_ > kMostHeldBytes && inbound.payloads.size() > 1) {
    drop_oldest(inbound);
  }
}

void LiveDatagrams::settle(Inbound& inbound) {
  auto& [payloads, last_serial, arrivals] = inbound;
  for (; !arrivals.empty() && arrivals.front().segment.sequence <= last_serial;
       arrivals.pop_front(), --waiting_arrivals_) {
    const auto& [end, segment] = arrivals.front();
    const auto found = std::ranges::lower_bound(payloads, segment.sequence, {}, &Payload::serial);
    if (found != payloads.end() && found->serial == segment.sequence) {
      held_bytes_ -= found->bytes.size();
      hand_over(end, found->bytes);
      std::string().swap(found->bytes);
    }
    while (!payloads.empty() && (payloads.front().serial == segment.sequence ||
                                 payloads.front().sent_at < segment.sent_at - kMostOvertaking)) {
      drop_oldest(inbound);
    }
  }
}

void LiveDatagrams::drop_oldest(Inbound& inbound) {
  held_bytes_ -= room_of(inbound.payloads.front());
  inbound.payloads.pop_front();
}

/// A socket that is full drops it, as a real one would.
void LiveDatagrams::hand_over(const LiveEnd& end, std::string& bytes) {
  if (const VirtualSocket* socket = sockets_.receiver(end.key.host(), false, end.local, end.peer)) {
    DatagramHeader header{.far_end = end.peer};
    std::array<iovec, 2> parts{{{&header, sizeof header}, {bytes.data(), bytes.size()}}};
    const msghdr message{.msg_iov = parts.data(), .msg_iovlen = parts.size()};
    sendmsg(socket->end.number(), &message, MSG_NOSIGNAL);
    has_delivered_ = true;
  }
}

}  // namespace fedsim
