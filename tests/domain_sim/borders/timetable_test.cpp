#include "domain_sim/borders/conservative/timetable.hpp"

#include <doctest/doctest.h>

namespace fedsim::testing {
namespace {

/// A busy lane and an idle one, a millisecond apart.
class TwoLanes {
 protected:
  static constexpr std::uint32_t kBusy = 0;
  static constexpr std::uint32_t kIdle = 1;

  TwoLanes() {
    timetable.close_window(kBusy, 5ms);
    timetable.close_window(kIdle, kNever);
  }

  std::vector<std::vector<DomainId>> parts{{DomainId{kBusy}}, {DomainId{kIdle}}};
  Timetable timetable{parts,
                      {.lookaheads = {{DomainId{kBusy}, DomainId{kIdle}, 1ms},
                                      {DomainId{kIdle}, DomainId{kBusy}, 1ms}},
                       .grain = 1ms},
                      1s};
  std::vector<Time> first_actions{5ms, kNever};
};

}  // namespace

TEST_CASE_FIXTURE(TwoLanes, "an idle lane leaps to when its neighbour could first reach it") {
  CHECK_FALSE(timetable.open_window(kBusy));
  timetable.leap(first_actions, {});
  CHECK(timetable.quiet_until(kIdle) == 6ms);
  CHECK(timetable.open_window(kBusy) == 6ms);
}

TEST_CASE_FIXTURE(TwoLanes, "a leap does not pass the mail of a window that closed meanwhile") {
  Mail mail;
  mail.earliest = 6ms;
  timetable.post(timetable.exits(kBusy).front(), 6ms, {}, &mail);
  timetable.close_window(kBusy, 100ms);
  timetable.raise_quiet(kBusy, 7ms);
  timetable.leap(first_actions, {});
  CHECK(timetable.quiet_until(kIdle) == 6ms);
}

}  // namespace fedsim::testing
