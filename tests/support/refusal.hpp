#pragma once

#include <doctest/doctest.h>
#include <string>
#include <string_view>

#include "common/errors/errors.hpp"

namespace fedsim::testing {

/// Checks that the action throws an InputError whose message holds `expected`.
template <class Action>
void check_refusal(const Action& action, std::string_view expected) {
  std::string message = "(accepted)";
  try {
    static_cast<void>(action());
  } catch (const InputError& error) {
    message = error.what();
  }
  const std::string wanted(expected);
  CHECK_MESSAGE(message.find(expected) != std::string::npos, message, " lacks ", wanted);
}

}  // namespace fedsim::testing
