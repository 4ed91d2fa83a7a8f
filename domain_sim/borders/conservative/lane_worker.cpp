#include "domain_sim/borders/conservative/lane_worker.hpp"

#include <algorithm>
#include <utility>

#include "domain_sim/addons/live/live_session.hpp"
#include "domain_sim/kernel/mail_port.hpp"

namespace fedsim {
namespace {

/// Mail that this thread has read. Its room is still in the cache, unlike a lane's own would be.
std::vector<Mail>& spare_mail() {
  thread_local std::vector<Mail> spares;
  return spares;
}

}  // namespace

LaneWorker::LaneWorker(std::uint32_t lane, std::vector<Engine*> engines, Timetable& timetable,
                       PeerExchange* peers, LiveSession* live)
    : lane_(lane),
      engines_(std::move(engines)),
      timetable_(timetable),
      peers_(peers),
      live_(live),
      outboxes_(timetable.exits(lane).size()) {
  for (Engine* engine : engines_) {
    const MailPort port(engine->network());
    engine->network().events().narrow_to(timetable.window(lane));
    for (std::size_t at = 0; at < port.neighbours().size(); ++at) {
      const Timetable::Exit& exit =
          timetable.exit_between(engine->layout().slice.domain, port.neighbours()[at].domain);
      outboxes_[&exit - timetable.exits(lane).data()] = &port.outboxes()[at];
    }
  }
}

Time LaneWorker::clock() const {
  return std::ranges::min(engines_, {}, &Engine::clock)->clock();
}

WorkChain LaneWorker::read_mail(Time end) {
  const WorkChain chain = timetable_.collect(lane_, end, letters_);
  std::vector<Mail>& spares = spare_mail();
  for (Mail* outbox : emptied_) {
    if (!spares.empty() && outbox->empty()) {
      *outbox = std::move(spares.back());
      spares.pop_back();
    }
  }
  emptied_.clear();
  deliver(end);
  return chain;
}

void LaneWorker::take_last_mail() {
  timetable_.collect(lane_, Time::max(), letters_);
  deliver({});
}

void LaneWorker::deliver(Time limit) {
  if (engines_.size() > 1) {
    std::ranges::stable_sort(letters_, {}, &Letter::to);
  }
  auto first = letters_.begin();
  for (Engine* engine : engines_) {
    const auto last = std::find_if(first, letters_.end(), [&](const Letter& letter) {
      return letter.to != engine->layout().slice.domain;
    });
    MailPort(engine->network()).receive({first, last}, limit);
    first = last;
  }
  // A thread that reads more than it writes would otherwise collect them without end.
  constexpr std::size_t kMostSpares = 256;
  std::vector<Mail>& spares = spare_mail();
  for (Letter& letter : letters_) {
    if (spares.size() < kMostSpares) {
      letter.mail.clear();
      spares.push_back(std::move(letter.mail));
    }
  }
  letters_.clear();
}

void LaneWorker::run(Time end, const std::function<bool()>& goes_on) {
  if (live_ != nullptr) {
    live_->run_until(end);
  } else {
    engines_.front()->run_while(end, goes_on);
  }
}

void LaneWorker::send_mail(Time start, const WorkChain& chain) {
  for (Engine* engine : engines_) {
    MailPort(engine->network()).seal();
  }
  const std::span<const Timetable::Exit> exits = timetable_.exits(lane_);
  for (std::size_t at = 0; at < exits.size(); ++at) {
    const Timetable::Exit& exit = exits[at];
    Mail* const mail =
        outboxes_[at] != nullptr && !outboxes_[at]->empty() ? outboxes_[at] : nullptr;
    if (exit.lane < timetable_.own_lanes()) {
      timetable_.post(exit, start + exit.delay, chain, mail);
    } else {
      peers_->send(exit, {start + exit.delay,
                          chain,
                          {exit.from, exit.to, mail != nullptr ? std::move(*mail) : Mail{}}});
    }
    if (mail != nullptr) {
      *mail = {};
      emptied_.push_back(mail);
    }
  }
  Time next = live_ != nullptr ? live_->next_time() : kNever;
  for (const Engine* engine : engines_) {
    next = std::min(next, engine->next_time());
  }
  timetable_.close_window(lane_, next);
}

}  // namespace fedsim
