#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "domain_sim/addons/foreign/foreign_setup.hpp"
#include "domain_sim/engine/pulse.hpp"
#include "proxy/protocol/program.hpp"

namespace fedsim {

/// The program that simulates a domain, as the domain's worker sees it.
class ForeignDomain {
 public:
  ForeignDomain(ForeignSetup setup, Pulse& pulse) : setup_(std::move(setup)), pulse_(pulse) {}

  /// Brings the program to the last accepted time. The first call starts it.
  void rewind(const Engine& rollback_point);
  /// Has it simulate in the place of an engine that is ready for an attempt.
  [[nodiscard]] Tally advance(Engine& engine, Time until);
  /// At the end of the run, this ends the program.
  void accept(bool is_last);

  /// The CPU time that it has reported since the last call.
  [[nodiscard]] double take_cpu_s() { return std::exchange(cpu_s_, 0); }

 private:
  /// The transfers of a flow that runs on the program's TCP.
  struct Opener {
    std::uint32_t flow = 0;
    TransferSchedule schedule;
    Time last_start{};
  };

  void start(const Engine& engine);
  void add_transfers(const Slice& slice, protocol::Run& run);
  void record_transfers(const Slice& slice, const protocol::Summary& summary, Tally& tally) const;

  ForeignSetup setup_;
  Pulse& pulse_;
  std::optional<protocol::Program> program_;
  std::vector<Opener> openers_;  // By the protocol's TCP flows.
  std::vector<Opener> accepted_openers_;
  bool is_ahead_ = false;  // Of the last accepted time.
  double cpu_s_ = 0;
};

}  // namespace fedsim
