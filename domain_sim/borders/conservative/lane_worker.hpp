#pragma once

#include <functional>
#include <vector>

#include "domain_sim/borders/conservative/peer_exchange.hpp"
#include "domain_sim/engine/engine.hpp"

namespace fedsim {

class LiveSession;

/// The engines of one lane, and the way of their mail. One thread at a time uses it.
class LaneWorker {
 public:
  /// `peers` and `live` may be null. The engines come in order.
  LaneWorker(std::uint32_t lane, std::vector<Engine*> engines, Timetable& timetable,
             PeerExchange* peers, LiveSession* live);

  /// Nothing more happens here before it.
  [[nodiscard]] Time clock() const;
  /// Reads the mail of a window, and returns the work that the window has waited on.
  WorkChain read_mail(Time end);
  /// It may stop short of the end, once `goes_on` is false.
  void run(Time end, const std::function<bool()>& goes_on);
  /// Tells the neighbours of a window that began at `start`, and closes it.
  void send_mail(Time start, const WorkChain& chain);
  /// Puts all that is still in the mail into the engines.
  void take_last_mail();

 private:
  void deliver(Time limit);

  std::uint32_t lane_;
  std::vector<Engine*> engines_;
  Timetable& timetable_;
  PeerExchange* peers_;
  LiveSession* live_;
  std::vector<Mail*> outboxes_;  // By exit; null where no packet can leave.
  std::vector<Letter> letters_;
  std::vector<Mail*> emptied_;  // Outboxes that the last window has sent, with their room.
};

}  // namespace fedsim
