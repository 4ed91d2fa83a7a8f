#include "coordinator/studies/sweep/results/trial_log.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <fstream>

#include "common/errors/errors.hpp"
#include "coordinator/store/record_file.hpp"
#include "coordinator/store/result_json.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {
namespace {

/// A record after its checksum.
std::string sealed_log_line(std::string_view record) {
  RecordMark mark;
  mark.add(record);
  return fmt::format("{:016x} {}", mark.checksum, record);
}

}  // namespace

TrialLog::TrialLog(std::filesystem::path file, const Study& study)
    : path_(std::move(file)),
      file_(open(path_.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666)) {
  if (!file_.is_open()) {
    throw InputError(path_, 0, "cannot be written: " + system_error_text());
  }
  // Where the file system has no locks, the sweep goes without.
  if (flock(file_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(fmt::format("another sweep is using '{}'; end it, or choose another --out",
                                 path_.parent_path().string()));
  }
  std::ifstream lines(path_, std::ios::binary);
  std::size_t damaged = 0;
  for (std::string line; std::getline(lines, line);) {
    const std::string record = line.substr(line.find(' ') + 1);
    if (line == sealed_log_line(record)) {
      read_line(record, study.metrics.size());
    } else {
      ++damaged;
    }
    if (lines.eof()) {
      append("\n");
    }
  }
  if (damaged > 0) {
    Messages::warn(fmt::format("'{}' has damaged lines: {}. Trials without a whole one run again",
                               path_.string(), damaged));
  }
}

void TrialLog::read_line(const std::string& line, std::size_t metrics) {
  const Json stored = Json::parse(line);
  TrialRecord record{.error = stored.at("error"), .files = stored.at("files")};
  for (const Json& value : stored.at("metrics")) {
    record.metrics.push_back(value.is_null() ? std::nullopt : std::optional(value.get<double>()));
  }
  if (!record.error.empty() || record.metrics.size() == metrics) {
    records_[{stored.at("trial").get<std::size_t>(), stored.at("point").get<SweepPoint>()}] =
        std::move(record);
  }
}

std::optional<TrialRecord> TrialLog::find(std::size_t trial, const SweepPoint& point) const {
  const auto found = records_.find({trial, point});
  return found == records_.end() ? std::nullopt : std::optional(found->second);
}

void TrialLog::add(std::size_t trial, const SweepPoint& point, const TrialRecord& record) {
  Json stored{{"trial", trial},
              {"point", point},
              {"error", record.error},
              {"metrics", Json::array()},
              {"files", record.files}};
  for (const std::optional<double>& value : record.metrics) {
    stored["metrics"].push_back(json_or_null(value));
  }
  append(sealed_log_line(stored.dump(-1, ' ', false, Json::error_handler_t::replace)) + '\n');
}

void TrialLog::append(std::string_view text) {
  ssize_t written = 0;
  while (!text.empty() && (written = write(file_.number(), text.data(), text.size())) > 0) {
    text.remove_prefix(written);
  }
  if (!text.empty() || fdatasync(file_.number()) != 0) {
    throw RunError("cannot write '" + path_.string() + "': " + system_error_text());
  }
}

}  // namespace fedsim
