// Keeps this library in the children of a program that gives them an environment of its own.

#include <alloca.h>
#include <dlfcn.h>
#include <spawn.h>
#include <unistd.h>

#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>

#include "domain_sim/addons/live/preload/stand_in.hpp"

namespace fedsim {
namespace {

using Words = char* const*;

constexpr const char* kPreloadEntry = "LD_PRELOAD=";

std::array<char, 64 + 2 * sizeof(PreloadSettings)> settings_entry;
std::array<char, 256> library_path;

[[gnu::constructor]] void remember_variables() {
  const char* letters = std::getenv(PreloadSettings::kVariable);
  Dl_info own{};
  if (letters != nullptr && dladdr(&library_path, &own) != 0) {
    std::snprintf(settings_entry.data(), settings_entry.size(), "%s=%s", PreloadSettings::kVariable,
                  letters);
    std::snprintf(library_path.data(), library_path.size(), "%s", own.dli_fname);
  }
}

bool begins_with(const char* text, const char* start) {
  return std::strncmp(text, start, std::strlen(start)) == 0;
}

/// It may run between `vfork` and `exec`, so all is on the stack.
int with_variables(Words environment, const auto& start) {
  std::size_t count = 0;
  const char* others = "";
  bool has_settings = false;
  for (; environment != nullptr && environment[count] != nullptr; ++count) {
    if (begins_with(environment[count], kPreloadEntry)) {
      others = environment[count] + std::strlen(kPreloadEntry);
    }
    has_settings = has_settings || begins_with(environment[count], PreloadSettings::kVariable);
  }
  auto** entries = static_cast<char**>(alloca((count + 3) * sizeof(char*)));
  char** end = std::copy_n(environment, count, entries);
  if (std::strstr(others, library_path.data()) == nullptr) {
    const std::size_t size = std::strlen(kPreloadEntry) + library_path.size() + std::strlen(others);
    end =
        std::remove_if(entries, end, [](char* entry) { return begins_with(entry, kPreloadEntry); });
    *end = static_cast<char*>(alloca(size));
    std::snprintf(*end++, size, "%s%s %s", kPreloadEntry, library_path.data(), others);
  }
  if (!has_settings && settings_entry.front() != 0) {
    *end++ = settings_entry.data();
  }
  *end = nullptr;
  return start(entries);
}

/// Gathers the words of an `execl`, and leaves `rest` behind the null that ends them.
int with_words(char* first, std::va_list& rest, const auto& start) {
  std::size_t count = 0;
  std::va_list counted;
  va_copy(counted, rest);
  for (const char* word = first; word != nullptr; word = va_arg(counted, char*)) {
    ++count;
  }
  va_end(counted);
  auto** words = static_cast<char**>(alloca((count + 1) * sizeof(char*)));
  words[0] = first;
  for (std::size_t at = 1; at <= count; ++at) {
    words[at] = va_arg(rest, char*);
  }
  return start(words);
}

}  // namespace

STAND_IN(int, execve, const char* path, Words words, Words environment) {
  return with_variables(environment, [&](Words all) { return REAL(execve)(path, words, all); });
}

STAND_IN(int, execvpe, const char* name, Words words, Words environment) {
  return with_variables(environment, [&](Words all) { return REAL(execvpe)(name, words, all); });
}

STAND_IN(int, execv, const char* path, Words words) {
  return stand_in_for_execve(path, words, environ);
}

STAND_IN(int, execvp, const char* name, Words words) {
  return stand_in_for_execvpe(name, words, environ);
}

STAND_IN(int, execl, const char* path, char* first, ...) {
  std::va_list rest;
  va_start(rest, first);
  const int status =
      with_words(first, rest, [&](Words all) { return stand_in_for_execv(path, all); });
  va_end(rest);
  return status;
}

STAND_IN(int, execlp, const char* name, char* first, ...) {
  std::va_list rest;
  va_start(rest, first);
  const int status =
      with_words(first, rest, [&](Words all) { return stand_in_for_execvp(name, all); });
  va_end(rest);
  return status;
}

STAND_IN(int, execle, const char* path, char* first, ...) {
  std::va_list rest;
  va_start(rest, first);
  const int status = with_words(
      first, rest, [&](Words all) { return stand_in_for_execve(path, all, va_arg(rest, Words)); });
  va_end(rest);
  return status;
}

STAND_IN(int, posix_spawn, pid_t* child, const char* path, const posix_spawn_file_actions_t* files,
         const posix_spawnattr_t* attributes, Words words, Words environment) {
  return with_variables(environment, [&](Words all) {
    return REAL(posix_spawn)(child, path, files, attributes, words, all);
  });
}

STAND_IN(int, posix_spawnp, pid_t* child, const char* name, const posix_spawn_file_actions_t* files,
         const posix_spawnattr_t* attributes, Words words, Words environment) {
  return with_variables(environment, [&](Words all) {
    return REAL(posix_spawnp)(child, name, files, attributes, words, all);
  });
}

}  // namespace fedsim
