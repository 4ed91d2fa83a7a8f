#include "coordinator/experiment/progress.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <ostream>
#include <string>

namespace fedsim {
namespace {

constexpr std::string_view kEraseLine = "\r\x1b[K";
constexpr std::size_t kBarCells = 24;

std::string rounded_wait(double seconds) {
  if (seconds < 100) {
    return fmt::format("{:.0f} s", std::ceil(seconds));
  }
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

ProgressMeter::ProgressMeter(Time duration, std::size_t terminal_columns, std::ostream& out,
                             Time start)
    : duration_(duration), start_(start), terminal_columns_(terminal_columns), out_(out) {}

ProgressMeter::~ProgressMeter() {
  if (has_bar_) {
    out_ << kEraseLine << std::flush;
  }
}

bool ProgressMeter::is_due(double share, Elapsed elapsed) const {
  const Elapsed silence = elapsed - shown_at_;
  if (terminal_columns_ > 0) {
    return !has_bar_ || silence >= 100ms;
  }
  return silence >= 60s || (silence >= 2s && share >= shown_share_ + 0.1);
}

void ProgressMeter::show(Time now, Elapsed elapsed) {
  const double share = to_seconds(now) / to_seconds(duration_);
  if (!is_due(share, elapsed)) {
    return;
  }
  shown_share_ = share;
  shown_at_ = elapsed;
  std::string line = fmt::format("{:3.0f}%  {:.4g} of {:g} s", std::floor(100 * share),
                                 to_seconds(now), to_seconds(duration_));
  if (const double done = share - to_seconds(start_) / to_seconds(duration_); done > 0) {
    line += fmt::format(", {} left", rounded_wait(elapsed.count() * (1 - share) / done));
  }
  if (terminal_columns_ == 0) {
    out_ << line + '\n';
    return;
  }
  std::string bar(static_cast<std::size_t>(share * kBarCells), '#');
  bar.resize(kBarCells, '-');
  // A line that wrapped could not be erased.
  line = fmt::format("[{}] {}", bar, line).substr(0, terminal_columns_ - 1);
  out_ << std::string(kEraseLine) + line << std::flush;
  has_bar_ = true;
}

std::size_t error_terminal_columns() {
  constexpr std::size_t kUsualColumns = 80;
  const char* kind = std::getenv("TERM");
  winsize size{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 ||
      (kind != nullptr && std::string_view(kind) == "dumb")) {
    return 0;
  }
  return size.ws_col > 0 ? size.ws_col : kUsualColumns;
}

}  // namespace fedsim
