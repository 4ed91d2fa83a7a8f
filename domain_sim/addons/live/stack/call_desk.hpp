#pragma once

#include <functional>
#include <list>

#include "domain_sim/addons/live/base/poller.hpp"
#include "domain_sim/addons/live/preload/calls.hpp"

namespace fedsim {

/// Takes the calls of the preloaded library. Each comes on a connection of its own.
class CallDesk {
 public:
  using Answerer = std::function<Answer(const Call&, Descriptor attached)>;

  CallDesk(Poller& poller, const PreloadSettings& settings, Answerer answerer);

 private:
  void take_callers();
  /// Returns false if the call has not come yet.
  bool serve(int caller);

  Poller& poller_;
  Secret secret_;
  Answerer answerer_;
  WatchedDescriptor listener_;
  std::list<WatchedDescriptor> callers_;
};

}  // namespace fedsim
