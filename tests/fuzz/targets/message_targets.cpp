// What processes say to each other. The first byte of an input chooses the kind of message.

#include <fcntl.h>

#include "common/net/network_bytes.hpp"
#include "common/process/descriptor.hpp"
#include "common/transport/frames.hpp"
#include "common/wire/codec.hpp"
#include "common/wire/wire.hpp"
#include "coordinator/runtime/checkpoint/run_identity.hpp"
#include "coordinator/runtime/launch/relay/relay_messages.hpp"
#include "domain_sim/borders/conservative/peer_exchange.hpp"
#include "domain_sim/engine/parcel.hpp"
#include "proxy/protocol/audit.hpp"
#include "proxy/protocol/channel.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "tests/fuzz/fuzz_target.hpp"
#include "tests/support/whole_slice.hpp"

namespace fedsim::testing {
namespace {

/// A byte before each frame gives its length.
void read_frames(std::string_view bytes) {
  FrameReader reader;
  while (!bytes.empty()) {
    const std::string_view frame = bytes.substr(1, static_cast<unsigned char>(bytes[0]));
    std::ignore = reader.take(frame);
    bytes.remove_prefix(1 + frame.size());
  }
}

void fuzz_wire(const std::string& input, ScratchFolder& /*folder*/) {
  const std::string_view bytes = std::string_view(input).substr(input.empty() ? 0 : 1);
  switch (input[0]) {
    case 'q':
      std::ignore = decode<Request>(bytes);
      break;
    case 'w':
      std::ignore = decode<WorkerMessage>(bytes);
      break;
    case 'p':
      std::ignore = decode<PeerMessage>(bytes);
      break;
    case 'b':
      std::ignore = decode<BatchBundle>(bytes);
      break;
    case 's':
      std::ignore = decode<Summary>(bytes);
      break;
    case 'c':
      std::ignore = decode<Parcel>(bytes);
      break;
    case 'r':
      std::ignore = decode_relay_message(bytes);
      break;
    case 'i':
      std::ignore = from_wire<RunIdentity>(bytes);
      break;
    case 'l':
      std::ignore = label_of(bytes);
      break;
    default:
      read_frames(bytes);
  }
}

/// The order to adopt the whole of an example.
std::string request_for_example(const std::string& name) {
  const Scenario scenario = load_scenario(FEDSIM_SOURCE_DIR "/scenarios/examples/" + name).scenario;
  return encode(Request{.domains = {{{}, {Adopt{whole_slice_with_mailboxes(scenario)}}}}});
}

Seeds wire_seeds() {
  const std::vector<Batch> batches{{{}, {}, "bytes"}, {}};
  const Findings findings{.flows = {{}, {}}, .arcs = {{}}, .transfers = {{}}};
  const Reply reply{{{.batches = batches, .findings = {findings}, .congestion = {{}}}}};
  const DomainOrders orders{{}, {Attempt{}, Review{batches}, Ship{}, Converse{}, ForeignSetup{}}};
  std::string frames;
  FrameWriter().split(1, "message", [&](std::string_view frame) {
    frames.append(1, static_cast<char>(frame.size())).append(frame);
  });
  return {'q' + request_for_example("tcp_queues.yaml"),
          'q' + request_for_example("own_routers.yaml"),
          'q' + encode(Request{Directory{{0, 1, 1}}, Advance{.peers = {1, 2}}, {orders}}),
          'w' + encode(WorkerMessage{1, reply}),
          'p' + encode(PeerMessage{.notes = std::vector<WindowNote>(2)}),
          'b' + encode(BatchBundle{1, batches}),
          's' + encode(Summary{}),
          'c' + encode(Parcel{}),
          'r' + encode_relay_message(Muster{3, {{{{"host", 1}, "name"}}, {}}}),
          'i' + to_wire(RunIdentity()),
          'l' + make_post({4, PostKind::kWindow}, "content"),
          'f' + frames};
}

/// Three packets over a link and a stand-in, and a transfer.
struct ProtocolSample {
  protocol::Slice slice{.nodes = {"a", "b", "c"},
                        .links = {{.to = 1, .rate_bps = 8000, .delay = 10ms}},
                        .routes = {{"f", 0, {{.to = 1, .link = 0}, {.to = 2, .delay = 20ms}}}}};
  protocol::Run run{.until = 1s,
                    .sends = {{0, 100, false, {0ms, 1ms, 999ms}}},
                    .transfers = {{.number = 7, .bytes = 1}}};
  protocol::Summary summary{
      .routes = {{3, 1, 1, 0.13, 0, {{{3, 300, 1, 0, 1, 100}}, {{1, 100, 0, 0, 1, 100}}}}},
      .transfers = {{0, 7, 1ms}}};
};

/// Bit 0 of the first byte chooses CBOR, and bit 1 requests in place of answers.
void fuzz_domain_protocol(const std::string& input, ScratchFolder& folder) {
  const std::filesystem::path path = folder.write("stream", input.substr(input.empty() ? 0 : 1));
  const Descriptor stream(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  protocol::Channel channel(stream.number(), -1);
  channel.set_encoding((input[0] & 1) != 0 ? protocol::Encoding::kCbor : protocol::Encoding::kJson);
  if ((input[0] & 2) != 0) {
    while (channel.receive<protocol::Request>()) {
    }
    return;
  }
  const ProtocolSample sample;
  while (const auto answer = channel.receive<protocol::Answer>()) {
    if (const auto* summary = std::get_if<protocol::Summary>(&*answer)) {
      protocol::Audit(sample.slice).check(sample.run, *summary);
    }
  }
}

template <class Message>
void add_in_both_encodings(const Message& message, char first_byte, Seeds& seeds) {
  const std::string cbor = protocol::encode(message, protocol::Encoding::kCbor);
  seeds.push_back(first_byte + protocol::encode(message, protocol::Encoding::kJson) + '\n');
  const std::string length = NetworkBytes().add(static_cast<std::uint32_t>(cbor.size())).bytes();
  seeds.push_back(static_cast<char>(first_byte + 1) + length + cbor);
}

Seeds domain_protocol_seeds() {
  const ProtocolSample sample;
  Seeds seeds;
  add_in_both_encodings<protocol::Answer>(sample.summary, '0', seeds);
  add_in_both_encodings<protocol::Request>(sample.slice, '2', seeds);
  add_in_both_encodings<protocol::Request>(sample.run, '2', seeds);
  return seeds;
}

}  // namespace

FuzzTargets message_targets() {
  return {
      {"wire", "common/wire/*", fuzz_wire, wire_seeds},
      {"domain_protocol", "proxy/protocol/messages*", fuzz_domain_protocol, domain_protocol_seeds},
  };
}

}  // namespace fedsim::testing
