#include "coordinator/results/captures/ip_packet.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <string_view>
#include <utility>

#include "common/net/network_bytes.hpp"
#include "coordinator/results/captures/stream_ends.hpp"

namespace fedsim {
namespace {

using Byte = std::uint8_t;
using Word = std::uint16_t;

constexpr std::size_t kIpHeaderBytes = 20;
constexpr std::size_t kMostIpBytes = std::numeric_limits<Word>::max();
constexpr Byte kProtocolTcp = 6;
constexpr Byte kProtocolUdp = 17;
constexpr Byte kNoOperation = 1;

/// RFC 1071. A payload of zeros adds nothing to it.
void set_checksum(std::string& header, std::size_t offset, std::string_view pseudo_header = {}) {
  std::uint32_t sum = 0;
  for (const std::string_view part : {pseudo_header, std::string_view(header)}) {
    for (std::size_t at = 0; at < part.size(); ++at) {
      sum += static_cast<std::uint32_t>(static_cast<Byte>(part[at])) << (at % 2 == 0 ? 8 : 0);
    }
  }
  while (sum > 0xffff) {
    sum = (sum & 0xffff) + (sum >> 16);
  }
  // To UDP, zero would mean that there is no checksum.
  const bool is_udp = header.size() == kUdpHeaderBytes - kIpHeaderBytes;
  const auto checksum = static_cast<Word>(is_udp && sum == 0xffff ? sum : ~sum);
  header.replace(offset, 2, NetworkBytes().add(checksum).bytes());
}

Byte tcp_header_flags(const Segment& segment) {
  constexpr Byte kAck = 16;
  constexpr std::array<std::pair<Segment::Flag, Byte>, 5> kBits{{{Segment::kFin, 1},
                                                                 {Segment::kSyn, 2},
                                                                 {Segment::kReset, 4},
                                                                 {Segment::kEcnEcho, 64},
                                                                 {Segment::kWindowReduced, 128}}};
  Byte flags = segment.ack > 0 ? kAck : 0;
  for (const auto& [flag, bit] : kBits) {
    flags |= segment.has(flag) ? bit : Byte{0};
  }
  return flags;
}

/// RFC 7323.
Byte window_shift(const TcpSpec& tcp) {
  constexpr int kLargestShift = 14;
  const auto bits = static_cast<int>(std::bit_width(std::uint64_t{tcp.window}));
  return static_cast<Byte>(std::clamp(bits - 16, 0, kLargestShift));
}

NetworkBytes tcp_options(const Segment& segment, const TcpSpec& tcp) {
  NetworkBytes options;
  if (segment.has(Segment::kSyn)) {
    options.add(Byte{2}, Byte{4}, tcp.mss, kNoOperation, Byte{3}, Byte{3}, window_shift(tcp));
    if (tcp.sack) {
      options.add(kNoOperation, kNoOperation, Byte{4}, Byte{2});
    }
  } else if (segment.sack_count > 0) {
    options.add(kNoOperation, kNoOperation, Byte{5}, static_cast<Byte>(2 + 8 * segment.sack_count));
    for (std::size_t block = 0; block < segment.sack_count; ++block) {
      options.add(static_cast<std::uint32_t>(segment.ack + segment.sack.at(block).begin),
                  static_cast<std::uint32_t>(segment.ack + segment.sack.at(block).end));
    }
  }
  const bool fits = kTcpHeaderBytes + options.size() + segment.payload <= kMostIpBytes;
  return fits ? options : NetworkBytes();
}

std::string tcp_header(const StreamEnds& ends, const Segment& segment, const TcpSpec& tcp) {
  const NetworkBytes options = tcp_options(segment, tcp);
  const std::uint32_t window =
      segment.window >> (segment.has(Segment::kSyn) ? 0 : window_shift(tcp));
  const std::size_t words = (kTcpHeaderBytes - kIpHeaderBytes + options.size()) / 4;
  return NetworkBytes()
      .add(ends.source.port, ends.destination.port, static_cast<std::uint32_t>(segment.sequence),
           static_cast<std::uint32_t>(segment.ack), static_cast<Byte>(words << 4),
           tcp_header_flags(segment), static_cast<Word>(std::min(window, 0xffffU)), Word{0},
           Word{0}, options)
      .bytes();
}

std::string ip_header(const StreamEnds& ends, const CapturedPacket& packet, Byte protocol,
                      std::size_t length) {
  constexpr Byte kVersionAndLength = 0x45;
  constexpr Word kDoNotFragment = 0x4000;
  constexpr std::size_t kChecksumOffset = 10;
  const Byte ecn = packet.is_marked ? 3 : (packet.is_ecn_capable ? 2 : 0);
  std::string header =
      NetworkBytes()
          .add(kVersionAndLength, ecn, static_cast<Word>(length), Word{0}, kDoNotFragment,
               packet.ttl, protocol, Word{0}, ends.source.address, ends.destination.address)
          .bytes();
  set_checksum(header, kChecksumOffset);
  return header;
}

}  // namespace

IpPacket encode_ip_packet(const Scenario& scenario, const CapturedPacket& packet) {
  constexpr std::size_t kUdpChecksumOffset = 6;
  constexpr std::size_t kTcpChecksumOffset = 16;
  const StreamEnds ends = ends_of_stream(scenario, packet.stream);
  const bool is_udp = packet.stream.kind == PacketStream::Kind::kUdp;
  const bool is_session = packet.stream.kind == PacketStream::Kind::kSession;
  const std::size_t payload = packet.bytes - (is_udp ? kUdpHeaderBytes : kTcpHeaderBytes);

  std::string header;
  if (is_udp) {
    const auto length = static_cast<Word>(packet.bytes - kIpHeaderBytes);
    header = NetworkBytes().add(ends.source.port, ends.destination.port, length, Word{0}).bytes();
  } else {
    header = tcp_header(
        ends, packet.segment,
        is_session ? TcpSpec{} : scenario.flows[packet.stream.sender].traffic.profile->tcp);
  }
  const Byte protocol = is_udp ? kProtocolUdp : kProtocolTcp;
  set_checksum(header, is_udp ? kUdpChecksumOffset : kTcpChecksumOffset,
               NetworkBytes()
                   .add(ends.source.address, ends.destination.address, Word{protocol},
                        static_cast<Word>(header.size() + payload))
                   .bytes());

  IpPacket encoded{.length = kIpHeaderBytes + header.size() + payload};
  encoded.bytes = ip_header(ends, packet, protocol, encoded.length) + header;
  encoded.bytes.append(is_session ? 0 : payload, '\0');
  return encoded;
}

}  // namespace fedsim
