#include "proxy/stand_ins/proxy_source.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fedsim {

void ProxySource::replay(std::vector<SendBin> bins, Time start, Time end) {
  bins_ = std::move(bins);
  start_ = start;
  end_ = end;
  find_next(0);
}

void ProxySource::advance() {
  owed_ = 0;
  find_next(position_);
}

void ProxySource::find_next(double position) {
  for (auto bin = static_cast<std::size_t>(position); bin < bins_.size(); ++bin) {
    const double bin_end = static_cast<double>(bin) + 1;
    const double packets = bins_[bin].packets;
    if (packets > 0 && position + (1 - owed_) / packets < bin_end) {
      position_ = position + std::max(0.0, 1 - owed_) / packets;
      const double share = position_ / static_cast<double>(bins_.size());
      const Time offset = round_picoseconds(share * static_cast<double>((end_ - start_).count()));
      next_time_ = std::min(start_ + offset, end_ - Time{1});
      next_bytes_ =
          static_cast<std::uint16_t>(std::clamp(bins_[bin].bytes / packets + 0.5, 1.0, 65535.0));
      return;
    }
    owed_ += packets * (bin_end - position);
    position = bin_end;
  }
  next_time_ = kNever;
}

}  // namespace fedsim
