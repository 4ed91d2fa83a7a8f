#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace fedsim {

/// CURVE keys, as 40 letters of Z85.
struct KeyPair {
  std::string public_key;
  std::string secret_key;
};

[[nodiscard]] KeyPair make_key_pair();

/// What a host needs to take part in a run. It does not let one pose as the coordinator.
struct RunKey {
  std::string coordinator;  // Its public key.
  KeyPair member;           // Shared by all hosts.
};

[[nodiscard]] std::string format_run_key(const RunKey& key);
/// Throws an InputError that names `file`, and never quotes the text.
[[nodiscard]] RunKey parse_run_key(std::string_view text, const std::string& file);
/// Reads a key file, or standard input for `-`. Throws InputError, also if others may use the file.
[[nodiscard]] RunKey read_run_key(const std::filesystem::path& file);

/// A key file that only its owner can read, and that goes away with this object.
class KeyFile {
 public:
  /// An empty path makes a temporary file. Replaces nothing but an earlier key file. Throws
  /// InputError.
  KeyFile(std::filesystem::path path, const RunKey& key);
  ~KeyFile();
  KeyFile(const KeyFile&) = delete;
  KeyFile& operator=(const KeyFile&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace fedsim
