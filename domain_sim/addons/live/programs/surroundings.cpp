#include "domain_sim/addons/live/programs/surroundings.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>

#include <bit>
#include <nlohmann/json.hpp>

#include "common/errors/errors.hpp"
#include "domain_sim/addons/live/programs/preload_image.hpp"

namespace fedsim {
namespace {

/// They name real hosts, which programs cannot reach.
constexpr std::array kProxyVariables{"http_proxy", "https_proxy", "ftp_proxy", "all_proxy",
                                     "HTTP_PROXY", "HTTPS_PROXY", "FTP_PROXY", "ALL_PROXY"};

Descriptor sealed_file(const char* name, std::string_view bytes) {
  Descriptor file(memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING));
  if (write(file.number(), bytes.data(), bytes.size()) != std::ssize(bytes) ||
      fcntl(file.number(), F_ADD_SEALS, F_SEAL_WRITE | F_SEAL_SHRINK | F_SEAL_GROW) != 0) {
    throw RunError("cannot hold the programs' files in memory: " + system_error_text());
  }
  return file;
}

std::string path_of(const Descriptor& file) {
  return fmt::format("/proc/{}/fd/{}", getpid(), file.number());
}

std::string describe_hosts(const LiveSetup& setup) {
  using Entry = nlohmann::ordered_json;
  std::vector<unsigned> programs(setup.hosts.size());
  for (const ProgramSpec& program : setup.programs) {
    ++programs.at(index(program.host));
  }
  Entry all{{"format", 1},
            {"time_ratio", setup.time_ratio},
            {"start_date_s", 1e-9 * static_cast<double>(setup.start_date_ns)},
            {"duration_s", to_seconds(setup.duration)}};
  Entry& hosts = all["hosts"];
  for (const VirtualHost& host : setup.hosts) {
    hosts.push_back({{"name", host.name},
                     {"address", format_address(host.address)},
                     {"speed", host.speed > 0 ? Entry(host.speed) : Entry()},
                     {"programs", programs[hosts.size()]}});
  }
  return all.dump(1, ' ', false, Entry::error_handler_t::replace) + '\n';
}

std::string in_letters(const PreloadSettings& settings) {
  std::string letters;
  for (const auto byte : std::bit_cast<std::array<std::uint8_t, sizeof settings>>(settings)) {
    letters += {static_cast<char>('a' + byte / 16), static_cast<char>('a' + byte % 16)};
  }
  return letters;
}

}  // namespace

Surroundings::Surroundings(const LiveSetup& setup)
    : setup_(setup),
      library_(sealed_file("fedsim-preload", preload_image())),
      hosts_(sealed_file("fedsim-hosts", describe_hosts(setup))) {}

std::vector<std::string> Surroundings::variables_of(std::uint32_t program,
                                                    PreloadSettings settings) const {
  const ProgramSpec& spec = setup_.programs[program];
  const VirtualHost& host = setup_.host(spec.host);
  settings.program = program;
  settings.address = index(host.address);
  std::vector<std::string> variables(kProxyVariables.begin(), kProxyVariables.end());
  variables.insert(variables.end(), {"PWD=" + spec.directory, "HOSTNAME=" + host.name});
  std::string libraries = path_of(library_);
  for (const auto& [name, value] : spec.environment) {
    variables.push_back(fmt::format("{}={}", name, value));
    libraries += name == "LD_PRELOAD" ? " " + value : "";
  }
  variables.insert(variables.end(),
                   {"LD_PRELOAD=" + libraries,
                    fmt::format("{}={}", PreloadSettings::kVariable, in_letters(settings)),
                    "FEDSIM_HOST=" + host.name, "FEDSIM_ADDRESS=" + format_address(host.address),
                    "FEDSIM_HOSTS=" + path_of(hosts_)});
  return variables;
}

}  // namespace fedsim
