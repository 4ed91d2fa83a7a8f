#pragma once

#include <ns3/double.h>
#include <ns3/inet-socket-address.h>
#include <ns3/node.h>
#include <ns3/packet.h>
#include <ns3/random-variable-stream.h>
#include <ns3/simulator.h>
#include <ns3/socket.h>
#include <ns3/tcp-socket-factory.h>
#include <ns3/udp-socket-factory.h>

#include <algorithm>
#include <cstdint>

struct FlowEnds {
  ns3::Ptr<ns3::Node> sender;
  ns3::Ptr<ns3::Node> receiver;
  ns3::InetSocketAddress target;
};

// A stream of datagrams or one TCP connection. Its sockets exist only from its start, since ns-3
// searches all sockets of a node for each packet.
// NOLINTBEGIN(performance-unnecessary-value-param): ns-3 fixes the signatures of callbacks.
class SocketFlow {
 public:
  explicit SocketFlow(FlowEnds ends) : ends_(std::move(ends)) {}

  void start_udp(std::uint32_t payload, double interval_s, bool is_poisson) {
    open(ns3::UdpSocketFactory::GetTypeId());
    sink_->SetRecvCallback(ns3::MakeCallback(&SocketFlow::drain, this));
    source_->Connect(ends_.target);
    if (is_poisson) {
      gaps_s_ = ns3::CreateObjectWithAttributes<ns3::ExponentialRandomVariable>(
          "Mean", ns3::DoubleValue(interval_s));
      send_after_gap(payload);
    } else {
      gaps_s_ = ns3::CreateObjectWithAttributes<ns3::ConstantRandomVariable>(
          "Constant", ns3::DoubleValue(interval_s));
      send_datagram(payload);
    }
  }

  // With 0 bytes, it never ends.
  void start_tcp(std::uint64_t bytes) {
    total_bytes_ = unsent_bytes_ = bytes > 0 ? bytes : UINT64_MAX;
    start_ = ns3::Simulator::Now();
    open(ns3::TcpSocketFactory::GetTypeId());
    sink_->Listen();
    sink_->SetAcceptCallback(
        ns3::MakeNullCallback<bool, ns3::Ptr<ns3::Socket>, const ns3::Address&>(),
        ns3::MakeCallback(&SocketFlow::accept, this));
    source_->SetSendCallback(ns3::MakeCallback(&SocketFlow::fill, this));
    source_->Connect(ends_.target);
  }

  void count_delay(const ns3::Time& delay) {
    ++timed_packets_;
    total_delay_s_ += delay.GetSeconds();
  }

  std::uint64_t received_bytes() const { return received_bytes_; }
  std::uint64_t timed_packets() const { return timed_packets_; }
  double total_delay_s() const { return total_delay_s_; }
  // 0 until the last byte has arrived.
  double completion_s() const { return completion_s_; }

 private:
  void open(ns3::TypeId protocol) {
    sink_ = ns3::Socket::CreateSocket(ends_.receiver, protocol);
    sink_->Bind(ns3::InetSocketAddress(ns3::Ipv4Address::GetAny(), ends_.target.GetPort()));
    source_ = ns3::Socket::CreateSocket(ends_.sender, protocol);
    source_->Bind();
  }

  void send_after_gap(std::uint32_t payload) {
    ns3::Simulator::Schedule(ns3::Seconds(gaps_s_->GetValue()), &SocketFlow::send_datagram, this,
                             payload);
  }

  void send_datagram(std::uint32_t payload) {
    source_->Send(ns3::Create<ns3::Packet>(payload));
    send_after_gap(payload);
  }

  void accept(ns3::Ptr<ns3::Socket> connection, const ns3::Address& /*peer*/) {
    connection->SetRecvCallback(ns3::MakeCallback(&SocketFlow::drain, this));
    connection->ShutdownSend();  // So it closes when the sender does.
    sink_->Close();
  }

  void fill(ns3::Ptr<ns3::Socket> source, std::uint32_t room) {
    // Whole segments in large writes spare ns-3 the joining of pieces.
    constexpr std::uint64_t kWriteBytes = 40 * 1460;
    while (unsent_bytes_ > 0 && room >= kWriteBytes) {
      const auto bytes = static_cast<std::uint32_t>(std::min(unsent_bytes_, kWriteBytes));
      source->Send(ns3::Create<ns3::Packet>(bytes));
      room -= bytes;
      unsent_bytes_ -= bytes;
    }
  }

  void drain(ns3::Ptr<ns3::Socket> socket) {
    for (auto packet = socket->Recv(); packet && packet->GetSize() > 0; packet = socket->Recv()) {
      received_bytes_ += packet->GetSize();
      if (received_bytes_ == total_bytes_) {
        completion_s_ = (ns3::Simulator::Now() - start_).GetSeconds();
        source_->Close();  // No earlier: ns-3 does not repair all losses once it has sent a FIN.
      }
    }
  }

  FlowEnds ends_;
  ns3::Ptr<ns3::Socket> source_;
  ns3::Ptr<ns3::Socket> sink_;
  ns3::Ptr<ns3::RandomVariableStream> gaps_s_;
  ns3::Time start_;
  std::uint64_t total_bytes_ = 0;
  std::uint64_t unsent_bytes_ = 0;
  std::uint64_t received_bytes_ = 0;
  std::uint64_t timed_packets_ = 0;
  double total_delay_s_ = 0;
  double completion_s_ = 0;
};
// NOLINTEND(performance-unnecessary-value-param)
