#pragma once

#include <cstdint>
#include <vector>

#include "domain_sim/kernel/layout/gates.hpp"
#include "scenarios/routing/legs.hpp"

namespace fedsim {

/// What a step's target is.
enum class StepKind : std::uint8_t {
  kLink,         // A link. Packets reach it as events, in order of time.
  kTcpEnd,       // Twice the flow, plus the direction in which its segments have come.
  kChainedLink,  // A link whose packets all come in order from one place, and so need no event.
  kSink,         // The flow, whose datagrams are delivered.
  kMailbox,      // An exit.

  // Where routes change.
  kJump,    // The step at which the path goes on.
  kLookUp,  // None: the node's table must be asked.
  kRouter,  // The node that the packets of routers come to.

  // In the federated mode.
  kProxy,    // A stretch.
  kDelay,    // A stretch whose proxy comes down to adding a fixed time.
  kDiscard,  // The flow, whose packets matter no more to this domain.
  kFork,     // A fork. Packets reach it in order of time, and it does not end their path.
  kSwitch,   // The flow, whose packets go on at the leg for their time.
  kNoRoute,  // The flow, whose packets are lost; and so for the next.
  kExpired,
};

/// One move of a flow's packets. A path is a run of links and proxies with a last step of another
/// kind, so a packet finds its way by adding one.
class Step {
 public:
  Step() = default;
  Step(StepKind kind, std::size_t target)
      : code_(static_cast<std::uint32_t>(target << kKindBits) | index(kind)) {}

  [[nodiscard]] static Step last_of(std::uint32_t flow, Direction direction, bool is_tcp) {
    return is_tcp ? Step(StepKind::kTcpEnd, 2 * flow + index(direction))
                  : Step(StepKind::kSink, flow);
  }

  [[nodiscard]] StepKind kind() const { return id_at<StepKind>(code_ & ((1U << kKindBits) - 1)); }
  [[nodiscard]] std::uint32_t target() const { return code_ >> kKindBits; }

  [[nodiscard]] bool needs_event() const { return kind() <= StepKind::kTcpEnd; }
  [[nodiscard]] bool is_link() const {
    return kind() == StepKind::kLink || kind() == StepKind::kChainedLink;
  }
  [[nodiscard]] bool is_proxy() const {
    return kind() == StepKind::kProxy || kind() == StepKind::kDelay;
  }
  [[nodiscard]] bool ends_path() const {
    return !is_link() && kind() != StepKind::kFork && !is_proxy();
  }

 private:
  static constexpr int kKindBits = 4;
  std::uint32_t code_ = 0;
};

/// All the paths of a slice. They change only if its routes do.
struct Paths {
  std::vector<Step> steps;
  /// By link: the number of chained links in a row up to this one, or 0.
  std::vector<std::uint32_t> chain_depths;
  Gates gates;

  [[nodiscard]] std::uint32_t past_jumps(std::uint32_t step) const {
    while (steps[step].kind() == StepKind::kJump) {
      step = steps[step].target();
    }
    return step;
  }
  [[nodiscard]] bool is_chained(std::uint32_t step) const {
    return steps[past_jumps(step)].kind() == StepKind::kChainedLink;
  }
  /// The flow of a step on a path that was laid out.
  [[nodiscard]] std::uint32_t flow_of(std::uint32_t step) const {
    while (!steps[step].ends_path()) {
      ++step;
    }
    const Step last = steps[step];
    if (last.kind() == StepKind::kMailbox) {
      return gates.exits[last.target()].flow;
    }
    return last.kind() == StepKind::kTcpEnd ? last.target() / 2 : last.target();
  }

  void serialize(auto& archive) {
    archive.flat(steps);
    archive(chain_depths, gates);
  }
};

}  // namespace fedsim
