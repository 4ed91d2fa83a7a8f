#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace fedsim {

/// A FIFO that grows. Unlike std::deque it allocates nothing while empty or in a steady state.
template <class T>
class Ring {
 public:
  [[nodiscard]] bool empty() const { return head_ == tail_; }
  [[nodiscard]] std::uint32_t size() const { return tail_ - head_; }
  [[nodiscard]] const T& operator[](std::uint32_t position) const {
    return items_[(head_ + position) & (items_.size() - 1)];
  }
  [[nodiscard]] const T& front() const { return (*this)[0]; }

  void pop_front() { ++head_; }
  void push_back(const T& item) {
    if (size() == items_.size()) [[unlikely]] {
      grow();
    }
    items_[tail_++ & (items_.size() - 1)] = item;
  }

  void serialize(auto& archive) { archive(items_, head_, tail_); }

 private:
  void grow() {
    std::vector<T> larger(std::max<std::size_t>(4, 2 * items_.size()));
    for (std::uint32_t position = 0; position < size(); ++position) {
      larger[position] = (*this)[position];
    }
    tail_ = size();
    head_ = 0;
    items_ = std::move(larger);
  }

  std::vector<T> items_;  // Its size is a power of two.
  std::uint32_t head_ = 0;
  std::uint32_t tail_ = 0;
};

}  // namespace fedsim
