#pragma once

#include <chrono>
#include <iosfwd>

#include "common/units/time.hpp"

namespace fedsim {

/// Shows how far a run has come: a bar on a terminal, and now and then a plain line elsewhere.
class ProgressMeter {
 public:
  using Elapsed = std::chrono::duration<double>;

  /// `terminal_columns` is 0 if `out` is no terminal. A resumed run has a `start`.
  ProgressMeter(Time duration, std::size_t terminal_columns, std::ostream& out, Time start = {});
  /// Erases the bar.
  ~ProgressMeter();
  ProgressMeter(const ProgressMeter&) = delete;
  ProgressMeter& operator=(const ProgressMeter&) = delete;

  void show(Time now, Elapsed elapsed);

 private:
  [[nodiscard]] bool is_due(double share, Elapsed elapsed) const;

  Time duration_;
  Time start_;
  std::size_t terminal_columns_;
  std::ostream& out_;
  bool has_bar_ = false;
  double shown_share_ = 0;
  Elapsed shown_at_{};
};

/// The width of the terminal on standard error, or 0 if there is none that can redraw a line.
[[nodiscard]] std::size_t error_terminal_columns();

}  // namespace fedsim
