#pragma once

#include <algorithm>

namespace fedsim {

void sort_without_repeats(auto& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace fedsim
