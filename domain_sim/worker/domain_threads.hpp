#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace fedsim {

/// Shares the work of a worker's domains among its threads.
class DomainThreads {
 public:
  explicit DomainThreads(unsigned threads);
  ~DomainThreads();

  [[nodiscard]] unsigned count() const { return count_; }
  /// Calls `work` with each number below `count`, and returns when all calls have.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& work);

 private:
  struct Arena;
  unsigned count_;
  std::unique_ptr<Arena> arena_;  // Null for one thread.
};

}  // namespace fedsim
