#pragma once

#include <memory>
#include <utility>

#include "scenarios/model/routing/path_attributes.hpp"

namespace fedsim {

/// Interned attributes: equal values share one copy in the whole process. Any thread may use them.
class SharedAttributes {
 public:
  SharedAttributes() = default;
  explicit SharedAttributes(PathAttributes attributes);

  explicit operator bool() const { return value_ != nullptr; }
  const PathAttributes& operator*() const { return *value_; }
  const PathAttributes* operator->() const { return value_.get(); }

  friend bool operator==(const SharedAttributes&, const SharedAttributes&) = default;
  void save(auto& archive) const { archive(value_); }
  void load(auto& archive) {
    archive(value_);
    if (value_) {
      *this = SharedAttributes(*value_);
    }
  }

 private:
  std::shared_ptr<const PathAttributes> value_;
};

}  // namespace fedsim
