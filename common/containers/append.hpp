#pragma once

#include <iterator>
#include <utility>
#include <vector>

namespace fedsim {

/// Puts `more` at the end of `items`. If there are none yet, it takes no new memory.
template <class Item>
void append_moved(std::vector<Item>& items, std::vector<Item> more) {
  if (items.empty()) {
    items = std::move(more);
  } else {
    items.insert(items.end(), std::move_iterator(more.begin()), std::move_iterator(more.end()));
  }
}

}  // namespace fedsim
