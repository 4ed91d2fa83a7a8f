#pragma once

#include <optional>
#include <string>

#include "domain_sim/addons/live/stack/host_paths.hpp"
#include "domain_sim/addons/live/stack/socket_table.hpp"
#include "domain_sim/addons/live/stack/transfer_recorder.hpp"
#include "domain_sim/tcp/tcp_endpoint.hpp"

namespace fedsim {

/// One end of a program's connection: a simulated end point, fed from the program's socket.
class LiveStream {
 public:
  struct Services {
    HostPaths& paths;
    SocketTable& sockets;
    LiveNews& news;
  };

  /// A server has no socket until the handshake is over. A client's holds a plug of so many bytes.
  LiveStream(Services services, const LiveEnd& end, const SocketOptions& options, Time now,
             VirtualSocket* socket = nullptr, std::size_t plug_bytes = 0);

  // These two send segments, so they run inside the engine's events.
  void receive(const Segment& segment, Time now);
  /// Takes what the program has written, and does all that is due.
  void advance(Time now);

  void add_payload(const std::string& bytes) { incoming_ += bytes; }
  /// Gives the program what has arrived. Returns whether a segment has become due.
  bool deliver();
  /// Takes the socket's options anew.
  void heed_options();
  /// The run is over.
  void abandon() { end(0); }

  [[nodiscard]] Time deadline() const;
  /// The connection is over, though the program may have more to read.
  [[nodiscard]] bool is_over() const { return is_over_; }
  [[nodiscard]] bool is_done() const { return is_over_ && socket_ == nullptr; }
  /// Whether segments have arrived ahead of their bytes.
  [[nodiscard]] bool lacks_payload() const {
    return socket_ != nullptr && undelivered_bytes() > incoming_.size() - first_incoming_;
  }
  [[nodiscard]] StreamFacts facts() const;

 private:
  [[nodiscard]] std::uint64_t undelivered_bytes() const {
    return endpoint_.delivered_bytes() - handed_bytes_;
  }
  [[nodiscard]] std::uint32_t free_window() const;
  [[nodiscard]] bool owes_window_update() const;
  [[nodiscard]] std::size_t room_for_writing() const;
  [[nodiscard]] TcpContext context(Time now) { return {tcp_, *control_, now, output_}; }

  void establish();
  bool take_writing(Time now);
  void flush(Time now);
  void probe_window(Time now);
  void write_to_program();
  void end(int error);
  void close_socket();

  Services services_;
  LiveEnd end_;
  TcpSpec tcp_;
  const CongestionControl* control_;
  TcpEndpoint endpoint_;
  SegmentOutput output_;
  VirtualSocket* socket_;
  std::optional<TransferRecorder> recorder_;
  Time give_up_at_;  // On the handshake.
  Time probe_at_ = kNever;

  std::size_t plug_bytes_;
  std::uint64_t sent_end_ = 0;
  std::uint32_t retransmissions_ = 0;
  std::string incoming_;
  std::size_t first_incoming_ = 0;
  std::uint64_t handed_bytes_ = 0;
  std::uint32_t told_window_ = 0;

  bool is_open_ = false;
  bool is_over_ = false;
  bool is_blocked_ = false;  // The program's socket is full.
  bool has_taken_end_ = false;
  bool has_given_end_ = false;
  bool must_reset_ = false;
};

}  // namespace fedsim
