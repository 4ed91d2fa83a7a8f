#include "coordinator/store/csv_writer.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <ostream>

#include "common/text/csv.hpp"

namespace fedsim {
namespace {

template <class Number>
void append_digits(std::string& line, Number number) {
  std::array<char, 32> digits{};
  const char* end = std::to_chars(digits.begin(), digits.end(), number).ptr;
  line.append(digits.data(), end - digits.data());
}

}  // namespace

void CsvFields::add(std::string_view text) {
  text_.append(csv_field(text)).push_back(',');
}

void CsvFields::add(const VerbatimField& field) {
  text_.append(field.text).push_back(',');
}

void CsvFields::add(std::uint64_t count) {
  append_digits(text_, count);
  text_ += ',';
}

void CsvFields::add(double number) {
  // Left to itself, to_chars would write 800000 as 8e+05.
  if (number >= 0 && number < 1e18 && number == std::floor(number)) {
    append_digits(text_, static_cast<std::uint64_t>(number));
  } else {
    append_digits(text_, number);
  }
  text_ += ',';
}

void CsvFields::add(Time time) {
  constexpr Time kSecond = 1s;
  append_digits(text_, time / kSecond);
  if (const Time fraction = time % kSecond; fraction != Time{}) {
    // A leading 1 keeps the fraction's zeros, and then makes way for the point.
    const std::size_t point = text_.size();
    append_digits(text_, (kSecond + fraction).count());
    text_[point] = '.';
    text_.resize(text_.find_last_not_of('0') + 1);
  }
  text_ += ',';
}

void write_csv_line(std::span<const CsvFields* const> parts, std::string& line, std::ostream& out) {
  line.clear();
  for (const CsvFields* part : parts) {
    line += part->text();
  }
  line.back() = '\n';
  out << line;
}

}  // namespace fedsim
