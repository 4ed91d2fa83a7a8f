#include "common/text/csv.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <set>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kCsvSeparators = ",;\t";
constexpr std::string_view kSeparatorHint = "sep=";  // Spreadsheets read and write this line.

/// Leading apostrophes are passed over, so that text which already looks guarded reads back too.
bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

}  // namespace

std::string csv_field(std::string_view text) {
  std::string field = looks_like_formula(text) ? "'" : "";
  // find_first_of would call memchr for each character.
  const auto is_special = [](char c) {
    return c == ',' || c == ';' || c == '"' || c == '\t' || c == '\n' || c == '\r';
  };
  if (std::ranges::none_of(text, is_special) && trim_blanks(text).size() == text.size()) {
    return field.append(text);
  }
  for (const char character : text) {
    field.append(character == '"' ? 2 : 1, character);
  }
  return '"' + field + '"';
}

CsvReader::CsvReader(std::string text, std::string file)
    : text_(std::move(text)), file_(std::move(file)) {
  skip_preamble();
  if (separator_ == '\0') {
    detect_separator();
  }
  if (!read_filled_row()) {
    throw InputError(file_, 0, "is empty; expected a header row that names the columns");
  }
  header_line_ = row_line_;
  std::set<std::string> seen;
  for (const std::string& name : fields_) {
    header_.push_back(lower_case(trim_blanks(name)));
    std::ranges::replace(header_.back(), ' ', '_');
    if (!name.empty() && !seen.insert(header_.back()).second) {
      fail(fmt::format("duplicate column '{}'", printable(name)));
    }
  }
  while (header_.size() > 1 && header_.back().empty()) {
    header_.pop_back();
  }
}

std::optional<std::size_t> CsvReader::find_column(std::string_view name) const {
  const auto found = std::ranges::find(header_, name);
  return found == header_.end() ? std::nullopt
                                : std::optional<std::size_t>(found - header_.begin());
}

std::size_t CsvReader::column(std::string_view name) const {
  if (const auto found = find_column(name)) {
    return *found;
  }
  throw InputError(file_, header_line_, fmt::format("the header row has no column '{}'", name));
}

bool CsvReader::next_row() {
  if (!read_filled_row()) {
    return false;
  }
  while (fields_.size() > header_.size() && fields_.back().empty()) {
    fields_.pop_back();
  }
  if (fields_.size() != header_.size()) {
    fail(fmt::format("this row has {} fields, but the header has {}; {}", fields_.size(),
                     header_.size(),
                     fields_.size() < header_.size() ? "is it cut off?"
                                                     : "quote a field that holds the separator"));
  }
  return true;
}

void CsvReader::fail(const std::string& cause) const {
  throw InputError(file_, row_line_, cause);
}

void CsvReader::skip_preamble() {
  while (at_ < text_.size()) {
    const std::size_t end = std::min(text_.find('\n', at_), text_.size());
    const std::string_view row = std::string_view(text_).substr(at_, end - at_);
    if (row.starts_with(kSeparatorHint) && row.size() == kSeparatorHint.size() + 1) {
      separator_ = row.back();
    } else if (!trim_blanks(row).empty() && !row.starts_with('#')) {
      return;
    }
    at_ = std::min(end + 1, text_.size());
    ++line_;
  }
}

void CsvReader::detect_separator() {
  const std::string_view row = std::string_view(text_).substr(at_, text_.find('\n', at_) - at_);
  separator_ = *std::ranges::max_element(
      kCsvSeparators, {}, [row](char separator) { return std::ranges::count(row, separator); });
}

bool CsvReader::read_filled_row() {
  while (at_ < text_.size()) {
    row_line_ = line_;
    fields_.clear();
    bool more = true;
    while (more) {
      read_field(fields_.emplace_back());
      more = at_ < text_.size() && text_[at_] == separator_;
      ++at_;
    }
    ++line_;
    if (!std::ranges::all_of(fields_, &std::string::empty)) {
      return true;
    }
  }
  return false;
}

void CsvReader::read_field(std::string& field) {
  const auto rest_of_field = [this] {
    const std::size_t begin = at_;
    while (at_ < text_.size() && text_[at_] != separator_ && text_[at_] != '\n') {
      ++at_;
    }
    return trim_blanks(std::string_view(text_).substr(begin, at_ - begin));
  };
  while (text_[at_] == ' ') {
    ++at_;
  }
  if (text_[at_] != '"') {
    field = rest_of_field();
  } else {
    read_quoted(field);
    if (!rest_of_field().empty()) {
      fail("text follows a closing quote; write a quote inside a field as \"\"");
    }
  }
  if (field.starts_with('\'') && looks_like_formula(field)) {
    field.erase(0, 1);
  }
}

void CsvReader::read_quoted(std::string& field) {
  while (true) {
    const std::size_t quote = text_.find('"', at_ + 1);
    if (quote == std::string::npos) {
      fail("a quote is never closed; is the file cut off?");
    }
    field.append(text_, at_ + 1, quote - at_ - 1);
    at_ = quote + 1;
    if (text_[at_] != '"') {
      break;
    }
    field += '"';
  }
  line_ += line_at(field, field.size()) - 1;
}

}  // namespace fedsim
