#pragma once

// Takes the place of TBB's headers. The thread sanitizer cannot see how the library orders its
// tasks, and a suppression would hide real races between domains along with the false ones.

#include <cstddef>
#include <future>
#include <vector>

namespace tbb {

struct global_control {
  enum parameter { max_allowed_parallelism };
  global_control(parameter /*which*/, std::size_t /*value*/) {}
};

struct task_arena {
  explicit task_arena(int /*threads*/) {}
  void execute(const auto& work) { work(); }
};

struct affinity_partitioner {};

/// Each item has a thread of its own, so any two can be caught in a race.
void parallel_for(std::size_t first, std::size_t end, const auto& work,
                  affinity_partitioner& /*affinity*/) {
  std::vector<std::future<void>> items;
  for (std::size_t item = first; item < end; ++item) {
    items.push_back(std::async(std::launch::async, work, item));
  }
  for (std::future<void>& item : items) {
    item.get();
  }
}

}  // namespace tbb
