#include "coordinator/partition/assignment_syntax.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"

namespace fedsim {
namespace {

/// Reads event by event, since a JSON tree would lose line numbers and repeated keys.
class AssignmentReader : public nlohmann::json_sax<nlohmann::json> {
 public:
  AssignmentReader(const std::string& json, const std::string& file)
      : json_(json), file_(file), stream_(json) {}

  AssignmentText read() && {
    nlohmann::json::sax_parse(stream_, this, nlohmann::json::input_format_t::json,
                              /*strict=*/true, /*ignore_comments=*/true);
    if (text_.entries.empty()) {
      throw InputError(file_, 0, R"(expected JSON with "assignment": {"node": "domain", ...})");
    }
    return std::move(text_);
  }

  bool string(std::string& value) override { return take_name(value); }
  bool number_unsigned(std::uint64_t value) override { return take_name(std::to_string(value)); }
  bool number_integer(std::int64_t /*value*/) override { return take_other(); }
  bool number_float(double /*value*/, const std::string& /*text*/) override { return take_other(); }
  bool null() override { return take_other(); }
  bool boolean(bool /*value*/) override { return take_other(); }
  bool binary(binary_t& /*value*/) override { return take_other(); }

  bool start_object(std::size_t /*size*/) override { return descend(); }
  bool start_array(std::size_t /*size*/) override {
    if (depth_ == 1 && section_ == "assignment") {
      fail("\"assignment\" must map the names of nodes to domains");
    }
    return descend();
  }
  bool end_object() override { return ascend(); }
  bool end_array() override { return ascend(); }
  bool key(std::string& name) override {
    (depth_ == 1 ? section_ : node_) = name;
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    // The library's message starts with its own code and position.
    const std::string_view message = error.what();
    const std::size_t dash = message.find(" - ");
    fail("not valid JSON: " + printable(dash == message.npos ? message : message.substr(dash + 3)));
  }

 private:
  [[nodiscard]] bool at_format() const { return depth_ == 1 && section_ == "format"; }
  [[nodiscard]] bool at_entry() const { return depth_ == 2 && section_ == "assignment"; }

  bool take_name(const std::string& value) {
    if (value.empty() || (at_format() && value != std::to_string(kAssignmentFormat))) {
      return take_other();
    }
    if (at_entry()) {
      text_.entries.push_back({node_, value, line()});
    } else if (depth_ == 2 && section_ == "domain_names") {
      text_.domain_names.push_back(value);
    }
    return true;
  }

  bool take_other() {
    if (at_format()) {
      fail(fmt::format("this version of fedsim reads only format {}", kAssignmentFormat));
    }
    if (at_entry()) {
      fail(fmt::format("the domain of node '{}' must be a name or a whole number from 0",
                       printable(node_)));
    }
    return true;
  }

  bool descend() {
    take_other();
    ++depth_;
    return true;
  }
  bool ascend() {
    --depth_;
    return true;
  }

  /// The line of the last character read.
  std::size_t line() {
    const std::streamoff read = stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
    for (; counted_ + 1 < read; ++counted_) {
      line_ += json_[counted_] == '\n' ? 1 : 0;
    }
    return line_;
  }
  [[noreturn]] void fail(const std::string& cause) { throw InputError(file_, line(), cause); }

  const std::string& json_;
  const std::string& file_;
  std::istringstream stream_;
  AssignmentText text_;
  std::size_t depth_ = 0;
  std::string section_;
  std::string node_;
  std::streamoff counted_ = 0;
  std::size_t line_ = 1;
};

}  // namespace

AssignmentText parse_assignment(const std::string& json, const std::string& file) {
  return AssignmentReader(json, file).read();
}

}  // namespace fedsim
