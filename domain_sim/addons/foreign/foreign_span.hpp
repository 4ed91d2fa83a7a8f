#pragma once

#include <span>
#include <vector>

#include "domain_sim/addons/foreign/open_slice.hpp"
#include "domain_sim/engine/engine.hpp"

namespace fedsim {

/// A span of time that a program simulates in an engine's place. The engine gives the sources and
/// the guess of the outside. Its meters take the program's figures, so that the domain publishes,
/// reviews and reports as any other does.
class ForeignSpan {
 public:
  ForeignSpan(Engine& engine, Time until);

  /// Moves the engine on to the end of the span. The request has no transfers yet.
  [[nodiscard]] protocol::Run make_request();
  [[nodiscard]] Tally record(const protocol::Summary& summary);

 private:
  [[nodiscard]] Time time_at(double position) const;
  /// What each proxy of a stand-in does to a packet that enters it in a bin.
  [[nodiscard]] std::vector<QueueEffect> effects_in(StageSteps steps, std::uint32_t bin) const;
  void add_effect(std::uint32_t route, std::uint32_t stage, protocol::Run& run) const;
  void record_link(std::uint32_t step, const std::vector<protocol::Bin>& bins, Tally& tally);
  void record_stand_in(const RouteSteps& route, StageSteps steps,
                       const std::vector<protocol::Bin>& bins);
  void record_sends(std::uint32_t row, const std::vector<protocol::Bin>& bins);

  Engine& engine_;
  Network& network_;
  const Layout& layout_;
  std::vector<RouteSteps> routes_;
  Time start_;
  Time until_;
  std::uint32_t bins_ = 1;
};

}  // namespace fedsim
