#pragma once

#include <memory>

namespace fedsim {

class RadioField;
class WireReader;
class WireWriter;

/// A domain's radios, if it has any, as a plain value. It keeps their headers out of the engine's.
class RadioBox {
 public:
  RadioBox();
  explicit RadioBox(RadioField field);
  ~RadioBox();
  RadioBox(const RadioBox& other);
  RadioBox(RadioBox&& other) noexcept;
  RadioBox& operator=(const RadioBox& other);
  RadioBox& operator=(RadioBox&& other) noexcept;

  explicit operator bool() const { return field_ != nullptr; }
  RadioField* operator->() { return field_.get(); }
  const RadioField* operator->() const { return field_.get(); }
  RadioField& operator*() { return *field_; }
  const RadioField& operator*() const { return *field_; }

  void save(WireWriter& archive) const;
  /// Loads only into radios that were made from the same slice.
  void load(WireReader& archive);

 private:
  std::unique_ptr<RadioField> field_;
};

}  // namespace fedsim
