#include "domain_sim/ns3/tcp_application.hpp"

#include <ns3/inet-socket-address.h>
#include <ns3/tcp-tx-buffer.h>

#include <limits>

#include "common/errors/errors.hpp"
#include "domain_sim/ns3/clock.hpp"

namespace fedsim::ns3_domain {
namespace {

constexpr std::uint16_t kServerPort = 80;
constexpr std::uint64_t kWithoutEnd = std::numeric_limits<std::uint64_t>::max();
/// A socket cannot take back what was written, so little is written ahead of the flow's stop.
constexpr std::int64_t kSegmentsAhead = 4;

using SocketPtr = ns3::Ptr<ns3::Socket>;
using SocketEvent = ns3::Callback<void, SocketPtr>;

}  // namespace

TcpApplication::TcpApplication(const protocol::Slice& slice, std::uint32_t flow,
                               const Network& network, Model& model, Ledger& ledger)
    : spec_(slice.tcp_flows[flow]),
      name_(slice.routes[spec_.out].flow),
      flow_(flow),
      model_(model),
      ledger_(ledger),
      client_(network.first_node(spec_.out)),
      listener_(model.make_socket(spec_, name_, network.first_node(spec_.back))) {
  listener_->Bind(ns3::InetSocketAddress(Network::address_of(spec_.out), kServerPort));
  listener_->Listen();
  const auto on_accept = [this](const SocketPtr& socket, const ns3::Address& client) {
    const auto known = number_of_port_.find(ns3::InetSocketAddress::ConvertFrom(client).GetPort());
    if (known != number_of_port_.end()) {
      attach(known->second, kServer, socket);
    }
    socket->SetCloseCallbacks(SocketEvent([](const SocketPtr& own) { own->Close(); }), {});
  };
  listener_->SetAcceptCallback({}, ns3::Callback<void, SocketPtr, const ns3::Address&>(on_accept));
}

void TcpApplication::add(const protocol::Transfer& transfer) {
  if (transfer.start) {
    open_at(*transfer.start, transfer);
  } else {
    waiting_.push_back(transfer);
    think();
  }
}

void TcpApplication::think() {
  if (unfinished_ == 0 && !waiting_.empty()) {
    open_at(last_end_ + waiting_.front().think.value_or(Time{}), waiting_.front());
    waiting_.pop_front();
  }
}

void TcpApplication::open_at(Time time, const protocol::Transfer& transfer) {
  ++unfinished_;
  if (time < spec_.stop) {
    ns3::Simulator::ScheduleWithContext(client_->GetId(), wait_until(time),
                                        [this, transfer] { open(transfer); });
  }
}

void TcpApplication::open(const protocol::Transfer& transfer) {
  const SocketPtr socket = model_.make_socket(spec_, name_, client_);
  ns3::Address own;
  if (socket->Bind() != 0 || socket->GetSockName(own) != 0) {
    throw RunError("ns-3 has run out of ports for flow '" + name_ + "'");
  }
  const std::uint64_t bytes = transfer.bytes > 0 ? transfer.bytes : kWithoutEnd;
  const std::uint16_t port = ns3::InetSocketAddress::ConvertFrom(own).GetPort();
  connections_[transfer.number] = {
      transfer,
      now(),
      port,
      {End{.unwritten = bytes, .unread = transfer.response_bytes}, End{.unread = bytes}}};
  number_of_port_[port] = transfer.number;
  ledger_.summary().transfers.push_back({flow_, transfer.number, now()});
  attach(transfer.number, kClient, socket);
  socket->Connect(ns3::InetSocketAddress(Network::address_of(spec_.out), kServerPort));
}

void TcpApplication::attach(std::uint32_t number, Side side, const SocketPtr& socket) {
  connections_.at(number).ends[side].socket = ns3::DynamicCast<ns3::TcpSocketBase>(socket);
  socket->SetRecvCallback(
      SocketEvent([this, number, side](const SocketPtr& own) { read(number, side, *own); }));
  socket->SetSendCallback(ns3::Callback<void, SocketPtr, std::uint32_t>(
      [this, number, side](const SocketPtr& /*own*/, std::uint32_t /*room*/) {
        write(number, side);
      }));
  const auto on_sent = [this, number, side](const ns3::SequenceNumber32& /*before*/,
                                            const ns3::SequenceNumber32& highest) {
    if (const auto found = connections_.find(number); found != connections_.end()) {
      found->second.ends[side].sent_up_to = highest;
      // The socket is in the middle of sending.
      ns3::Simulator::ScheduleNow([this, number, side] { write(number, side); });
    }
  };
  socket->TraceConnectWithoutContext(
      "HighestSequence",
      ns3::Callback<void, ns3::SequenceNumber32, ns3::SequenceNumber32>(on_sent));
}

void TcpApplication::write(std::uint32_t number, Side side) {
  const auto found = connections_.find(number);
  if (found == connections_.end()) {
    return;
  }
  const bool is_cut_off = spec_.is_cut_at_stop && now() >= spec_.stop;
  End& end = found->second.ends[side];
  while (end.unwritten > 0 && !is_cut_off &&
         end.socket->GetTxBuffer()->TailSequence() - end.sent_up_to < kSegmentsAhead * spec_.mss) {
    const auto bytes =
        static_cast<std::uint32_t>(std::min<std::uint64_t>(end.unwritten, spec_.mss));
    if (end.socket->GetTxAvailable() < bytes ||
        end.socket->Send(ns3::Create<ns3::Packet>(bytes), 0) < 0) {
      return;
    }
    end.unwritten -= bytes;
  }
}

void TcpApplication::read(std::uint32_t number, Side side, ns3::Socket& socket) {
  std::uint64_t bytes = 0;
  for (auto packet = socket.Recv(); packet && packet->GetSize() > 0; packet = socket.Recv()) {
    bytes += packet->GetSize();
  }
  if (bytes == 0) {
    return;
  }
  ledger_.summary().routes[side == kServer ? spec_.out : spec_.back].delivered_bytes += bytes;
  Connection& connection = connections_.at(number);
  End& end = connection.ends[side];
  end.unread -= bytes;
  if (end.unread == 0 && side == kServer && connection.transfer.response_bytes > 0) {
    end.unwritten = connection.transfer.response_bytes;
    write(number, side);
  } else if (end.unread == 0) {
    complete(number);
  }
}

void TcpApplication::complete(std::uint32_t number) {
  const Connection connection = std::move(connections_.extract(number).mapped());
  number_of_port_.erase(connection.port);
  ledger_.summary().transfers.push_back({flow_, number, connection.start, now()});
  ns3::Simulator::ScheduleWithContext(
      client_->GetId(), ns3::Time(),
      [socket = connection.ends[kClient].socket] { socket->Close(); });
  --unfinished_;
  last_end_ = now();
  think();
}

}  // namespace fedsim::ns3_domain
