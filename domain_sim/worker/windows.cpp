#include "domain_sim/worker/windows.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "common/process/usage.hpp"

namespace fedsim {
namespace {

/// A domain between two windows.
struct WindowMember {
  Domain* domain = nullptr;
  std::vector<Letter> inbox;
  std::vector<Letter> outbox;
  Time next_event{};
  Time first_sent = kNever;
  double cpu_s = 0;

  void read_inbox() {
    Network& network = domain->exact_engine().network();
    for (const Letter& letter : inbox) {
      network.receive(network.layout().neighbour(letter.from), letter.mail);
    }
    inbox.clear();
  }

  void fill_outbox() {
    Network& network = domain->exact_engine().network();
    next_event = domain->exact_engine().next_time();
    first_sent = kNever;
    for (std::size_t neighbour = 0; neighbour < network.outboxes.size(); ++neighbour) {
      Mail& mail = network.outboxes[neighbour];
      if (!mail.packets.empty()) {
        first_sent = std::min(first_sent, mail.earliest);
        outbox.push_back(
            {domain->id(), network.layout().neighbours[neighbour].domain, mail.take()});
      }
    }
  }
};

class WindowLoop {
 public:
  WindowLoop(const Advance& plan, std::span<Domain* const> domains, const WindowServices& services)
      : plan_(plan), services_(services) {
    for (Domain* domain : domains) {
      members_.push_back({domain});
    }
  }

  WindowTotals run() {
    select_members(kNever + Time{1});
    work([this](WindowMember& member) { member.domain->exact_engine().set_horizon(plan_.until); });
    const Time stop = std::min(plan_.until, plan_.pause_at);
    WindowNews news = exchange();
    for (; news.next < stop && !news.is_pause_due; news = exchange()) {
      run_window(news.next, std::min(news.next + plan_.lookahead, stop));
    }
    if (news.next < plan_.until) {
      pause(news.next);
    } else {
      finish();
    }
    return totals_;
  }

 private:
  /// A domain may stop short of the end. The next window then starts at its next event.
  void run_window(Time start, Time end) {
    services_.reached = start;
    if (services_.live != nullptr) {
      run_with_programs(end);
    } else {
      select_members(end);
      work([this, end](WindowMember& member) {
        member.read_inbox();
        member.domain->exact_engine().run_while(end, [this] {
          services_.pulse.beat();
          return !is_overdue();
        });
      });
    }
    ++totals_.windows;
    services_.pulse.beat();
  }

  /// All domains follow one clock, so they take turns on this thread.
  void run_with_programs(Time end) {
    std::ranges::for_each(members_, &WindowMember::read_inbox);
    services_.live->run_until(end);
    std::ranges::for_each(members_, &WindowMember::fill_outbox);
    busy_.clear();
  }

  /// Leaves every packet in an engine. Those that travel on wait in its outboxes.
  void pause(Time reached) {
    for (WindowMember& member : members_) {
      member.read_inbox();
      member.domain->set_reached(reached);
    }
  }

  void finish() {
    if (services_.live != nullptr) {
      services_.live->finish_if_over(plan_.until);
    }
    // What is still in the mail arrives after the horizon, so it causes no more.
    select_members(kNever + Time{1});
    work([this](WindowMember& member) {
      member.read_inbox();
      member.domain->accept_exact_run();
      member.domain->set_reached(plan_.until);
    });
    totals_.critical_path_s += slowest_cpu_s();
  }

  [[nodiscard]] bool is_overdue() const {
    return plan_.pause_after && std::chrono::steady_clock::now() - began_ > *plan_.pause_after;
  }

  void select_members(Time end) {
    busy_.clear();
    for (WindowMember& member : members_) {
      if (member.next_event < end || !member.inbox.empty()) {
        busy_.push_back(&member);
      } else {
        member.first_sent = kNever;
      }
    }
  }

  void work(const auto& task) {
    services_.threads.for_each(busy_.size(), [this, &task](std::size_t at) {
      WindowMember& member = *busy_[at];
      const double before = thread_cpu_s();
      task(member);
      member.fill_outbox();
      member.cpu_s = thread_cpu_s() - before;
      member.domain->add_cpu(member.cpu_s);
    });
  }

  [[nodiscard]] double slowest_cpu_s() const {
    double slowest = 0;
    for (const WindowMember* member : busy_) {
      slowest = std::max(slowest, member->cpu_s);
    }
    return slowest;
  }

  WindowNews exchange() {
    WindowNews news{.slowest_cpu_s = slowest_cpu_s(), .is_pause_due = is_overdue()};
    news.next = services_.live != nullptr ? services_.live->next_time() : kNever;
    for (WindowMember& member : members_) {
      news.next = std::min({news.next, member.next_event, member.first_sent});
      std::ranges::move(member.outbox, std::back_inserter(letters_));
      member.outbox.clear();
    }
    news = services_.peers.exchange(plan_, news, letters_);
    for (Letter& letter : letters_) {
      const auto id_of = [](const WindowMember& member) { return member.domain->id(); };
      std::ranges::lower_bound(members_, letter.to, {}, id_of)->inbox.push_back(std::move(letter));
    }
    letters_.clear();
    totals_.critical_path_s += news.slowest_cpu_s;
    return news;
  }

  const Advance& plan_;
  const WindowServices& services_;
  std::vector<WindowMember> members_;
  std::vector<WindowMember*> busy_;
  std::vector<Letter> letters_;
  WindowTotals totals_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

}  // namespace

WindowTotals run_windows(const Advance& plan, std::span<Domain* const> domains,
                         const WindowServices& services) {
  return WindowLoop(plan, domains, services).run();
}

}  // namespace fedsim
