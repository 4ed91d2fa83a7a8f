#pragma once

#include <memory>

namespace fedsim {

/// A value that is usually absent, and then costs one pointer. Copies are deep.
template <class T>
class LazyBox {
 public:
  LazyBox() = default;
  ~LazyBox() = default;
  LazyBox(const LazyBox& other) : value_(other.clone()) {}
  LazyBox(LazyBox&&) noexcept = default;
  LazyBox& operator=(LazyBox&&) noexcept = default;
  LazyBox& operator=(const LazyBox& other) {
    if (this != &other) {
      value_ = other.clone();
    }
    return *this;
  }

  explicit operator bool() const { return value_ != nullptr; }
  T* operator->() { return value_.get(); }
  const T* operator->() const { return value_.get(); }

  T& get_or_make() {
    if (!value_) {
      value_ = std::make_unique<T>();
    }
    return *value_;
  }
  void reset() { value_.reset(); }

  void serialize(auto& archive) { archive(value_); }

 private:
  [[nodiscard]] std::unique_ptr<T> clone() const {
    return value_ ? std::make_unique<T>(*value_) : nullptr;
  }

  std::unique_ptr<T> value_;
};

}  // namespace fedsim
