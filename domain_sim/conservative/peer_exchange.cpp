#include "domain_sim/conservative/peer_exchange.hpp"

#include <iterator>
#include <thread>
#include <utility>

#include "common/process/usage.hpp"
#include "domain_sim/worker/codec.hpp"

namespace fedsim {
namespace {

constexpr std::chrono::microseconds kPollingTime{500};

}  // namespace

WindowNews PeerExchange::exchange(const Advance& plan, WindowNews news,
                                  std::vector<Letter>& letters) {
  if (plan.workers == 1) {
    return news;
  }
  if (!inbox_) {
    has_own_core_ = plan.workers <= available_cores();
    inbox_ = transport_.listen(mail_endpoint(run_endpoint_, worker_));
  }

  std::map<std::uint32_t, std::vector<Letter>> by_worker;
  for (Letter& letter : letters) {
    by_worker[plan.worker_of_domain[index(letter.to)]].push_back(std::move(letter));
  }
  letters = std::move(by_worker[worker_]);
  ++round_;
  for (const std::uint32_t peer : plan.peers) {
    send(peer, {round_, news, std::move(by_worker[peer])});
  }
  for (std::size_t heard = 0; heard < plan.peers.size(); ++heard) {
    PeerMessage message = receive();
    news.merge(message.news);
    std::ranges::move(message.letters, std::back_inserter(letters));
  }

  // Each round doubles the number of workers whose news this one has.
  for (std::uint32_t reach = 1; !plan.all_are_peers && reach < plan.workers; reach *= 2) {
    send((worker_ + reach) % plan.workers, {++round_, news});
    news.merge(receive().news);
  }
  return news;
}

void PeerExchange::send(std::uint32_t peer, const PeerMessage& message) {
  auto outbox = outboxes_.find(peer);
  if (outbox == outboxes_.end()) {
    outbox = outboxes_.emplace(peer, transport_.connect(mail_endpoint(run_endpoint_, peer))).first;
  }
  outbox->second.send(encode(message));
}

PeerMessage PeerExchange::receive() {
  if (const auto kept = early_.find(round_); kept != early_.end()) {
    return std::move(early_.extract(kept).mapped());
  }
  // Waking a sleeping core takes longer than most waits, so a worker with a core of its own polls.
  const auto sleep_after = std::chrono::steady_clock::now() + (has_own_core_ ? kPollingTime : 0us);
  for (;;) {
    const bool polls = std::chrono::steady_clock::now() < sleep_after;
    if (polls) {
      std::this_thread::yield();
    }
    // Waiting counts as life, so that the coordinator blames the worker that is waited for.
    pulse_.beat();
    if (const auto bytes = inbox_->receive(polls ? 0ms : Pulse::kPeriod)) {
      auto message = decode<PeerMessage>(bytes->bytes());
      if (message.round == round_) {
        return message;
      }
      early_.emplace(message.round, std::move(message));
    }
  }
}

}  // namespace fedsim
