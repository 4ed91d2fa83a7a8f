#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "scenarios/model/flow_spec.hpp"

namespace fedsim {

/// What is kept of each of a program's two streams.
inline constexpr std::uint64_t kMostOutputBytes = 1ULL << 30;

struct ProgramOutput {
  std::uint32_t program = 0;
  bool is_errors = false;
  std::string bytes;

  void serialize(auto& archive) { archive(program, is_errors, bytes); }
};

struct ProgramEnding {
  /// One that is still running when its time is up is then ended by fedsim.
  enum class Manner : std::uint8_t { kRunning, kExited, kKilled };

  std::uint32_t program = 0;
  Manner manner = Manner::kRunning;
  std::int32_t number = 0;  // The exit status, or the signal.
  Time at{};
  double cpu_s = 0;  // Real time, with its children's.
  bool is_output_cut = false;

  void serialize(auto& archive) { archive(program, manner, number, at, cpu_s, is_output_cut); }
};

/// One turn of a connection: what its client sent, and what came back.
struct RecordedTransfer {
  FlowId flow{};
  TracedTransfer transfer;
  TcpSpec tcp;

  void serialize(auto& archive) { archive(flow, transfer, tcp); }
};

/// Datagrams from one host to another, without a long pause.
struct RecordedBurst {
  FlowId flow{};
  Time first{};
  Time last{};
  std::uint64_t packets = 0;
  std::uint64_t bytes = 0;

  void serialize(auto& archive) { archive(flow, first, last, packets, bytes); }
};

/// How well the simulation has kept up with the programs' clocks.
struct Pace {
  Time most_lag{};
  /// The highest ratio that the busiest stretch of the run would have allowed.
  double capacity = std::numeric_limits<double>::infinity();

  void merge(const Pace& other) {
    most_lag = std::max(most_lag, other.most_lag);
    capacity = std::min(capacity, other.capacity);
  }
  void serialize(auto& archive) { archive(most_lag, capacity); }
};

/// What a process's programs have done since its last news.
struct LiveNews {
  std::vector<ProgramOutput> outputs;
  std::vector<ProgramEnding> endings;
  std::vector<RecordedTransfer> transfers;
  std::vector<RecordedBurst> bursts;
  std::uint64_t wayless_datagrams = 0;
  Pace pace;  // Since the start.

  void serialize(auto& archive) {
    archive(outputs, endings, transfers, bursts, wayless_datagrams, pace);
  }
};

}  // namespace fedsim
