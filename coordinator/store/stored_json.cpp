#include "coordinator/store/stored_json.hpp"

#include <fmt/core.h>

#include "common/errors/errors.hpp"
#include "common/files/read_text.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"

namespace fedsim {
namespace {

constexpr int kDeepestIndexLevel = 16;

struct IndexFault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

bool refuse_deep_index(int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
  if (depth > kDeepestIndexLevel) {
    throw IndexFault(fmt::format("is nested more than {} levels deep", kDeepestIndexLevel));
  }
  return true;
}

}  // namespace

Json read_index_with(const std::filesystem::path& file,
                     const std::function<Json(const Json&)>& read) {
  const std::string text = read_text(file);
  try {
    const Json stored = Json::parse(text, refuse_deep_index);
    if (const Json format = pick_numbers(stored, {"format"})["format"]; format != kResultFormat) {
      throw IndexFault(fmt::format("is in format {}, but this version reads format {}",
                                   format.dump(), kResultFormat));
    }
    return read(stored);
  } catch (const Json::parse_error& error) {
    throw InputError(file, line_at(text, error.byte - 1), "is not valid JSON; is it cut off?");
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();  // It starts with the library's own code.
    throw InputError(file, 0, printable(cause.substr(cause.find(' ') + 1)));
  } catch (const IndexFault& error) {
    throw InputError(file, 0, error.what());
  }
}

Json pick_numbers(const Json& object, JsonKeys required, JsonKeys optional) {
  Json picked = Json::object();
  const auto pick = [&](const char* key, bool may_lack) {
    const Json value = object.contains(key) ? object.at(key) : Json();
    if (!value.is_number() && !(may_lack && value.is_null())) {
      throw IndexFault(fmt::format("expected a number for '{}'", key));
    }
    picked[key] = value;
  };
  for (const char* key : required) {
    pick(key, false);
  }
  for (const char* key : optional) {
    pick(key, true);
  }
  return picked;
}

std::string pick_text(const Json& object, const char* key) {
  if (!object.contains(key) || !object.at(key).is_string()) {
    throw IndexFault(fmt::format("expected text for '{}'", key));
  }
  return printable(object.at(key).get<std::string>());
}

}  // namespace fedsim
