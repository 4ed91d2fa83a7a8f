#include "common/transport/connections.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/transport/curve_sockets.hpp"
#include "common/transport/frames.hpp"

namespace fedsim {

struct ConnectionState {
  std::chrono::milliseconds patience{};
  std::unique_ptr<CurveClient> client;  // Null if the other side has connected.
  std::string routing_id;
  FrameWriter writer;
  FrameReader reader;
  std::chrono::steady_clock::duration silence{};
  bool is_open = false;
  bool is_broken = false;
  // Since the last tick.
  bool has_sent = false;
  std::size_t bytes_heard = 0;
};

namespace {

constexpr std::uint64_t kPingChannel = 0;
constexpr std::chrono::milliseconds kConnectionTick{100};
constexpr int kMostCurveSockets = 16384;
/// So that a flood from one side cannot keep the pings from going out.
constexpr int kMostFramesAtOnce = 256;

std::string cause_of_break(const ConnectionState& connection) {
  if (connection.is_open || !connection.client) {
    return "the connection was closed";
  }
  return connection.client->fate() == CurveClient::Fate::kUnreachable
             ? "nothing listens there, or it cannot be reached"
             : "the key was refused";
}

bool send_part(zmq::socket_t& socket, std::string_view part, int flags) {
  while (zmq_send(socket.handle(), part.data(), part.size(), flags | ZMQ_DONTWAIT) < 0) {
    if (zmq_errno() != EINTR) {
      return false;
    }
  }
  return true;
}

}  // namespace

class Connections::State {
 public:
  using Kind = ConnectionEvent::Kind;

  State(KeyPair own_keys, std::string allowed_key)
      : own(std::move(own_keys)), server(context, own, std::move(allowed_key)) {}

  ConnectionId add(ConnectionState connection) {
    const auto id = static_cast<ConnectionId>(++last_id_);
    connection.patience = patience;
    send(all.emplace(id, std::move(connection)).first->second, kPingChannel, "");
    return id;
  }

  void send(ConnectionState& to, std::uint64_t channel, std::string_view message) {
    to.has_sent = true;
    to.writer.split(channel, message, [&](std::string_view frame) {
      const bool is_sent = to.client ? send_part(to.client->dealer(), frame, 0)
                                     : send_part(server.router(), to.routing_id, ZMQ_SNDMORE) &&
                                           send_part(server.router(), frame, 0);
      to.is_broken = to.is_broken || !is_sent;
    });
  }

  void close(ConnectionId id) {
    if (const auto gone = all.extract(id)) {
      accepted_.erase(gone.mapped().routing_id);
    }
  }

  void poll(std::vector<zmq_pollitem_t> items, bool may_wait) {
    const std::size_t door = items.size();
    items.push_back({server.door().handle(), 0, ZMQ_POLLIN, 0});
    items.push_back({server.router().handle(), 0, ZMQ_POLLIN, 0});
    std::vector<ConnectionId> clients;
    for (auto& [id, connection] : all) {
      if (connection.client) {
        clients.push_back(id);
        items.push_back({connection.client->dealer().handle(), 0, ZMQ_POLLIN, 0});
      }
    }
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(
        last_tick_ + kConnectionTick - std::chrono::steady_clock::now());
    zmq_poll(items.data(), static_cast<int>(items.size()),
             may_wait ? std::max<long>(0, left.count()) : 0);

    if (items[door].revents != 0) {
      server.answer_door();
    }
    const bool has_read_all = items[door + 1].revents == 0 || read_server();
    for (std::size_t at = 0; at < clients.size(); ++at) {
      if (items[door + 2 + at].revents != 0) {
        read_client(clients[at]);
      }
    }
    if (const auto now = std::chrono::steady_clock::now(); now >= last_tick_ + kConnectionTick) {
      // If this process was itself stopped or busy, that time is not the others' fault.
      const auto waited = std::min<std::chrono::steady_clock::duration>(
          now - std::exchange(last_tick_, now), 2 * kConnectionTick);
      tick(waited, has_read_all);
    }
  }

  zmq::context_t context{1, kMostCurveSockets};
  KeyPair own;
  CurveServer server;
  std::chrono::milliseconds patience{};
  std::map<ConnectionId, ConnectionState> all;
  std::vector<ConnectionEvent> events;

