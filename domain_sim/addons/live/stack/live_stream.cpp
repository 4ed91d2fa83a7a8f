#include "domain_sim/addons/live/stack/live_stream.hpp"

#include <poll.h>

#include <algorithm>
#include <array>

namespace fedsim {
namespace {

constexpr Time kHandshakePatience = 127s;  // As in Linux.
constexpr std::uint16_t kLoopbackMss = 16'384;
constexpr std::size_t kWritingPieceBytes = 1U << 17;
constexpr std::size_t kLeastUnsentBytes = 1U << 15;

TcpSpec spec_for(const LiveEnd& end, TcpSpec tcp) {
  if (end.key.client == end.key.server) {
    tcp.mss = static_cast<std::uint16_t>(std::min<std::uint32_t>(kLoopbackMss, tcp.window));
    tcp.ack_every = 1;
  }
  return tcp;
}

/// A SYN has no SACK blocks, and the first carries its one option.
auto& mss_option(auto& syn) {
  return syn.sack.front().begin;
}

/// Tells a close from a half-close, even before the poller has seen it.
bool is_closed_by_program(const VirtualSocket& socket) {
  pollfd state{socket.end.number(), 0, 0};
  return poll(&state, 1, 0) > 0;
}

}  // namespace

LiveStream::LiveStream(Services services, const LiveEnd& end, const SocketOptions& options,
                       Time now, VirtualSocket* socket, std::size_t plug_bytes)
    : services_(services),
      end_(end),
      tcp_(spec_for(end, options.tcp)),
      control_(&congestion_control(tcp_.congestion)),
      endpoint_(tcp_),
      socket_(socket),
      give_up_at_(now + kHandshakePatience),
      plug_bytes_(plug_bytes) {
  if (const auto flow = services.paths.flow_of(end.key); flow && end.key.is_client()) {
    recorder_.emplace(*flow, now);
  }
}

void LiveStream::heed_options() {
  const TcpSpec& wanted = socket_->options.tcp;
  tcp_.window = std::max<std::uint32_t>(wanted.window, tcp_.mss);
  if (wanted.congestion != tcp_.congestion) {
    tcp_.congestion = wanted.congestion;
    control_ = &congestion_control(tcp_.congestion);
    endpoint_.forget_control();
  }
}

StreamFacts LiveStream::facts() const {
  return {static_cast<std::uint32_t>(1e6 * endpoint_.sender().smoothed_rtt_s()),
          static_cast<std::uint32_t>(endpoint_.congestion().window), tcp_.mss, retransmissions_};
}

Time LiveStream::deadline() const {
  return is_over_ ? kNever
                  : std::min({endpoint_.deadline(), probe_at_, is_open_ ? kNever : give_up_at_});
}

void LiveStream::receive(const Segment& segment, Time now) {
  if (segment.has(Segment::kSyn) && !is_open_) {
    tcp_.mss = static_cast<std::uint16_t>(std::min<std::uint32_t>(tcp_.mss, mss_option(segment)));
  }
  const std::uint64_t before = endpoint_.delivered_bytes();
  endpoint_.receive(segment, context(now));
  const std::uint64_t fresh = endpoint_.delivered_bytes() - before;
  if (fresh > 0) {
    services_.paths.count_delivered(end_.key, fresh);
  }
  if (recorder_) {
    recorder_->on_response(fresh);
    recorder_->on_peer_window(segment.window);
  }
  const bool is_probe = is_open_ && segment.payload == 0 && segment.sequence <= before &&
                        (segment.flags & (Segment::kSyn | Segment::kFin | Segment::kReset)) == 0;
  if (is_probe) {
    endpoint_.send_bare_ack(context(now));
  }
  advance(now);
}

void LiveStream::advance(Time now) {
  if (is_over_) {
    return;
  }
  if (endpoint_.was_reset()) {
    end(!is_open_ ? ECONNREFUSED : endpoint_.peer_has_closed() ? 0 : ECONNRESET);
    return;
  }
  if (!is_open_ && endpoint_.is_established()) {
    establish();
  } else if (!is_open_ && (now >= give_up_at_ || (socket_ != nullptr && socket_->is_hung_up))) {
    end(ETIMEDOUT);
    return;
  }
  // Writing comes first, so that it can carry the ACK.
  take_writing(now);
  do {
    flush(now);
  } while (take_writing(now));

  const bool is_deaf = is_open_ && socket_ == nullptr;
  if (must_reset_ || (is_deaf && undelivered_bytes() > 0)) {
    services_.paths.send(end_, {.flags = Segment::kReset}, now);
    end(ECONNRESET);
  } else if (endpoint_.is_finished()) {
    end(0);
  }
}

void LiveStream::establish() {
  is_open_ = true;
  if (!end_.key.is_client()) {
    VirtualSocket* listener =
        services_.sockets.receiver(end_.key.host(), true, end_.local, end_.peer);
    socket_ = listener != nullptr ? services_.sockets.add_accepted(*listener, end_.local, end_.peer)
                                  : nullptr;
  }
  must_reset_ = socket_ == nullptr;
  if (socket_ != nullptr) {
    socket_->use = VirtualSocket::Use::kConnected;
    socket_->peer = end_.peer;
    socket_->stream = end_.key;
  }
}

/// A window of unsent bytes keeps the sender busy even while the program is not scheduled.
std::size_t LiveStream::room_for_writing() const {
  const TcpSender& sender = endpoint_.sender();
  const auto window = static_cast<std::size_t>(
      std::min<double>(endpoint_.congestion().window * tcp_.mss, sender.peer_window()));
  const std::size_t wanted = std::max({kLeastUnsentBytes, window, 4 * std::size_t{tcp_.mss}});
  std::size_t room = 2 * sender.unsent_bytes() > wanted ? 0 : wanted - sender.unsent_bytes();
  if (const std::size_t limit = socket_->options.send_buffer; limit > 0) {
    const std::size_t buffer = std::max(limit, 2 * std::size_t{tcp_.mss});
    room = std::min(room, buffer - std::min<std::size_t>(buffer, sender.unacknowledged_bytes()));
  }
  return room;
}

/// Returns whether the end point has more to do.
bool LiveStream::take_writing(Time now) {
  if (!is_open_ || socket_ == nullptr) {
    return false;
  }
  bool has_taken = false;
  std::array<char, kWritingPieceBytes> piece;
  while (socket_->is_readable && !has_taken_end_) {
    const std::size_t room = plug_bytes_ > 0 ? plug_bytes_ : room_for_writing();
    if (room == 0) {
      break;
    }
    const ssize_t count =
        recv(socket_->end.number(), piece.data(), std::min(room, piece.size()), 0);
    if (count < 0 && errno == EAGAIN) {
      socket_->is_readable = false;
    } else if (count <= 0) {
      // The program has closed with bytes unread, which resets a real connection too.
      must_reset_ = must_reset_ || count < 0 ||
                    (socket_->options.resets_on_close && is_closed_by_program(*socket_));
      has_taken = has_taken_end_ = true;
      if (!must_reset_) {
        endpoint_.close();
      }
    } else if (plug_bytes_ > 0) {
      plug_bytes_ -= count;
    } else {
      if (recorder_) {
        recorder_->on_write(count, endpoint_.sender().unacknowledged_bytes() == 0, now);
      }
      endpoint_.write(count);
      services_.paths.post({.to = end_.key.far_end(), .bytes = std::string(piece.data(), count)});
      has_taken = true;
    }
  }
  if (has_taken_end_ && socket_->is_hung_up) {
    close_socket();
  }
  return has_taken;
}

/// What has not been offered to the program yet does not count: it might have read that already.
std::uint32_t LiveStream::free_window() const {
  const std::uint64_t held = is_blocked_ ? undelivered_bytes() : 0;
  return tcp_.window - static_cast<std::uint32_t>(std::min<std::uint64_t>(tcp_.window, held));
}

bool LiveStream::owes_window_update() const {
  const std::uint32_t free = free_window();
  return is_open_ && !is_over_ && free >= tcp_.mss &&
         (told_window_ < tcp_.mss || free / 2 >= told_window_);
}

void LiveStream::flush(Time now) {
  endpoint_.flush(context(now));
  if (output_.size() == 0 && owes_window_update()) {
    endpoint_.send_bare_ack(context(now));
  }
  probe_window(now);
  output_.copy_out([&](Segment segment) {
    segment.window = told_window_ = free_window();
    if (segment.has(Segment::kSyn)) {
      mss_option(segment) = tcp_.mss;
    }
    retransmissions_ += segment.payload > 0 && segment.sequence < sent_end_ ? 1 : 0;
    sent_end_ = std::max(sent_end_, segment.sequence + segment.payload);
    services_.paths.send(end_, segment, now);
  });
}

/// The update that opens a window may be lost, so the sender asks with an old sequence number.
void LiveStream::probe_window(Time now) {
  const TcpSender& sender = endpoint_.sender();
  if (sender.unsent_bytes() == 0 || sender.deadline() != kNever) {
    probe_at_ = kNever;
  } else if (probe_at_ == kNever || probe_at_ <= now) {
    if (std::exchange(probe_at_, now + std::max<Time>(tcp_.min_timeout, 200ms)) <= now) {
      endpoint_.send_bare_ack(context(now));
      --output_[output_.size() - 1].sequence;
    }
  }
}

void LiveStream::write_to_program() {
  const auto ready = std::min<std::size_t>(undelivered_bytes(), incoming_.size() - first_incoming_);
  if (ready == 0) {
    return;
  }
  ssize_t count = send(socket_->end.number(), &incoming_[first_incoming_], ready, MSG_NOSIGNAL);
  if (count < 0 && errno != EAGAIN) {
    // The program reads no more. If it has only shut that half, the bytes are dropped in silence.
    must_reset_ = must_reset_ || socket_->is_hung_up;
    count = static_cast<ssize_t>(ready);
  }
  const auto written = static_cast<std::size_t>(std::max<ssize_t>(count, 0));
  is_blocked_ = written < ready;
  handed_bytes_ += written;
  first_incoming_ += written;
  if (2 * first_incoming_ >= incoming_.size()) {
    incoming_.erase(0, std::exchange(first_incoming_, 0));
  }
}

bool LiveStream::deliver() {
  if (socket_ == nullptr) {
    return false;
  }
  write_to_program();
  if (undelivered_bytes() == 0 && is_over_) {
    close_socket();
  } else if (undelivered_bytes() == 0 && endpoint_.peer_has_closed() &&
             !std::exchange(has_given_end_, true)) {
    shutdown(socket_->end.number(), SHUT_WR);
  }
  return !is_over_ && (must_reset_ || owes_window_update());
}

void LiveStream::end(int error) {
  if (std::exchange(is_over_, true)) {
    return;
  }
  if (recorder_) {
    recorder_->finish(tcp_, endpoint_.sender().unsent_bytes(), services_.news.transfers);
  }
  if (socket_ != nullptr) {
    socket_->error = error;
  }
  if (socket_ != nullptr && is_open_) {
    // It may still read what has arrived, but a write must fail, and not wait.
    shutdown(socket_->end.number(), SHUT_RD);
    std::array<char, kWritingPieceBytes> piece;
    while (recv(socket_->end.number(), piece.data(), piece.size(), 0) > 0) {
    }
  }
}

void LiveStream::close_socket() {
  services_.sockets.close(*std::exchange(socket_, nullptr));
}

}  // namespace fedsim
