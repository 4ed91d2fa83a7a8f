#include "domain_sim/addons/live/programs/executable.hpp"

#include <fmt/core.h>
#include <link.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <fstream>
#include <sstream>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "domain_sim/addons/live/programs/preload_image.hpp"

namespace fedsim {
namespace {

/// As in Linux.
constexpr int kMostInterpreters = 4;

bool is_executable_file(const std::filesystem::path& path) {
  std::error_code ignored;
  return is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
}

std::string search_path_of(const ProgramSpec& program) {
  if (const auto own = program.environment.find("PATH"); own != program.environment.end()) {
    return own->second;
  }
  const char* inherited = std::getenv("PATH");
  return inherited != nullptr ? inherited : "/usr/local/bin:/usr/bin:/bin";
}

std::string obstacle_in_elf(std::istream& file, const ElfW(Ehdr) & header) {
  ElfW(Ehdr) own{};
  std::memcpy(&own, preload_image().data(), sizeof own);
  if (header.e_ident[EI_CLASS] != own.e_ident[EI_CLASS] || header.e_machine != own.e_machine) {
    return "is built for another kind of processor";
  }
  for (std::size_t at = 0; at < header.e_phnum; ++at) {
    ElfW(Phdr) part{};
    file.seekg(static_cast<std::streamoff>(header.e_phoff + at * header.e_phentsize));
    if (file.read(reinterpret_cast<char*>(&part), sizeof part) && part.p_type == PT_INTERP) {
      return "";
    }
  }
  return "is statically linked";
}

/// Why the file would not load the library; empty if it would.
std::string obstacle_to_preloading(const std::filesystem::path& path, int depth = 0) {
  struct stat facts {};
  if (stat(path.c_str(), &facts) == 0 && (facts.st_mode & (S_ISUID | S_ISGID)) != 0) {
    return (facts.st_mode & S_ISUID) != 0 ? "is setuid" : "is setgid";
  }
  if (getxattr(path.c_str(), "security.capability", nullptr, 0) > 0) {
    return "has file capabilities";
  }
  std::ifstream file(path, std::ios::binary);
  std::array<char, 256> start{};
  file.read(start.data(), start.size() - 1);
  file.clear();
  if (std::memcmp(start.data(), ELFMAG, SELFMAG) == 0) {
    ElfW(Ehdr) header{};
    std::memcpy(&header, start.data(), sizeof header);
    return obstacle_in_elf(file, header);
  }
  std::string interpreter;
  if (std::string_view(start.data()).starts_with("#!") && depth < kMostInterpreters &&
      std::istringstream(start.data() + 2) >> interpreter && is_executable_file(interpreter)) {
    if (const std::string cause = obstacle_to_preloading(interpreter, depth + 1); !cause.empty()) {
      return fmt::format("is a script for '{}', which {}", printable(interpreter), cause);
    }
  }
  return "";
}

}  // namespace

std::optional<std::filesystem::path> find_executable(const ProgramSpec& program) {
  const std::string& name = program.command.front();
  std::istringstream folders(name.find('/') == std::string::npos ? search_path_of(program) : ".");
  for (std::string folder; std::getline(folders, folder, ':');) {
    const auto path = (std::filesystem::path(program.directory) / folder / name).lexically_normal();
    if (!is_executable_file(path)) {
      continue;
    }
    if (const std::string cause = obstacle_to_preloading(path); !cause.empty()) {
      throw InputError(program.place, 0,
                       fmt::format("'{}' {}, so its sockets cannot be intercepted; use a plain, "
                                   "dynamically linked program",
                                   path.string(), cause));
    }
    return path;
  }
  return std::nullopt;
}

std::filesystem::path require_executable(const ProgramSpec& program) {
  if (std::error_code ignored; !std::filesystem::is_directory(program.directory, ignored)) {
    throw InputError(program.place, 0,
                     fmt::format("there is no directory '{}' to run in", program.directory));
  }
  const std::string& name = program.command.front();
  if (auto path = find_executable(program)) {
    return *path;
  }
  throw InputError(
      program.place, 0,
      fmt::format(
          "there is no executable file '{}' in {}", printable(name),
          name.find('/') == std::string::npos ? "PATH" : "or from '" + program.directory + "'"));
}

}  // namespace fedsim
