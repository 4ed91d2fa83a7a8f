#include "domain_sim/tcp/tcp_endpoint.hpp"

namespace fedsim {

// These two take in all but the handling of loss, since calls would cost as much as the work.
[[gnu::flatten]] void TcpEndpoint::receive(const Segment& segment, const TcpContext& context) {
  if (segment.has(Segment::kReset)) {
    was_reset_ = true;
    return;
  }
  if (!receiver_.has_syn() && !segment.has(Segment::kSyn)) {
    return;
  }
  if (receiver_.must_ack_before(segment, context)) {
    send_bare_ack(context);
  }
  sender_.on_ack(segment, context);
  receiver_.on_segment(segment, context);
}

[[gnu::flatten]] void TcpEndpoint::flush(const TcpContext& context) {
  if (was_reset_) {
    return;
  }
  const std::size_t first = context.output.size();
  if (sender_.deadline() <= context.now) {
    sender_.on_timeout(context);
  }
  sender_.send(context);
  for (std::size_t next = first; next < context.output.size(); ++next) {
    receiver_.acknowledge(context.output[next], context);
  }
  if (receiver_.deadline() <= context.now) {
    send_bare_ack(context);
  }
}

void TcpEndpoint::send_bare_ack(const TcpContext& context) {
  Segment& segment = context.output.add();
  segment.sequence = sender_.next_sequence();
  receiver_.acknowledge(segment, context);
}

}  // namespace fedsim
