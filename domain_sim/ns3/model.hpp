#pragma once

#include <ns3/net-device-container.h>
#include <ns3/node-container.h>
#include <ns3/packet.h>
#include <ns3/queue-disc.h>
#include <ns3/socket.h>

#include <functional>
#include <string>

#include "proxy/protocol/messages.hpp"

namespace fedsim::ns3_domain {

struct BuiltLink {
  ns3::NetDeviceContainer devices;      // The sender's, then the receiver's.
  ns3::Ptr<ns3::QueueDisc> queue_disc;  // In front of the sender's; null for none.
};

/// What a domain is built from in ns-3. As it is, it follows the scenario; derive from it to put
/// your own model inside. ns3::Names knows the nodes.
class Model {
 public:
  virtual ~Model() = default;

  /// One of the domain's links, for the direction from the first node to the second.
  virtual BuiltLink make_link(const protocol::Link& link, const ns3::NodeContainer& ends);
  /// A socket of a TCP flow, for the client or for the server's listener.
  virtual ns3::Ptr<ns3::Socket> make_socket(const protocol::TcpFlow& flow, const std::string& name,
                                            const ns3::Ptr<ns3::Node>& node);
  /// The network stands, and time is still zero.
  virtual void on_built(const protocol::Slice& /*slice*/) {}
  /// All up to now is final. Whatever else a model writes, it may write again after a rollback.
  virtual void on_accepted() {}

  /// For a model that discards a packet where none of the usual drop traces sees it.
  std::function<void(const ns3::Ptr<const ns3::Packet>&)> report_drop;
};

/// A point-to-point link with the scenario's rate, delay and framing. Without a queue disc, its
/// device has a drop-tail queue of the scenario's limit; with one, it holds a single packet.
[[nodiscard]] BuiltLink make_point_to_point(const protocol::Link& link,
                                            const ns3::NodeContainer& ends,
                                            const ns3::Ptr<ns3::QueueDisc>& queue_disc = nullptr);

/// Speaks the domain protocol on standard input and output until the input ends, and returns the
/// exit status. The arguments may set ns-3's defaults, as in `--ns3::TcpCubic::HyStart=true`.
int serve(Model& model, int argc, char** argv);

}  // namespace fedsim::ns3_domain
