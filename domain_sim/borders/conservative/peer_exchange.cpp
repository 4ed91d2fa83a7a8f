#include "domain_sim/borders/conservative/peer_exchange.hpp"

#include <iterator>
#include <utility>

#include "common/wire/codec_body.hpp"

namespace fedsim {

WindowNews PeerExchange::exchange(const Advance& plan, WindowNews news,
                                  std::vector<Letter>& letters) {
  if (plan.workers == 1) {
    return news;
  }
  const TimeEntry entry(ledger_, &TimeUse::messages_s);
  std::map<std::uint32_t, std::vector<Letter>> by_worker;
  for (Letter& letter : letters) {
    by_worker[plan.worker_of_domain[index(letter.to)]].push_back(std::move(letter));
  }
  letters = std::move(by_worker[post_.worker()]);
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
    send((post_.worker() + reach) % plan.workers, {++round_, news});
    news.merge(receive().news);
  }
  return news;
}

void PeerExchange::send(std::uint32_t peer, const PeerMessage& message) {
  post_.send(peer, PostKind::kWindow, encode(message));
}

PeerMessage PeerExchange::receive() {
  if (const auto kept = early_.find(round_); kept != early_.end()) {
    return std::move(early_.extract(kept).mapped());
  }
  for (;;) {
    auto message = post_.receive<PeerMessage>(PostKind::kWindow);
    if (message.round == round_) {
      return message;
    }
    early_.emplace(message.round, std::move(message));
  }
}

template std::string encode(const PeerMessage&);
template PeerMessage decode(std::string_view);

}  // namespace fedsim
