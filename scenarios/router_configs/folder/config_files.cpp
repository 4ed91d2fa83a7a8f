#include "scenarios/router_configs/folder/config_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <system_error>

#include "common/errors/errors.hpp"
#include "common/files/read_text.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"

namespace fedsim {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostConfigFolderEntries = 1'000'000;
constexpr int kDeepestConfigFolder = 4;  // As in r1/usr/local/etc/frr.conf.
/// In the order of reading. The first two are integrated files, which stand for all the others.
constexpr std::array<std::string_view, 11> kDaemonNames{"frr",     "quagga", "zebra", "mgmtd",
                                                        "staticd", "ospfd",  "isisd", "ripd",
                                                        "eigrpd",  "babeld", "bgpd"};
constexpr std::size_t kIntegratedDaemonNames = 2;
constexpr std::array<std::string_view, 5> kConfigExtensions{".cfg", ".conf", ".config", ".frr",
                                                            ".ios"};
constexpr std::array<std::string_view, 4> kNoRouterFiles{"vtysh.conf", "daemons.conf", "lab.conf",
                                                         "shared.startup"};

struct ConfigFileRole {
  std::string router;      // Empty if the file configures none.
  std::size_t daemon = 0;  // In kDaemonNames.
  bool is_startup = false;
  bool is_doubtful = false;  // Only its lines can tell.
};

fs::path without_compression(const fs::path& file) {
  const std::string extension = lower_case(file.extension().string());
  const bool is_packed = extension == ".gz" || extension == ".bz2" || extension == ".xz";
  return is_packed ? file.stem() : file.filename();
}

ConfigFileRole role_of_config_file(const fs::path& path) {
  const fs::path file = without_compression(path);
  const std::string stem = file.stem().string();
  const std::string lower_stem = lower_case(stem);
  const std::string extension = lower_case(file.extension().string());
  const bool is_nested = path.has_parent_path();
  if (std::ranges::count(kNoRouterFiles, lower_stem + extension) > 0 ||
      (is_nested && *path.begin() == "shared")) {
    return {};
  }
  for (std::size_t daemon = 0; daemon < kDaemonNames.size() && extension == ".conf"; ++daemon) {
    const std::size_t rest = stem.size() - kDaemonNames[daemon].size();
    if (lower_stem == kDaemonNames[daemon]) {
      return {is_nested ? path.begin()->string() : "router", daemon};
    }
    if (!is_nested && lower_stem.ends_with(kDaemonNames[daemon]) && rest > 1 &&
        std::string_view("-_.").find(stem[rest - 1]) != std::string_view::npos) {
      return {stem.substr(0, rest - 1), daemon};
    }
  }
  if (is_nested) {
    return {};
  }
  if (extension == ".startup" || std::ranges::count(kConfigExtensions, extension) > 0) {
    return {.router = stem, .is_startup = extension == ".startup"};
  }
  const bool may_be_config = extension.empty() || extension == ".txt";
  return {.router = may_be_config ? stem : "", .is_doubtful = true};
}

bool looks_like_config(const std::string& text) {
  const std::string lines = "\n" + lower_case(text);
  return lines.find("\ninterface ") != std::string::npos &&
         lines.find("ip address ") != std::string::npos;
}

std::vector<fs::path> list_config_folder(const fs::path& folder) {
  std::vector<fs::path> files;
  std::size_t entries = 0;
  std::error_code error;
  fs::recursive_directory_iterator entry(folder, fs::directory_options::follow_directory_symlink,
                                         error);
  for (; !error && entry != fs::recursive_directory_iterator{}; entry.increment(error)) {
    if (++entries > kMostConfigFolderEntries) {
      throw InputError(folder.string(), 0,
                       fmt::format("holds more than {} files", kMostConfigFolderEntries));
    }
    const bool is_hidden = entry->path().filename().string().starts_with('.');
    if (is_hidden || entry.depth() >= kDeepestConfigFolder) {
      entry.disable_recursion_pending();
    }
    std::error_code unknown_type;
    if (!is_hidden && entry->is_regular_file(unknown_type)) {
      files.push_back(entry->path().lexically_relative(folder));
    }
  }
  if (error) {
    throw InputError(folder.string(), 0, "cannot be read as a folder: " + error.message());
  }
  return files;
}

bool is_lab_file(const fs::path& path) {
  return lower_case(path.string()) == "lab.conf";
}

}  // namespace

std::vector<ConfigText> read_config_folder(const fs::path& folder) {
  std::vector<ConfigText> texts;
  std::size_t bytes = 0;
  for (const fs::path& path : list_config_folder(folder)) {
    const ConfigFileRole role = role_of_config_file(path);
    if (role.router.empty() && !is_lab_file(path)) {
      continue;
    }
    std::string text;
    try {
      text = read_text(folder / path);
    } catch (const InputError&) {
      if (!role.is_doubtful) {
        throw;
      }
    }
    if (role.is_doubtful && !looks_like_config(text)) {
      continue;
    }
    bytes += text.size();
    if (bytes > kMaxInputBytes) {
      throw InputError(
          folder.string(), 0,
          fmt::format("holds more than {} MiB of configurations", kMaxInputBytes >> 20));
    }
    texts.push_back({path.generic_string(), std::move(text)});
  }
  std::ranges::sort(texts, {}, &ConfigText::name);
  return texts;
}

ConfigPlace start_of(const ConfigText& file, const ConfigOptions& options) {
  return {(options.folder / file.name).string(), 1};
}

SortedConfigFiles sort_config_files(std::span<const ConfigText> texts, const ConfigOptions& options,
                                    ConfigNotes& notes) {
  SortedConfigFiles sorted;
  std::map<std::pair<std::string, std::size_t>, const ConfigText*> by_daemon;
  for (const ConfigText& file : texts) {
    const ConfigFileRole role = role_of_config_file(file.name);
    const ConfigPlace whole{start_of(file, options).file};
    if (is_lab_file(file.name)) {
      sorted.lab = &file;
    } else if (role.router.empty()) {
      whole.refuse("is not named like a router's configuration, such as r1.conf or r1/bgpd.conf");
    } else if (role.is_startup) {
      sorted.routers[role.router].startup = &file;
    } else if (const auto [other, is_new] =
                   by_daemon.try_emplace({role.router, role.daemon}, &file);
               !is_new) {
      whole.refuse(fmt::format("configures router '{}', as does {}", printable(role.router),
                               printable(other->second->name)));
    }
  }
  std::string integrated_router;
  for (const auto& [key, file] : by_daemon) {
    const auto& [router, daemon] = key;
    if (router == integrated_router) {
      notes.warn({start_of(*file, options).file},
                 "is not read, since its router also has one file for all daemons");
      continue;
    }
    sorted.routers[router].configs.push_back(file);
    if (daemon < kIntegratedDaemonNames && file->text.find("router ") != std::string::npos) {
      integrated_router = router;
    }
  }
  if (sorted.routers.empty()) {
    throw InputError(options.folder.string(), 0,
                     "holds no router configuration, such as r1.cfg, r1.conf or r1/frr.conf");
  }
  return sorted;
}

}  // namespace fedsim
