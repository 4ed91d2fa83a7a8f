#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "proxy/protocol/messages.hpp"

namespace fedsim::protocol {

/// Keeps books on a program's summaries, and refuses figures that no simulation could give. It is a
/// plain value: a copy is a rollback point.
class Audit {
 public:
  Audit() = default;
  explicit Audit(Slice slice);

  /// Throws a Violation.
  void check(const Run& run, const Summary& summary);

 private:
  struct RouteBooks {
    bool is_tcp = false;
    std::vector<double> inside;  // By stage, the packets that have arrived and not left.
    double under_way = 0;        // Those with payload.
    double undelivered_bytes = 0;
  };

  void check_route(std::size_t route, const Run& run, const RouteSummary& summary, double sends);
  void check_stage(std::size_t route, std::size_t stage, const Run& run,
                   const std::vector<Bin>& bins);
  void check_transfers(const Run& run, const Summary& summary);
  [[nodiscard]] std::string name_of(std::size_t route) const;

  std::shared_ptr<const Slice> slice_;
  Time now_{};
  std::vector<RouteBooks> routes_;
  std::vector<double> link_bytes_;
  /// By TCP flow and number, whether an unfinished transfer has an end.
  std::map<std::pair<std::uint32_t, std::uint32_t>, bool> transfers_;
};

}  // namespace fedsim::protocol
