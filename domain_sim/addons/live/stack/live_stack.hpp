#pragma once

#include <span>

#include "domain_sim/addons/live/stack/call_desk.hpp"
#include "domain_sim/addons/live/stack/datagrams.hpp"
#include "domain_sim/addons/live/stack/stream_table.hpp"
#include "domain_sim/models/traffic/live_ends.hpp"

namespace fedsim {

/// What the kernel would be to the programs of this process: it answers their calls, and joins
/// their sockets to the engines.
class LiveStack final : public LiveEnds {
 public:
  /// The engines have handled all events before `now`.
  LiveStack(const LiveSetup& setup, std::span<Engine* const> engines,
            const PreloadSettings& settings, Poller& poller, LiveNews& news, const Time& now);

  void on_segment(FlowId flow, Direction side, const Segment& segment, Time now) override;
  void on_timer(const Event& timer) override;

  [[nodiscard]] HostPaths& paths() { return paths_; }
  /// Gives the programs what has arrived. Returns whether any may now have something to do.
  bool deliver();
  [[nodiscard]] bool lacks_payload() const {
    return streams_.lacks_payload() || datagrams_.lacks_payload();
  }
  /// Records what is still under way.
  void finish();

 private:
  void receive(const LiveArrival& arrival, Time now);
  void wake(const VirtualSocket& socket);
  [[nodiscard]] Answer answer(const Call& call, Descriptor attached);
  [[nodiscard]] Answer answer_for_socket(const Call& call, VirtualSocket& socket);
  [[nodiscard]] Answer look_up(const Call& call) const;

  const Time& now_;
  HostPaths paths_;
  SocketTable sockets_;
  StreamTable streams_;
  LiveDatagrams datagrams_;
  CallDesk desk_;
};

}  // namespace fedsim
