// Timers, in virtual time.

#include <sys/timerfd.h>
#include <unistd.h>

#include "domain_sim/addons/live/preload/scaled_time.hpp"
#include "domain_sim/addons/live/preload/stand_in.hpp"

namespace fedsim {
namespace {

itimerspec real_setting(const itimerspec& setting, bool is_absolute) {
  return {real_span(setting.it_interval), is_absolute
                                              ? real_deadline(kUnknownClock, setting.it_value)
                                              : real_span(setting.it_value)};
}

/// Makes the setting that a call has handed back virtual, and returns the call's status.
template <class Setting>
int with_virtual_setting(int status, Setting* setting) {
  if (status == 0 && setting != nullptr) {
    *setting = {virtual_span(setting->it_interval), virtual_span(setting->it_value)};
  }
  return status;
}

}  // namespace

STAND_IN(int, timerfd_settime, int timer, int flags, const itimerspec* setting, itimerspec* old) {
  const itimerspec real = real_setting(*setting, (flags & TFD_TIMER_ABSTIME) != 0);
  return with_virtual_setting(REAL(timerfd_settime)(timer, flags, &real, old), old);
}

STAND_IN(int, timerfd_gettime, int timer, itimerspec* setting) {
  return with_virtual_setting(REAL(timerfd_gettime)(timer, setting), setting);
}

STAND_IN(int, timer_settime, timer_t timer, int flags, const itimerspec* setting, itimerspec* old) {
  const itimerspec real = real_setting(*setting, (flags & TIMER_ABSTIME) != 0);
  return with_virtual_setting(REAL(timer_settime)(timer, flags, &real, old), old);
}

STAND_IN(int, timer_gettime, timer_t timer, itimerspec* setting) {
  return with_virtual_setting(REAL(timer_gettime)(timer, setting), setting);
}

STAND_IN(int, setitimer, int which, const itimerval* setting, itimerval* old) {
  if (which != ITIMER_REAL || setting == nullptr) {
    return REAL(setitimer)(which, setting, old);
  }
  const itimerval real{real_span(setting->it_interval), real_span(setting->it_value)};
  return with_virtual_setting(REAL(setitimer)(which, &real, old), old);
}

STAND_IN(int, getitimer, int which, itimerval* setting) {
  return with_virtual_setting(REAL(getitimer)(which, setting),
                              which == ITIMER_REAL ? setting : nullptr);
}

STAND_IN(unsigned, alarm, unsigned seconds) {
  const itimerval setting{.it_value = {seconds, 0}};
  itimerval old{};
  stand_in_for_setitimer(ITIMER_REAL, &setting, &old);
  return static_cast<unsigned>(old.it_value.tv_sec + (old.it_value.tv_usec > 0 ? 1 : 0));
}

}  // namespace fedsim
