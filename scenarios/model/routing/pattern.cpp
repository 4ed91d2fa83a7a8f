#include "scenarios/model/routing/pattern.hpp"

#include <re2/re2.h>

#include <utility>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"

namespace fedsim {

Pattern::Pattern(std::string text) : text_(std::move(text)) {
  std::string expanded;
  for (const char letter : text_) {
    expanded += letter == '_' ? "(^|[,{}() ]|$)" : std::string(1, letter);
  }
  RE2::Options options(RE2::POSIX);
  options.set_log_errors(false);
  options.set_never_capture(true);
  compiled_ = std::make_shared<const RE2>(expanded, options);
  if (!compiled_->ok()) {
    const std::string& error = compiled_->error();
    throw InputError("'" + printable(text_) +
                     "' is no usable regular expression: " + error.substr(0, error.find(':')));
  }
}

bool Pattern::is_found_in(std::string_view subject) const {
  return !compiled_ || RE2::PartialMatch({subject.data(), subject.size()}, *compiled_);
}

}  // namespace fedsim
