#include "common/transport/connections.hpp"

#include <doctest/doctest.h>

#include <optional>

#include "common/transport/curve_sockets.hpp"
#include "common/transport/frames.hpp"
#include "common/units/time.hpp"

namespace fedsim {
namespace {

using NewsKind = ConnectionEvent::Kind;

struct LoopbackServer {
  /// Polls until `side` has an event of this kind, and keeps the `other` going meanwhile.
  ConnectionEvent await(Connections& side, NewsKind kind, Connections* other = nullptr) {
    for (const auto deadline = std::chrono::steady_clock::now() + 120s;;) {
      REQUIRE((std::chrono::steady_clock::now() < deadline));
      for (Connections* each : {&side, other}) {
        if (each != nullptr) {
          for (ConnectionEvent& event : each->poll()) {
            server_events += each == &server ? 1 : 0;
            if (each == &side && event.kind == kind) {
              return std::move(event);
            }
          }
        }
      }
    }
  }

  KeyPair server_keys = make_key_pair();
  KeyPair member = make_key_pair();
  Connections server{server_keys, member.public_key, 120s};
  TcpAddress address = server.listen({"127.0.0.1"});
  std::size_t server_events = 0;
};

}  // namespace

TEST_CASE_FIXTURE(LoopbackServer, "messages go both ways, and a closed connection is noticed") {
  std::optional<Connections> client(std::in_place, member, "", 120s);
  const ConnectionId up = client->connect(address, server_keys.public_key);
  const std::string large = std::string(5 * kFramePayloadBytes, 'x') + "end";
  client->send(up, 9, large);
  const ConnectionEvent heard = await(server, NewsKind::kMessage, &*client);
  CHECK(heard.channel == 9);
  CHECK((heard.bytes == large));
  server.send(heard.connection, 3, "answer");
  CHECK(await(*client, NewsKind::kMessage, &server).bytes == "answer");
  client.reset();
  CHECK(await(server, NewsKind::kLost).bytes == "the connection was closed");
}

TEST_CASE_FIXTURE(LoopbackServer, "the wrong key on either side opens nothing") {
  for (const auto& [own, server_key] : {std::pair(make_key_pair(), server_keys.public_key),
                                        std::pair(member, make_key_pair().public_key)}) {
    Connections stranger(own, "", 120s);
    stranger.send(stranger.connect(address, server_key), 1, "let me in");
    CHECK(await(stranger, NewsKind::kLost, &server).bytes == "the key was refused");
  }
  CHECK(server_events == 0);
}

TEST_CASE_FIXTURE(LoopbackServer, "a peer that falls silent is lost") {
  Connections client(member, "", 120s);
  client.connect(address, server_keys.public_key);
  server.set_patience(await(server, NewsKind::kOpened, &client).connection, 300ms);
  CHECK(await(server, NewsKind::kLost).bytes == "nothing was heard for 0.3 s");
}

TEST_CASE_FIXTURE(LoopbackServer, "a garbled or oversized frame ends its connection") {
  zmq::context_t context;
  for (const auto& [length, cause] :
       {std::pair(10UL, "a message is cut off"),
        std::pair(2 * kFramePayloadBytes, "the connection was closed")}) {
    CurveClient peer(context, member, address, server_keys.public_key);
    peer.dealer().send(zmq::buffer(std::string(sizeof(FrameHeader), '\0')));
    await(server, NewsKind::kOpened);
    peer.dealer().send(zmq::buffer(std::string(length, 'x')));
    CHECK(await(server, NewsKind::kLost).bytes == cause);
  }
}

}  // namespace fedsim
