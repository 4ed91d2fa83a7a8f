#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

#include "domain_sim/kernel/mail.hpp"
#include "domain_sim/messages/messages.hpp"
#include "domain_sim/messages/post_office.hpp"

namespace fedsim {

struct Letter {
  DomainId from{};
  DomainId to{};
  Mail mail;

  void serialize(auto& archive) { archive(from, to, mail); }
};

/// What all domains must agree on after a window.
struct WindowNews {
  Time next = kNever;  // The earliest event or packet.
  double slowest_cpu_s = 0;
  bool is_pause_due = false;

  void merge(const WindowNews& other) {
    next = std::min(next, other.next);
    slowest_cpu_s = std::max(slowest_cpu_s, other.slowest_cpu_s);
    is_pause_due = is_pause_due || other.is_pause_due;
  }
  void serialize(auto& archive) { archive(next, slowest_cpu_s, is_pause_due); }
};

struct PeerMessage {
  std::uint64_t round = 0;
  WindowNews news;
  std::vector<Letter> letters;

  void serialize(auto& archive) { archive(round, news, letters); }
};

/// A worker's part in the exchange after each window.
class PeerExchange {
 public:
  PeerExchange(PostOffice& post, TimeLedger& ledger) : post_(post), ledger_(ledger) {}

  /// Sends the letters for other workers, and replaces them with those for this one. Returns the
  /// news of all workers. Every worker calls it equally often.
  WindowNews exchange(const Advance& plan, WindowNews news, std::vector<Letter>& letters);

 private:
  void send(std::uint32_t peer, const PeerMessage& message);
  PeerMessage receive();

  PostOffice& post_;
  TimeLedger& ledger_;
  std::uint64_t round_ = 0;
  std::multimap<std::uint64_t, PeerMessage> early_;
};

}  // namespace fedsim
