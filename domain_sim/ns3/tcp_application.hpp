#pragma once

#include <ns3/tcp-socket-base.h>

#include <array>
#include <deque>
#include <map>

#include "domain_sim/ns3/network.hpp"

namespace fedsim::ns3_domain {

/// The client and the server of a TCP flow, on ns-3's sockets.
class TcpApplication {
 public:
  TcpApplication(const protocol::Slice& slice, std::uint32_t flow, const Network& network,
                 Model& model, Ledger& ledger);
  TcpApplication(const TcpApplication&) = delete;
  TcpApplication& operator=(const TcpApplication&) = delete;

  void add(const protocol::Transfer& transfer);

 private:
  enum Side : std::uint8_t { kClient, kServer };

  struct End {
    ns3::Ptr<ns3::TcpSocketBase> socket;
    std::uint64_t unwritten = 0;
    std::uint64_t unread = 0;
    ns3::SequenceNumber32 sent_up_to{1};
  };

  struct Connection {
    protocol::Transfer transfer;
    Time start{};
    std::uint16_t port = 0;  // The client's.
    std::array<End, 2> ends;
  };

  void think();
  void open_at(Time time, const protocol::Transfer& transfer);
  void open(const protocol::Transfer& transfer);
  void attach(std::uint32_t number, Side side, const ns3::Ptr<ns3::Socket>& socket);
  void write(std::uint32_t number, Side side);
  void read(std::uint32_t number, Side side, ns3::Socket& socket);
  void complete(std::uint32_t number);

  const protocol::TcpFlow& spec_;
  const std::string& name_;
  std::uint32_t flow_;
  Model& model_;
  Ledger& ledger_;
  ns3::Ptr<ns3::Node> client_;
  ns3::Ptr<ns3::Socket> listener_;
  std::map<std::uint32_t, Connection> connections_;  // By the transfer's number.
  std::map<std::uint16_t, std::uint32_t> number_of_port_;
  std::deque<protocol::Transfer> waiting_;  // For the one before them.
  std::size_t unfinished_ = 0;              // Those that are planned or open.
  Time last_end_{};
};

}  // namespace fedsim::ns3_domain
