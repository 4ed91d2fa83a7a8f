#include "coordinator/runtime/launch/cluster/host_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/files/read_text.hpp"
#include "common/process/shell_words.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "common/text/suggest.hpp"
#include "common/units/quantities.hpp"

namespace fedsim {
namespace {

constexpr std::array<std::string_view, 3> kHostKeys{"slots", "speed", "path"};
constexpr std::string_view kHostNameLetters = "abcdefghijklmnopqrstuvwxyz0123456789.-_@:+";
constexpr std::size_t kLongestHostName = 255;
constexpr std::size_t kLongestHostLine = 8192;
constexpr double kMostHostSpeed = 1000;

/// ssh would take some names for options, and may hand others to a shell, as in a ProxyCommand.
void check_host_name(const std::string& name) {
  if (name.empty() || name.size() > kLongestHostName || name.front() == '-' ||
      name.find("@-") != std::string::npos ||
      lower_case(name).find_first_not_of(kHostNameLetters) != std::string::npos) {
    throw InputError(fmt::format(
        "'{}' is not a host name: one has letters, digits and . - _ @ : +, and no - in front; "
        "blanks set it apart from the slots",
        printable(name)));
  }
}

void set_host_field(ListedHost& host, std::string_view key, const std::string& value) {
  if (key == "slots") {
    const std::uint64_t slots = parse_count(value);
    if (slots < 1 || slots > kMostHostSlots) {
      throw InputError(fmt::format("must be from 1 to {}", kMostHostSlots));
    }
    host.slots = static_cast<unsigned>(slots);
  } else if (key == "speed") {
    host.speed = parse_number(value);
    if (host.speed < 1 / kMostHostSpeed || host.speed > kMostHostSpeed) {
      throw InputError(fmt::format("must be from {} to {}", 1 / kMostHostSpeed, kMostHostSpeed));
    }
  } else if (value.empty()) {
    throw InputError("must not be empty");
  } else {
    host.path = value;
  }
}

ListedHost parse_host_line(const std::vector<std::string>& words) {
  check_host_name(words.front());
  ListedHost host{words.front()};
  std::array<bool, kHostKeys.size()> is_given{};
  for (std::size_t at = 1; at < words.size(); ++at) {
    const std::string& word = words[at];
    const std::size_t mark = word.find_first_of("=/");
    const bool has_key = mark != std::string::npos && word[mark] == '=';
    std::size_t field = mark != std::string::npos ? kHostKeys.size() - 1 : at - 1;
    if (has_key) {
      const std::string key = lower_case(word.substr(0, mark));
      field = std::ranges::find(kHostKeys, key) - kHostKeys.begin();
      if (field == kHostKeys.size()) {
        throw InputError(fmt::format("'{}' is not one of slots, speed, path{}", printable(key),
                                     did_you_mean(key, kHostKeys)));
      }
    }
    if (field >= kHostKeys.size() || std::exchange(is_given[field], true)) {
      throw InputError(fmt::format("'{}' is one field too many; quote a path that holds spaces",
                                   printable(word)));
    }
    try {
      set_host_field(host, kHostKeys[field], has_key ? word.substr(mark + 1) : word);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", kHostKeys[field], error.what()));
    }
  }
  return host;
}

bool is_host_file_header(const std::vector<std::string>& words) {
  return words.size() > 1 && lower_case(words[0]) == "host" && lower_case(words[1]) == "slots";
}

void add_listed_host(std::vector<ListedHost>& hosts, ListedHost host) {
  const auto earlier = std::ranges::find(hosts, host.name, &ListedHost::name);
  if (earlier == hosts.end()) {
    if (hosts.size() == kMostListedHosts) {
      throw InputError(fmt::format("there are more than {} hosts", kMostListedHosts));
    }
    hosts.push_back(std::move(host));
  } else if (earlier->speed != host.speed || earlier->path != host.path) {
    throw InputError(fmt::format("'{}' comes again with another speed or path", host.name));
  } else if ((earlier->slots += host.slots) > kMostHostSlots) {
    throw InputError(fmt::format("'{}' has more than {} slots", host.name, kMostHostSlots));
  }
}

}  // namespace

std::vector<ListedHost> read_host_file(const std::filesystem::path& file) {
  std::vector<ListedHost> hosts;
  std::istringstream lines(read_text(file));
  std::size_t number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    try {
      if (line.size() > kLongestHostLine) {
        throw InputError(fmt::format("the line is longer than {} bytes", kLongestHostLine));
      }
      const std::vector<std::string> words = split_shell_words(line);
      if (!words.empty() && !(hosts.empty() && is_host_file_header(words))) {
        add_listed_host(hosts, parse_host_line(words));
      }
    } catch (const InputError& error) {
      throw InputError(file, number, error.what());
    }
  }
  if (hosts.empty()) {
    throw InputError(file, 0, "there is no host; write a line such as 'node1 8' for each");
  }
  return hosts;
}

}  // namespace fedsim
