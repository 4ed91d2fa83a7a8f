#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <initializer_list>

#include "coordinator/store/result_format.hpp"
#include "coordinator/store/result_json.hpp"

namespace fedsim {

inline constexpr std::string_view kTuningIndex = "tune.json";
inline constexpr std::string_view kSweepIndex = "sweep.json";
inline constexpr std::array kReportableIndexes{kSweepIndex, kTuningIndex, kCompareFile, kRunFile};

/// Checks the file's format and passes it to `read`. Whatever that finds amiss in the JSON becomes
/// an InputError that names the file.
[[nodiscard]] Json read_index_with(const std::filesystem::path& file,
                                   const std::function<Json(const Json&)>& read);

using JsonKeys = std::initializer_list<const char*>;

/// For such a `read`: these members of an object. The `optional` ones are null if they are absent.
[[nodiscard]] Json pick_numbers(const Json& object, JsonKeys required, JsonKeys optional = {});

/// For such a `read`: a member that must be text, made fit to be shown.
[[nodiscard]] std::string pick_text(const Json& object, const char* key);

}  // namespace fedsim
