#include "domain_sim/models/radio/radio_box.hpp"

#include <utility>

#include "common/wire/wire.hpp"
#include "domain_sim/models/radio/radio_field.hpp"

namespace fedsim {

RadioBox::RadioBox() = default;
RadioBox::RadioBox(RadioField field) : field_(std::make_unique<RadioField>(std::move(field))) {}
RadioBox::~RadioBox() = default;
RadioBox::RadioBox(const RadioBox& other)
    : field_(other ? std::make_unique<RadioField>(*other) : nullptr) {}
RadioBox::RadioBox(RadioBox&& other) noexcept = default;
RadioBox& RadioBox::operator=(RadioBox&& other) noexcept = default;

RadioBox& RadioBox::operator=(const RadioBox& other) {
  if (this == &other) {
    return *this;
  }
  if (field_ && other) {
    *field_ = *other;  // This uses the memory again.
  } else {
    *this = RadioBox(other);
  }
  return *this;
}

void RadioBox::save(WireWriter& archive) const {
  if (field_) {
    archive(*field_);
  }
}

void RadioBox::load(WireReader& archive) {
  if (field_) {
    archive(*field_);
  }
}

}  // namespace fedsim
