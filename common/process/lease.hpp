#pragma once

#include <chrono>
#include <ctime>

namespace fedsim {

/// Has the kernel kill this process unless it renews in time. That works on a frozen one too.
class Lease {
 public:
  Lease();
  ~Lease();
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;

  void renew(std::chrono::milliseconds length);

 private:
  timer_t timer_{};
};

}  // namespace fedsim
