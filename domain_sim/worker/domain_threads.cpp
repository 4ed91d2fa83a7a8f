#include "domain_sim/worker/domain_threads.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/partitioner.h>
#include <tbb/task_arena.h>

namespace fedsim {

struct DomainThreads::Arena {
  explicit Arena(unsigned threads)
      : limit(tbb::global_control::max_allowed_parallelism, threads),
        tasks(static_cast<int>(threads)) {}

  tbb::global_control limit;
  tbb::task_arena tasks;
  tbb::affinity_partitioner affinity;  // Keeps a domain on the core whose cache holds it.
};

DomainThreads::DomainThreads(unsigned threads)
    : count_(threads), arena_(threads > 1 ? std::make_unique<Arena>(threads) : nullptr) {}

DomainThreads::~DomainThreads() = default;

void DomainThreads::for_each(std::size_t count, const std::function<void(std::size_t)>& work) {
  if (arena_ && count > 1) {
    arena_->tasks.execute(
        [&] { tbb::parallel_for(std::size_t{0}, count, work, arena_->affinity); });
    return;
  }
  for (std::size_t item = 0; item < count; ++item) {
    work(item);
  }
}

}  // namespace fedsim
