#include "domain_sim/models/radio/dcf.hpp"

#include <algorithm>
#include <utility>

namespace fedsim {
namespace {

constexpr std::uint32_t kRtsBytes = 20;
constexpr std::uint32_t kReplyFrameBytes = 14;
/// The MAC header, LLC and SNAP, and the checksum.
constexpr std::uint32_t kDataFrameBytes = 36;

}  // namespace

Dcf::Dcf(const RadioSpec& spec, std::uint64_t seed)
    : medium(spec),
      settings_(spec.settings),
      difs_(settings_.sifs + 2 * settings_.slot),
      reply_time_(settings_.sifs + air_time(kReplyFrameBytes, settings_.basic_rate)),
      contenders_(spec.nodes.size()) {
  stations_.reserve(spec.nodes.size());
  for (const RadioNode& node : spec.nodes) {
    stations_.push_back(
        {.draws = {seed, index(node.node), Purpose::kBackOff}, .window = settings_.min_window});
  }
}

Time Dcf::air_time(std::uint32_t bytes, BitRate rate) const {
  return settings_.preamble + round_picoseconds(bytes * rate.picoseconds_per_byte());
}

Time Dcf::air_time(const AirDelivery& delivery) const {
  return air_time(delivery.packet.bytes + kDataFrameBytes,
                  delivery.to == kEveryRadio ? settings_.basic_rate : settings_.rate);
}

Dcf::Frame Dcf::data_frame(const AirDelivery& delivery) const {
  return {Frame::Kind::kData, delivery.to, delivery.to == kEveryRadio ? Time{} : reply_time_};
}

std::optional<AirPacket> Dcf::send(RadioIndex radio, RadioIndex to, const AirPacket& packet,
                                   Time now) {
  Station& station = stations_[radio];
  std::vector<AirDelivery>& queue = station.queue;
  if (queue.empty()) {
    queue.push_back({packet, to});
    Contender& contender = contenders_[radio];
    if (contender.slots == 0 && (medium.is_busy(radio) || contender.reserved_until > now)) {
      contender.slots = static_cast<std::uint32_t>(station.draws.below(station.window + 1));
    }
    contender.wants_turn = true;
    plan_turn(radio, now);
    return std::nullopt;
  }
  const auto is_data = [](const AirDelivery& each) { return each.packet.is_data(); };
  queue.insert(
      packet.is_data() ? queue.end() : std::find_if(queue.begin() + 1, queue.end(), is_data),
      {packet, to});
  if (queue.size() - 1 <= settings_.queue) {
    return std::nullopt;
  }
  const AirPacket dropped = queue.back().packet;
  queue.pop_back();
  return dropped;
}

std::vector<AirPacket> Dcf::withdraw(RadioIndex radio,
                                     const std::function<bool(const AirDelivery&)>& is_chosen) {
  std::vector<AirPacket> taken;
  Station& station = stations_[radio];
  const Contender& contender = contenders_[radio];
  const bool has_begun = !contender.wants_turn || station.failures + station.failures_after_cts > 0;
  std::size_t kept = 0;
  for (std::size_t at = 0; at < station.queue.size(); ++at) {
    AirDelivery& delivery = station.queue[at];
    const bool goes = !delivery.is_gone && is_chosen(delivery);
    if (goes) {
      taken.push_back(delivery.packet);
      delivery.is_gone = true;
    }
    if (!goes || (at == 0 && has_begun)) {
      station.queue[kept++] = delivery;
    }
  }
  station.queue.resize(kept);
  if (kept == 0) {
    contenders_[radio].wants_turn = false;
    contenders_[radio].turn = kNever;
  }
  return taken;
}

void Dcf::plan_turn(RadioIndex radio, Time now) {
  Contender& contender = contenders_[radio];
  if (contender.wants_turn && !medium.is_busy(radio)) {
    contender.turn = std::max(now, contender.count_from + contender.slots * settings_.slot);
    agenda.add({contender.turn, radio, RadioTimer::Kind::kAccess});
  }
}

void Dcf::on_timer(const RadioTimer& timer, LinkUser& user) {
  if (timer.kind == RadioTimer::Kind::kFrameEnd) {
    end_frame(timer.radio, timer.time, user);
  } else if (timer.kind == RadioTimer::Kind::kAnswer) {
    transmit(timer.radio, timer.time);
  } else if (timer.kind == RadioTimer::Kind::kAccess) {
    if (contenders_[timer.radio].turn == timer.time) {
      take_turn(timer.radio, timer.time);
    }
  } else if (stations_[timer.radio].timeout == timer.time) {
    time_out(timer.radio, timer.time, user);
  }
}

void Dcf::take_turn(RadioIndex radio, Time now) {
  Contender& contender = contenders_[radio];
  contender.turn = kNever;
  contender.slots = 0;
  contender.wants_turn = false;
  Station& station = stations_[radio];
  const AirDelivery& delivery = station.queue.front();
  station.has_cts = false;
  station.frame = data_frame(delivery);
  if (delivery.to != kEveryRadio && delivery.packet.bytes > settings_.rts_threshold) {
    station.frame.kind = Frame::Kind::kRts;
    station.frame.reserves += reply_time_ + settings_.sifs + air_time(delivery);
  }
  transmit(radio, now);
}

// A station without packets counts its slots too, but needs no timer for that.
[[gnu::always_inline]] inline void Dcf::freeze(Contender& contender, Time now) const {
  const Time noticed = now + kSenseDelay;
  if (contender.slots > 0 && noticed > contender.count_from) {
    const std::int64_t passed = (noticed - contender.count_from) / settings_.slot;
    contender.slots -= static_cast<std::uint32_t>(std::min<std::int64_t>(contender.slots, passed));
  }
  if (contender.turn > noticed) {
    contender.turn = kNever;
  }
}

void Dcf::transmit(RadioIndex radio, Time now) {
  const Station& station = stations_[radio];
  Time length = reply_time_ - settings_.sifs;
  if (station.frame.kind == Frame::Kind::kData) {
    length = air_time(station.queue.front());
  } else if (station.frame.kind == Frame::Kind::kRts) {
    length = air_time(kRtsBytes, settings_.basic_rate);
  }
  agenda.add({now + length, radio, RadioTimer::Kind::kFrameEnd});
  for (const RadioIndex other : medium.begin_frame(radio, now)) {
    freeze(contenders_[other], now);
  }
}

void Dcf::end_frame(RadioIndex sender, Time now, LinkUser& user) {
  Station& station = stations_[sender];
  const Frame frame = station.frame;
  for (const Medium::Ending& ending : medium.end_frame(sender, now)) {
    Contender& contender = contenders_[ending.radio];
    const bool is_addressed = frame.to == ending.radio || frame.to == kEveryRadio;
    if (ending.is_received && !is_addressed) {
      contender.reserved_until = std::max(contender.reserved_until, now + frame.reserves);
    }
    if (ending.is_idle) {
      // A spoilt frame may have been good elsewhere, so its ACK gets room.
      const Time free_at = medium.had_error(ending.radio) ? now + reply_time_ : now;
      contender.count_from = std::max(free_at, contender.reserved_until) + difs_;
      if (contender.wants_turn) {
        plan_turn(ending.radio, now);
      }
    }
    if (ending.is_received && is_addressed) {
      receive(ending.radio, sender, now, user);
    }
  }
  if (frame.to == kEveryRadio) {
    finish(sender, now);
  } else if (frame.kind == Frame::Kind::kData || frame.kind == Frame::Kind::kRts) {
    station.timeout = now + reply_time_;
    agenda.add({station.timeout, sender, RadioTimer::Kind::kTimeout});
  }
}

void Dcf::receive(RadioIndex radio, RadioIndex sender, Time now, LinkUser& user) {
  Station& station = stations_[radio];
  const Frame& frame = stations_[sender].frame;
  if (frame.kind == Frame::Kind::kRts) {
    if (contenders_[radio].reserved_until <= now) {
      answer(radio, {Frame::Kind::kCts, sender, frame.reserves - reply_time_}, now);
    }
  } else if (frame.kind == Frame::Kind::kData) {
    AirDelivery& delivery = stations_[sender].queue.front();
    const bool is_repeat = delivery.is_gone;
    if (frame.to != kEveryRadio) {
      delivery.is_gone = true;
      answer(radio, {Frame::Kind::kAck, sender}, now);
    }
    if (!is_repeat) {
      user.on_packet(radio, sender, delivery.packet, now);
    }
  } else if (std::exchange(station.timeout, kNever) != kNever) {
    station.has_cts = frame.kind == Frame::Kind::kCts;
    if (station.has_cts) {
      station.failures = 0;
      answer(radio, data_frame(station.queue.front()), now);
    } else {
      finish(radio, now);
    }
  }
}

void Dcf::answer(RadioIndex radio, Frame frame, Time now) {
  stations_[radio].frame = frame;
  agenda.add({now + settings_.sifs, radio, RadioTimer::Kind::kAnswer});
}

void Dcf::time_out(RadioIndex radio, Time now, LinkUser& user) {
  Station& station = stations_[radio];
  station.timeout = kNever;
  const bool gives_up = station.has_cts
                            ? ++station.failures_after_cts >= settings_.attempts_after_cts
                            : ++station.failures >= settings_.attempts;
  if (gives_up) {
    const AirDelivery failed = station.queue.front();
    finish(radio, now);
    user.on_failure(radio, failed, now);
  } else {
    station.window = std::min(2 * station.window + 1, settings_.max_window);
    back_off(radio, now);
  }
}

void Dcf::finish(RadioIndex radio, Time now) {
  Station& station = stations_[radio];
  station.queue.erase(station.queue.begin());
  station.window = settings_.min_window;
  station.failures = station.failures_after_cts = 0;
  back_off(radio, now);
}

void Dcf::back_off(RadioIndex radio, Time now) {
  Station& station = stations_[radio];
  Contender& contender = contenders_[radio];
  contender.slots = static_cast<std::uint32_t>(station.draws.below(station.window + 1));
  contender.count_from = std::max(contender.count_from, now + difs_);
  contender.wants_turn = !station.queue.empty();
  plan_turn(radio, now);
}

}  // namespace fedsim