 private:
  /// Returns whether nothing is left to read.
  bool read_server() {
    for (int count = 0; count < kMostFramesAtOnce; ++count) {
      const auto parts = receive_parts(server.router());
      if (parts.empty()) {
        return true;
      }
      const std::string routing_id = parts.front().to_string();
      const std::string_view frame = parts.size() == 2 ? parts.back().to_string_view() : "";
      // Only a first frame opens a connection. Others are the remains of one that has ended.
      if (!accepted_.contains(routing_id) && frame == std::string(sizeof(FrameHeader), '\0')) {
        accepted_[routing_id] = add({.routing_id = routing_id});
      }
      if (const auto known = accepted_.find(routing_id); known != accepted_.end()) {
        take(known->second, frame);
      }
    }
    return false;
  }

  bool read_client(ConnectionId id) {
    for (int count = 0; count < kMostFramesAtOnce && all.contains(id); ++count) {
      const auto parts = receive_parts(all.at(id).client->dealer());
      if (parts.empty()) {
        return true;
      }
      take(id, parts.size() == 1 ? parts.front().to_string_view() : "");
    }
    return false;
  }

  void take(ConnectionId id, std::string_view frame) {
    ConnectionState& from = all.at(id);
    from.silence = {};
    from.bytes_heard += frame.size();
    if (!std::exchange(from.is_open, true)) {
      events.push_back({Kind::kOpened, id});
    }
    try {
      if (auto message = from.reader.take(frame); message && message->channel != kPingChannel) {
        events.push_back({Kind::kMessage, id, message->channel, std::move(message->bytes)});
      }
    } catch (const RunError& error) {
      lose(id, error.what());
    }
  }

  void lose(ConnectionId id, std::string cause) {
    events.push_back({Kind::kLost, id, 0, std::move(cause)});
    close(id);
  }

  void tick(std::chrono::steady_clock::duration waited, bool has_read_server) {
    for (auto next = all.begin(); next != all.end();) {
      const ConnectionId id = next->first;
      ConnectionState& each = (next++)->second;
      if (each.is_broken) {
        // Its last words come first.
        if (each.client ? read_client(id) : has_read_server) {
          lose(id, cause_of_break(each));
        }
      } else if (each.client && each.client->fate() != CurveClient::Fate::kAlive) {
        each.is_broken = true;
      } else if ((each.silence += waited) > each.patience) {
        lose(id, fmt::format("nothing was heard for {:g} s",
                             std::chrono::duration<double>(each.patience).count()));
      } else {
        if (std::exchange(each.bytes_heard, 0) >= kFramePayloadBytes) {
          events.push_back({Kind::kBusy, id});
        }
        if (!each.has_sent && each.is_open) {
          send(each, kPingChannel, "");
        }
        each.has_sent = false;
      }
    }
  }

  std::map<std::string, ConnectionId> accepted_;  // By routing id.
  std::uint64_t last_id_ = 0;
  std::chrono::steady_clock::time_point last_tick_ = std::chrono::steady_clock::now();
};

Connections::Connections(KeyPair own, std::string allowed_key, std::chrono::milliseconds patience)
    : state_(std::make_unique<State>(std::move(own), std::move(allowed_key))) {
  set_patience(patience);
}

Connections::~Connections() = default;

TcpAddress Connections::listen(const TcpAddress& address) {
  return state_->server.listen(address);
}

ConnectionId Connections::connect(const TcpAddress& server, const std::string& server_key) {
  return state_->add(
      {.client = std::make_unique<CurveClient>(state_->context, state_->own, server, server_key)});
}

void Connections::set_patience(std::chrono::milliseconds patience) {
  state_->patience = patience;
}

void Connections::set_patience(ConnectionId connection, std::chrono::milliseconds patience) {
  if (const auto found = state_->all.find(connection); found != state_->all.end()) {
    found->second.patience = patience;
  }
}

void Connections::send(ConnectionId connection, std::uint64_t channel, std::string_view message) {
  if (const auto found = state_->all.find(connection); found != state_->all.end()) {
    state_->send(found->second, channel, message);
  }
}

void Connections::close(ConnectionId connection) {
  state_->close(connection);
}

std::vector<ConnectionEvent> Connections::poll(const Socket* socket, int descriptor,
                                               bool may_wait) {
  std::vector<zmq_pollitem_t> items;
  if (socket != nullptr) {
    items.push_back({socket->handle(), 0, ZMQ_POLLIN, 0});
  }
  if (descriptor >= 0) {
    items.push_back({nullptr, descriptor, ZMQ_POLLIN, 0});
  }
  state_->poll(std::move(items), may_wait);
  return std::exchange(state_->events, {});
}

}  // namespace fedsim
