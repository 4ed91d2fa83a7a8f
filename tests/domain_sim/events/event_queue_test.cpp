#include "domain_sim/kernel/events/event_queue.hpp"

#include <doctest/doctest.h>
#include <optional>
#include <queue>
#include <tuple>

#include "tests/support/network_builder.hpp"

namespace fedsim::testing {
namespace {

std::optional<Event> pop_before(EventQueue& queue, Time limit) {
  std::optional<Event> next;
  queue.handle_before(
      limit, 1, [](auto /*events*/) {}, [&](const Event& event) { next = event; });
  return next;
}

/// An EventQueue beside a binary heap, which must always agree.
class CheckedQueue {
 public:
  explicit CheckedQueue(std::uint64_t seed) : random_(seed, 0, Purpose::kTest) {}

  /// Pushes an event up to `spread` from now, at a multiple of `grain`.
  void push(Time spread, Time grain) {
    const Time time = now_ + Time{random_.below(spread.count())} + grain - Time{1};
    const Event event{.time = time - time % grain,
                      .data = random_.bits(),
                      .place = static_cast<std::uint32_t>(random_.below(4)),
                      .kind = id_at<EventKind>(random_.below(8))};
    queue_.push(event);
    heap_.push(key_of(event));
  }

  /// Pops the next event if it comes within `span`; if not, that time passes.
  void pop(Time span) {
    const Time limit = now_ + span;
    const std::optional<Event> event = pop_before(queue_, limit);
    const bool is_due = event.has_value();
    if (is_due != (next_time() < limit) || (is_due && key_of(*event) != heap_.top())) {
      FAIL("the queue and the heap differ after ", now_.count(), " ps");
    }
    now_ = is_due ? event->time : limit;
    if (is_due) {
      heap_.pop();
    }
  }

  /// Keeps about `size` events waiting while `steps` of them pass.
  void churn(std::size_t size, int steps, Time spread, Time grain) {
    for (int step = 0; step < steps; ++step) {
      while (heap_.size() < size) {
        push(random_.below(8) == 0 ? spread / 1000 + Time{1} : spread, grain);
      }
      pop(random_.below(16) == 0 ? Time{random_.below(spread.count()) / size} : 2 * spread);
      if (step % 101 == 0) {
        REQUIRE(queue_.next_time() == next_time());
      }
    }
  }

  /// The same in long runs, during which each event brings another.
  void churn_in_runs(std::uint64_t steps, Time spread, Time grain) {
    const auto handle = [&](const Event& event) {
      REQUIRE(key_of(event) == heap_.top());
      heap_.pop();
      now_ = event.time + Time{1};
      push(random_.below(8) == 0 ? spread / 1000 + Time{1} : spread, grain);
    };
    REQUIRE(queue_.handle_before(
                kNever, steps, [](auto /*events*/) {}, handle) == steps);
  }

  void empty_out() {
    REQUIRE(queue_.contents().size() == heap_.size());
    while (!heap_.empty()) {
      pop(kMaxTime);
    }
    CHECK(queue_.next_time() == kNever);
    CHECK(queue_.contents().empty());
  }

 private:
  using Key = std::tuple<Time, EventKind, std::uint32_t, std::uint64_t>;

  static Key key_of(const Event& event) {
    return {event.time, event.kind, event.place, event.data};
  }
  [[nodiscard]] Time next_time() const { return heap_.empty() ? kNever : std::get<0>(heap_.top()); }

  RandomStream random_;
  EventQueue queue_;
  std::priority_queue<Key, std::vector<Key>, std::greater<>> heap_;
  Time now_{};
};

}  // namespace

TEST_CASE("the event queue agrees with a heap at every scale of time") {
  for (const Time spread : std::initializer_list<Time>{Time{3}, 5ns, 2us, 1ms, 1s, 20s}) {
    for (const std::size_t size : {3, 4000}) {
      CAPTURE(spread.count());
      CAPTURE(size);
      CheckedQueue queue(size);
      queue.churn(size, size < 10 ? 20'000 : 120'000, spread, Time{1});
      queue.empty_out();
    }
  }
}

TEST_CASE("the event queue agrees with a heap while the load changes and times coincide") {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 1, Purpose::kTest);
    CheckedQueue queue(seed);
    for (int phase = 0; phase < 8; ++phase) {
      const Time spread = one_of<Time>(random, {10ns, 10us, 1ms, 100ms, 3s});
      const Time grain = one_of<Time>(random, {Time{1}, spread / 500, spread / 4});
      queue.churn(one_of(random, {2, 100, 10'000}), 25'000, spread, grain);
      queue.churn(3, 1, spread, grain);
      queue.churn_in_runs(20'000, spread, grain);
    }
    queue.empty_out();
  }
}

TEST_CASE("a copy of an event queue goes its own way") {
  CheckedQueue queue(1);
  queue.churn(2000, 10'000, 1ms, Time{1});
  CheckedQueue copy = queue;
  queue.churn(5000, 30'000, 1us, Time{1});
  copy.churn(500, 30'000, 1s, 1ms);
  queue.empty_out();
  copy.empty_out();
}

TEST_CASE("an event at the limit stays in the queue") {
  EventQueue queue;
  for (const Time time : {Time{}, Time{1 << 27}, kMaxTime}) {
    queue.push(Event{.time = time});
    CHECK(!pop_before(queue, time));
    CHECK(queue.next_time() == time);
    CHECK(pop_before(queue, time + Time{1}));
  }
  CHECK(!pop_before(queue, kNever));
}

}  // namespace fedsim::testing
