#include "domain_sim/ns3/model.hpp"

#include <ns3/boolean.h>
#include <ns3/data-rate.h>
#include <ns3/double.h>
#include <ns3/point-to-point-helper.h>
#include <ns3/string.h>
#include <ns3/tcp-cubic.h>
#include <ns3/tcp-dctcp.h>
#include <ns3/tcp-l4-protocol.h>
#include <ns3/tcp-linux-reno.h>
#include <ns3/tcp-socket-base.h>
#include <ns3/uinteger.h>

#include "common/errors/errors.hpp"
#include "domain_sim/ns3/clock.hpp"

namespace fedsim::ns3_domain {
namespace {

constexpr double kPppHeaderBytes = 2;
constexpr std::uint32_t kFullPacketBytes = 1500;

ns3::QueueSizeValue queue_size(const protocol::Queue& queue, std::uint32_t limit) {
  return ns3::QueueSize(queue.in_bytes ? ns3::BYTES : ns3::PACKETS, limit);
}

ns3::DataRateValue data_rate(const protocol::Link& link) {
  return ns3::DataRate(std::llround(link.rate_bps));
}

ns3::Ptr<ns3::QueueDisc> make_queue_disc(const protocol::Link& link) {
  const protocol::Queue& queue = link.queue;
  ns3::ObjectFactory factory("ns3::FifoQueueDisc");
  if (queue.discipline == "red") {
    factory = ns3::ObjectFactory(
        "ns3::RedQueueDisc", "MinTh", ns3::DoubleValue(queue.red_min), "MaxTh",
        ns3::DoubleValue(queue.red_max), "QW", ns3::DoubleValue(queue.red_weight), "LInterm",
        ns3::DoubleValue(1 / queue.red_probability), "MeanPktSize",
        ns3::UintegerValue(queue.red_packet_bytes), "Gentle", ns3::BooleanValue(queue.red_gentle),
        "LinkBandwidth", data_rate(link), "UseEcn", ns3::BooleanValue(queue.ecn));
  } else if (queue.discipline == "codel") {
    factory = ns3::ObjectFactory(
        "ns3::CoDelQueueDisc", "Target", ns3::TimeValue(to_ns3(queue.codel_target)), "Interval",
        ns3::TimeValue(to_ns3(queue.codel_interval)), "UseEcn", ns3::BooleanValue(queue.ecn));
  } else if (queue.mark_threshold == 0) {
    return nullptr;
  }
  // One waiting packet is in the device.
  const std::uint32_t in_device = queue.in_bytes ? kFullPacketBytes : 1;
  factory.Set("MaxSize", queue_size(queue, std::max(queue.limit, 2 * in_device) - in_device));
  const auto disc = factory.Create<ns3::QueueDisc>();
  if (queue.mark_threshold > 0) {
    // No queue disc of ns-3 marks by the present backlog and lets other packets pass. The backlog
    // here includes the new packet, which makes up for the one in the device.
    const auto mark = [disc = ns3::PeekPointer(disc), threshold = queue.mark_threshold](
                          const ns3::Ptr<const ns3::QueueDiscItem>& item) {
      if (disc->GetCurrentSize().GetValue() >= threshold) {
        ns3::ConstCast<ns3::QueueDiscItem>(item)->Mark();
      }
    };
    disc->TraceConnectWithoutContext("Enqueue",
                                     ns3::Callback<void, ns3::Ptr<const ns3::QueueDiscItem>>(mark));
  }
  return disc;
}

/// At a loss, RFC 5681 halves all unacknowledged data. ns-3 leaves out what is SACKed or lost, and
/// so backs off further.
template <class Reno>
struct HalvingFlightSize : Reno {
  std::uint32_t GetSsThresh(ns3::Ptr<const ns3::TcpSocketState> state,
                            std::uint32_t /*in_network*/) override {
    const std::uint32_t flight = state->m_highTxMark.Get() - state->m_lastAckedSeq;
    return Reno::GetSsThresh(state, std::min(flight, state->m_cWnd.Get()));
  }
  ns3::Ptr<ns3::TcpCongestionOps> Fork() override {
    return ns3::CopyObject<HalvingFlightSize>(this);
  }
};

ns3::Ptr<ns3::TcpCongestionOps> make_congestion_control(const std::string& name) {
  if (name == "newreno") {
    return ns3::CreateObject<HalvingFlightSize<ns3::TcpNewReno>>();
  }
  if (name == "newreno_abc") {
    return ns3::CreateObject<HalvingFlightSize<ns3::TcpLinuxReno>>();
  }
  if (name == "cubic") {
    return ns3::CreateObject<ns3::TcpCubic>();
  }
  if (name == "dctcp") {
    return ns3::CreateObject<ns3::TcpDctcp>();
  }
  throw RunError("ns-3 has no congestion control '" + name + "'; give the domain `tcp: none`");
}

}  // namespace

BuiltLink make_point_to_point(const protocol::Link& link, const ns3::NodeContainer& ends,
                              const ns3::Ptr<ns3::QueueDisc>& queue_disc) {
  if (link.queue.limit == 0) {
    throw RunError("ns-3 cannot run a link with `queue: 0`");
  }
  // ns-3 frames each packet with two bytes. The gap and the delay make that the scenario's framing.
  // One picosecond less has a departure come before a simultaneous arrival, as in fedsim.
  const Time framing = from_seconds((link.framing - kPppHeaderBytes) * 8 / link.rate_bps);
  ns3::PointToPointHelper helper;
  helper.SetDeviceAttribute("DataRate", data_rate(link));
  helper.SetDeviceAttribute("Mtu", ns3::UintegerValue(UINT16_MAX));
  helper.SetDeviceAttribute("InterframeGap", ns3::TimeValue(to_ns3(framing - Time{1})));
  helper.SetChannelAttribute("Delay", ns3::TimeValue(to_ns3(link.delay + framing)));
  if (queue_disc) {
    helper.SetQueue("ns3::DropTailQueue", "MaxSize", ns3::StringValue("1p"));
  } else {
    helper.SetQueue("ns3::DropTailQueue", "MaxSize", queue_size(link.queue, link.queue.limit));
    helper.DisableFlowControl();
  }
  return {helper.Install(ends), queue_disc};
}

BuiltLink Model::make_link(const protocol::Link& link, const ns3::NodeContainer& ends) {
  return make_point_to_point(link, ends, make_queue_disc(link));
}

ns3::Ptr<ns3::Socket> Model::make_socket(const protocol::TcpFlow& flow, const std::string& name,
                                         const ns3::Ptr<ns3::Node>& node) {
  if (!flow.handshake) {
    throw RunError("flow '" + name +
                   "' has no handshake, which ns-3 cannot leave out; give the domain `tcp: none`");
  }
  const auto socket =
      ns3::DynamicCast<ns3::TcpSocketBase>(node->GetObject<ns3::TcpL4Protocol>()->CreateSocket());
  socket->SetCongestionControlAlgorithm(make_congestion_control(flow.congestion));
  socket->SetAttribute("SegmentSize", ns3::UintegerValue(flow.mss));
  // The send buffer stands for the receive window: ns-3 3.37 can crash when that fills in a loss.
  socket->SetAttribute("SndBufSize", ns3::UintegerValue(flow.window));
  socket->SetAttribute("RcvBufSize", ns3::UintegerValue(1U << 30));
  socket->SetAttribute("InitialCwnd", ns3::UintegerValue(flow.initial_window));
  socket->SetAttribute("DelAckCount", ns3::UintegerValue(flow.ack_every));
  socket->SetAttribute("DelAckTimeout", ns3::TimeValue(to_ns3(flow.ack_delay)));
  socket->SetAttribute("MinRto", ns3::TimeValue(to_ns3(flow.min_timeout)));
  socket->SetAttribute("Sack", ns3::BooleanValue(flow.sack));
  socket->SetAttribute("UseEcn", ns3::StringValue(flow.ecn ? "On" : "Off"));
  return socket;
}

}  // namespace fedsim::ns3_domain
