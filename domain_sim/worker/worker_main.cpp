#include "domain_sim/worker/worker_main.hpp"

#include <unistd.h>

#include <algorithm>
#include <map>
#include <utility>

#include "common/process/child_process.hpp"
#include "common/process/usage.hpp"
#include "common/transport/socket.hpp"
#include "domain_sim/conservative/windows.hpp"
#include "domain_sim/worker/codec.hpp"
#include "domain_sim/worker/domain.hpp"
#include "domain_sim/worker/domain_threads.hpp"

namespace fedsim {
namespace {

class Worker {
 public:
  Worker(const std::string& endpoint, std::uint32_t number)
      : number_(number),
        orders_(transport_.listen(order_endpoint(endpoint, number))),
        coordinator_(transport_.connect(endpoint, 1s)),
        peers_(transport_, endpoint, number, pulse_) {}

  void serve() {
    send_status();
    try {
      while (serve_request()) {
      }
      send_status();
    } catch (const std::exception& error) {
      send(Failure{error.what()});
    }
  }

 private:
  void send(decltype(WorkerMessage::content) content) {
    coordinator_.send(encode(WorkerMessage{number_, std::move(content)}));
  }

  void send_status() { send(Status{host_name(), getpid(), peak_rss_mib()}); }

  Request next_request() {
    for (;;) {
      if (const auto message = orders_.receive(1h)) {
        return decode<Request>(message->bytes());
      }
    }
  }

  bool serve_request() {
    Request request = next_request();
    if (request.is_last) {
      return false;
    }
    pulse_.restart();
    if (!threads_) {
      threads_.emplace(request.threads);
    }
    std::vector<Domain*> called;
    for (const DomainOrders& each : request.domains) {
      called.push_back(&domains_.try_emplace(each.domain, each.domain, pulse_).first->second);
    }

    Reply reply;
    if (request.advance) {
      const WindowTotals totals =
          run_windows(*request.advance, called, {*threads_, peers_, pulse_, reached_});
      reply.windows = totals.windows;
      reply.critical_path_s = totals.critical_path_s;
    }
    std::vector<double> order_cpu_s(called.size());
    threads_->for_each(called.size(), [&](std::size_t at) {
      const double before = thread_cpu_s();
      for (Order& order : request.domains[at].orders) {
        called[at]->obey(std::move(order));
      }
      order_cpu_s[at] = thread_cpu_s() - before;
      called[at]->add_cpu(order_cpu_s[at]);
    });
    for (Domain* domain : called) {
      reply.domains.push_back(domain->take_reply());
    }
    reply.critical_path_s += std::ranges::max(order_cpu_s) + share_overhead(reply.domains);
    send(std::move(reply));
    return true;
  }

  /// Messages and waiting cost CPU time too. Each domain gets an equal share, which is returned.
  double share_overhead(std::vector<DomainReply>& replies) {
    const double now = process_cpu_s();
    double overhead = now - std::exchange(accounted_cpu_s_, now);
    for (const DomainReply& reply : replies) {
      overhead -= reply.cpu_s;
    }
    const double share = std::max(0.0, overhead) / static_cast<double>(replies.size());
    for (DomainReply& reply : replies) {
      reply.cpu_s += share;
    }
    return share;
  }

  std::uint32_t number_;
  Transport transport_;
  Socket orders_;
  Socket coordinator_;
  Time reached_{};
  Pulse pulse_{[this] { send(Beat{reached_}); }};
  PeerExchange peers_;
  std::optional<DomainThreads> threads_;
  std::map<DomainId, Domain> domains_;
  double accounted_cpu_s_ = process_cpu_s();
};

}  // namespace

void serve_as_worker(const std::string& endpoint, std::uint32_t number) {
  end_with_parent();
  keep_freed_memory();
  Worker(endpoint, number).serve();
}

}  // namespace fedsim
