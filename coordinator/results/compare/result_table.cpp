#include "coordinator/results/compare/result_table.hpp"

#include <fmt/core.h>

#include <fstream>
#include <sstream>

#include "common/errors/errors.hpp"
#include "common/text/encoding.hpp"
#include "common/units/quantities.hpp"

namespace fedsim {

CsvReader open_result_table(const std::filesystem::path& file) {
  std::ostringstream bytes;
  if (!(bytes << std::ifstream(file, std::ios::binary).rdbuf())) {
    throw InputError(file, 0, "is missing, empty or unreadable");
  }
  return {decode_text(std::move(bytes).str(), file), file};
}

template <class Number>
Number NumberColumn::parsed(Number (*parse)(std::string_view)) const {
  try {
    return parse(table_.field(position_));
  } catch (const InputError& error) {
    table_.fail(fmt::format("{}: {}", name_, error.what()));
  }
}

double NumberColumn::value() const {
  return parsed(parse_number);
}

std::uint64_t NumberColumn::count() const {
  return parsed(parse_count);
}

}  // namespace fedsim
