#include "domain_sim/addons/live/stack/live_stack.hpp"

#include "common/text/strings.hpp"
#include "domain_sim/addons/live/stack/option_calls.hpp"

namespace fedsim {

LiveStack::LiveStack(const LiveSetup& setup, std::span<Engine* const> engines,
                     const PreloadSettings& settings, Poller& poller, LiveNews& news,
                     const Time& now)
    : now_(now),
      paths_(setup, engines),
      sockets_(setup, poller, [this](const VirtualSocket& socket) { wake(socket); }),
      streams_({paths_, sockets_, news}),
      datagrams_(paths_, sockets_, news, settings.secret),
      desk_(poller, settings, [this](const Call& call, Descriptor attached) {
        return answer(call, std::move(attached));
      }) {
  for (Engine* engine : engines) {
    engine->attach(*this, setup.first_flow);
  }
}

void LiveStack::on_segment(FlowId flow, Direction side, const Segment& segment, Time now) {
  receive(paths_.arrival(flow, side, segment), now);
}

void LiveStack::receive(const LiveArrival& arrival, Time now) {
  if (arrival.segment.has(Segment::kDatagram)) {
    datagrams_.receive(arrival);
  } else {
    streams_.receive(arrival, now);
  }
}

void LiveStack::on_timer(const Event& timer) {
  switch (id_at<LiveTimer>(timer.place)) {
    case LiveTimer::kLoopback:
      receive(paths_.take_looped(id_at<NodeId>(timer.data)), timer.time);
      break;
    case LiveTimer::kDatagrams:
      datagrams_.take_writing(timer.data, timer.time);
      break;
    case LiveTimer::kStream:
      streams_.on_timer(timer.data, timer.time);
  }
}

void LiveStack::wake(const VirtualSocket& socket) {
  if (socket.stream) {
    streams_.wake(*socket.stream, now_);
  } else {
    paths_.set_timer(socket.host, LiveTimer::kDatagrams, socket.id, now_);
  }
}

bool LiveStack::deliver() {
  for (Payload& payload : paths_.inbox) {
    if (payload.to.number == 0) {
      datagrams_.add_payload(std::move(payload));
    } else {
      streams_.add_payload(payload);
    }
  }
  paths_.inbox.clear();
  const bool has_stream_news = streams_.deliver(now_);
  return datagrams_.take_activity() || has_stream_news;
}

void LiveStack::finish() {
  streams_.abandon_all();
  datagrams_.end_bursts();
}

Answer LiveStack::answer(const Call& call, Descriptor attached) {
  if (call.kind == CallKind::kFindName || call.kind == CallKind::kFindAddress) {
    return look_up(call);
  }
  VirtualSocket* socket = sockets_.find(call.socket);
  if (call.kind != CallKind::kOpen) {
    // A socket that has been closed for long is forgotten.
    return socket != nullptr                   ? answer_for_socket(call, *socket)
           : call.kind == CallKind::kTakeError ? Answer{}
                                               : Answer{.error = ENOTCONN};
  }
  const std::vector<ProgramSpec>& programs = paths_.setup().programs;
  if (call.program >= programs.size() || !paths_.is_here(programs[call.program].host)) {
    return {.error = EINVAL};
  }
  if (!attached.is_open() || (socket != nullptr && socket->end.is_open())) {
    return {.error = ENOBUFS};
  }
  const ProgramSpec& program = programs[call.program];
  sockets_.add({call.socket, program.host, call.value != 0, {program.tcp}}, std::move(attached));
  return {};
}

Answer LiveStack::answer_for_socket(const Call& call, VirtualSocket& socket) {
  if (!socket.is_stream) {
    // What it has sent before this call must leave with the old addresses, and has given it a port.
    datagrams_.take_writing(socket.id, now_);
    wake(socket);  // Radios take packets only after an event.
  }
  switch (call.kind) {
    case CallKind::kBind:
      return {.error = sockets_.bind(socket, call.address)};
    case CallKind::kListen:
      return {.error = sockets_.listen(socket)};
    case CallKind::kConnect:
      return {.error = socket.is_stream ? streams_.connect(socket, call.address, call.value, now_)
                                        : datagrams_.connect(socket, call.address)};
    case CallKind::kTakeError:
      return {.error = std::exchange(socket.error, 0)};
    case CallKind::kSetOption:
      return set_socket_option(socket, streams_.find(socket), call);
    case CallKind::kGetOption:
      return get_socket_option(socket, streams_.find(socket), call);
    default:
      return {.local = socket.local, .peer = socket.peer};
  }
}

Answer LiveStack::look_up(const Call& call) const {
  const bool is_by_name = call.kind == CallKind::kFindName;
  const std::optional<NodeId> node = is_by_name
                                         ? paths_.names().find(call.text.data())
                                         : paths_.names().find(Address{call.address.address});
  const VirtualHost own{"localhost", Address{SocketAddress::kLoopback}};
  if (!node &&
      !(is_by_name ? lower_case(call.text.data()) == own.name : call.address.is_loopback())) {
    return {.error = ENOENT};
  }
  const VirtualHost& host = node ? paths_.setup().host(*node) : own;
  Answer answer{.local = {index(host.address)}};
  host.name.copy(answer.text.data(), answer.text.size() - 1);
  return answer;
}

}  // namespace fedsim
