#include "domain_sim/addons/live/programs/process_tree.hpp"

#include <fcntl.h>

#include <array>
#include <charconv>
#include <ctime>
#include <filesystem>
#include <string>
#include <utility>

#include "common/process/descriptor.hpp"

namespace fedsim {
namespace {

// Fields of /proc/PID/stat, counted from the one after the name.
constexpr std::size_t kParentField = 1;
constexpr std::size_t kChildrenUserField = 13;
constexpr std::size_t kChildrenSystemField = 14;
constexpr std::size_t kNewestProcessField = 4;  // Of /proc/loadavg.

/// The words of a short file, after the last parenthesis if it has one.
class ProcFields {
 public:
  explicit ProcFields(const std::string& path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    const ssize_t count = read(file.number(), bytes_.data(), bytes_.size());
    text_ = {bytes_.data(), count > 0 ? static_cast<std::size_t>(count) : 0};
    if (const std::size_t name_end = text_.rfind(") "); name_end != std::string_view::npos) {
      text_.remove_prefix(name_end + 2);
    }
  }
  explicit ProcFields(pid_t process) : ProcFields("/proc/" + std::to_string(process) + "/stat") {}

  [[nodiscard]] std::optional<long> number(std::size_t field) const {
    std::string_view rest = text_;
    for (; field > 0 && rest.find(' ') != std::string_view::npos; --field) {
      rest.remove_prefix(rest.find(' ') + 1);
    }
    long value = 0;
    const bool is_read = std::from_chars(rest.begin(), rest.end(), value).ec == std::errc();
    return field == 0 && is_read ? std::optional(value) : std::nullopt;
  }

 private:
  std::array<char, 1024> bytes_{};
  std::string_view text_;
};

}  // namespace

void ProcessTree::refresh() {
  const std::optional<long> newest = ProcFields("/proc/loadavg").number(kNewestProcessField);
  if (std::exchange(newest_process_, newest) == newest && newest) {
    return;
  }
  std::map<pid_t, pid_t> fresh;
  descendants_.clear();
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc", error), end; entry != end;
       entry.increment(error)) {
    const auto process = static_cast<pid_t>(std::atol(entry->path().filename().c_str()));
    if (const pid_t root = root_of(process, fresh); root != 0 && root != process) {
      descendants_[root].push_back(process);
    }
  }
  root_of_process_ = std::move(fresh);
}

pid_t ProcessTree::root_of(pid_t process, std::map<pid_t, pid_t>& fresh) {
  if (process == 0 || roots_.contains(process)) {
    return process;
  }
  if (const auto known = root_of_process_.find(process); known != root_of_process_.end()) {
    return fresh[process] = known->second;
  }
  if (const auto known = fresh.find(process); known != fresh.end()) {
    return known->second;
  }
  const std::optional<long> parent = ProcFields(process).number(kParentField);
  const pid_t root = root_of(static_cast<pid_t>(parent.value_or(0)), fresh);
  // If its parent has just ended, it has another by the next look.
  if (parent && (*parent == 0 || root != 0 || fresh.contains(static_cast<pid_t>(*parent)))) {
    fresh[process] = root;
  }
  return root;
}

std::optional<double> cpu_s_of_ended_children(pid_t process) {
  const ProcFields fields(process);
  const std::optional<long> user = fields.number(kChildrenUserField);
  const std::optional<long> system = fields.number(kChildrenSystemField);
  if (!user || !system) {
    return std::nullopt;
  }
  return static_cast<double>(*user + *system) / static_cast<double>(sysconf(_SC_CLK_TCK));
}

std::optional<double> cpu_s_of_process(pid_t process) {
  clockid_t clock{};
  timespec used{};
  if (clock_getcpuclockid(process, &clock) != 0 || clock_gettime(clock, &used) != 0) {
    return std::nullopt;
  }
  return static_cast<double>(used.tv_sec) + 1e-9 * static_cast<double>(used.tv_nsec);
}

}  // namespace fedsim
