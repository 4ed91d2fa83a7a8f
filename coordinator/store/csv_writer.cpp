#include "coordinator/store/csv_writer.hpp"

#include <array>
#include <charconv>
#include <ostream>

#include "common/text/csv.hpp"

namespace fedsim {
namespace {

template <class Number>
void append_digits(std::string& line, Number number) {
  std::array<char, 32> digits{};
  line.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

}  // namespace

CsvWriter::CsvWriter(std::ostream& out, std::string_view header) : out_(out) {
  out_ << header << '\n';
}

void CsvWriter::append(std::string_view text) {
  line_ += csv_field(text);
}

void CsvWriter::append(std::uint64_t count) {
  append_digits(line_, count);
}

void CsvWriter::append(double number) {
  // Left to itself, to_chars would write 800000 as 8e+05.
  if (number >= 0 && number < 1e18 && number == std::floor(number)) {
    append(static_cast<std::uint64_t>(number));
  } else {
    append_digits(line_, number);
  }
}

void CsvWriter::append(Time time) {
  constexpr Time kSecond = 1s;
  append_digits(line_, time / kSecond);
  if (const Time fraction = time % kSecond; fraction != Time{}) {
    // A leading 1 keeps the fraction's zeros, and then makes way for the point.
    const std::size_t point = line_.size();
    append_digits(line_, (kSecond + fraction).count());
    line_[point] = '.';
    line_.resize(line_.find_last_not_of('0') + 1);
  }
}

void CsvWriter::end_row() {
  line_.back() = '\n';
  out_ << line_;
  line_.clear();
}

}  // namespace fedsim
