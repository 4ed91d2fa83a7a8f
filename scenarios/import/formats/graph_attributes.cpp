#include "scenarios/import/formats/graph_attributes.hpp"

#include <algorithm>

#include "scenarios/import/syntax/words.hpp"

namespace fedsim {

void GraphAttributes::add(std::string_view name, std::string_view value, std::size_t line) {
  value = trim_white_space(value);
  if (value.empty() || value == "None" || equal_ignoring_case(value, "nan")) {
    return;
  }
  std::string plain_name = lower_case(name);
  std::erase_if(plain_name, [](char c) { return !is_ascii_letter(c) && !is_ascii_digit(c); });
  attributes_.push_back({std::move(plain_name), std::string(value), line});
}

const GraphAttributes::Attribute* GraphAttributes::find(
    std::initializer_list<std::string_view> names) const {
  for (const std::string_view name : names) {
    const auto found = std::ranges::find(attributes_, name, &Attribute::name);
    if (found != attributes_.end()) {
      return &*found;
    }
  }
  return defaults_ != nullptr ? defaults_->find(names) : nullptr;
}

std::string GraphAttributes::text(std::initializer_list<std::string_view> names) const {
  const Attribute* found = find(names);
  return found != nullptr ? found->value : std::string();
}

}  // namespace fedsim
