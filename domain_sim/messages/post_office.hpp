#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <mutex>
#include <string>

#include "common/transport/socket.hpp"
#include "common/wire/codec.hpp"
#include "domain_sim/engine/pulse.hpp"
#include "domain_sim/messages/messages.hpp"
#include "domain_sim/messages/post.hpp"
#include "domain_sim/messages/time_ledger.hpp"

namespace fedsim {

/// Ends a worker whose run was given up.
struct Dismissed {};

/// A worker's sockets, all of them private to its machine. Posts go straight to workers on that
/// machine, and all others through the process that started it.
class PostOffice {
 public:
  /// Beyond this many, even neighbours are reached through that process. So the sockets of a
  /// machine do not grow with the square of its workers.
  static constexpr std::size_t kMostDirectPeers = 32;

  PostOffice(std::string crew_endpoint, std::uint32_t worker, Pulse& pulse, TimeLedger& ledger);

  void set_directory(Directory directory);
  [[nodiscard]] std::uint32_t worker_of(DomainId domain) const {
    return directory_.worker_of_domain.at(index(domain));
  }
  [[nodiscard]] std::uint32_t worker() const { return worker_; }
  [[nodiscard]] std::size_t domain_count() const { return directory_.worker_of_domain.size(); }
  [[nodiscard]] const MessageCount& sent_to_workers() const { return sent_; }

  void report(WorkerMessage::Content content);
  void send(std::uint32_t worker, PostKind kind, std::string content);
  /// Waits for the next post of a kind. Others are kept for later. Throws Dismissed.
  template <class Message>
  [[nodiscard]] Message receive(PostKind kind) {
    return decode<Message>(content_of(next_post(kind).bytes()));
  }

  /// Whether `receive` would not have to wait.
  [[nodiscard]] bool has(PostKind kind);
  /// Waits for a post of a kind, but not past the time for the next pulse.
  void wait_for(PostKind kind);
  /// `receive`, with the label and still encoded.
  [[nodiscard]] Received next_post(PostKind kind);

 private:
  bool keep_next_post(std::chrono::milliseconds timeout);
  Socket& socket_for(std::uint32_t worker);

  std::string crew_endpoint_;
  std::uint32_t worker_;
  Pulse& pulse_;
  TimeLedger& ledger_;
  Transport transport_;
  Socket inbox_;
  Socket parent_;
  std::map<std::uint32_t, Socket> peers_;
  Directory directory_;
  bool has_own_core_ = false;
  std::map<PostKind, std::deque<Received>> kept_;
  MessageCount sent_;
  std::mutex sending_;  // Any thread may report, for the pulse.
};

}  // namespace fedsim
