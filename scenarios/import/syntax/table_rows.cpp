#include "scenarios/import/syntax/table_rows.hpp"

#include <fmt/core.h>

namespace fedsim {

void TableRows::require_next(std::string_view what) {
  if (!next()) {
    file_.fail(file_.last_line(), fmt::format("the file ends before {}; is it cut off?", what));
  }
}

void TableRows::expect(bool holds, std::string_view form) const {
  if (!holds) {
    file_.fail(line(), fmt::format("expected {}{}", form,
                                   line() == file_.last_line() ? "; is the file cut off?" : ""));
  }
}

void TableRows::expect_end(std::string_view last) {
  if (next()) {
    file_.fail(line(), fmt::format("the file goes on after {}", last));
  }
}

}  // namespace fedsim
