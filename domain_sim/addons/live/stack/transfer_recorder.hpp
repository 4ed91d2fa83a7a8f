#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "domain_sim/addons/live/base/live_news.hpp"

namespace fedsim {

/// Cuts what the client of a connection sends and gets into the transfers of a trace. A new one
/// begins when the client writes after a response, or after a pause with nothing under way.
class TransferRecorder {
 public:
  TransferRecorder(FlowId flow, Time opened_at) : flow_(flow), open_{opened_at} {}

  void on_write(std::uint64_t bytes, bool was_idle, Time now) {
    constexpr Time kPause = 100ms;
    if (open_.response_bytes > 0 || (open_.bytes > 0 && was_idle && now - last_write_ >= kPause)) {
      done_.push_back(std::exchange(open_, {now}));
    }
    open_.bytes += bytes;
    last_write_ = now;
  }
  void on_response(std::uint64_t bytes) { open_.response_bytes += bytes; }
  void on_peer_window(std::uint32_t bytes) { peer_window_ = std::max(peer_window_, bytes); }

  /// `unsent_bytes` were written, and never left.
  void finish(const TcpSpec& client, std::uint64_t unsent_bytes,
              std::vector<RecordedTransfer>& transfers) {
    open_.bytes -= std::min(open_.bytes, unsent_bytes);
    done_.push_back(open_);
    for (TracedTransfer transfer : done_) {
      if (transfer.bytes + transfer.response_bytes == 0) {
        continue;
      }
      // A flow has one window for both ways, and its transfers begin with a byte at least.
      TcpSpec tcp = client;
      tcp.window = transfer.bytes > transfer.response_bytes
                       ? std::max<std::uint32_t>(peer_window_, tcp.mss)
                       : tcp.window;
      transfer.bytes = std::max<std::uint64_t>(transfer.bytes, 1);
      transfers.push_back({flow_, transfer, tcp});
    }
  }

 private:
  FlowId flow_;
  TracedTransfer open_;
  std::vector<TracedTransfer> done_;
  Time last_write_{};
  std::uint32_t peer_window_ = 0;
};

}  // namespace fedsim
