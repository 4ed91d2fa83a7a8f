#include "common/transport/keys.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <zmq.h>

#include <array>
#include <cstdint>
#include <cstdlib>
#include <sstream>

#include "common/errors/errors.hpp"
#include "common/process/descriptor.hpp"
#include "common/text/encoding.hpp"
#include "common/text/strings.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kKeyFileMark = "fedsim-key";
constexpr std::string_view kKeyFileVersion = "1";
constexpr std::size_t kKeyLetters = 40;
constexpr std::size_t kMaxKeyFileBytes = 4096;

using KeyText = std::array<char, kKeyLetters + 1>;

bool is_z85_key(const std::string& text) {
  std::array<std::uint8_t, kKeyLetters> bytes{};
  return text.size() == kKeyLetters && text.find('\0') == std::string::npos &&
         zmq_z85_decode(bytes.data(), text.c_str()) != nullptr;
}

/// Stops a little after the limit, so that an endless input does no harm.
std::string read_key_bytes(int descriptor) {
  std::string bytes;
  std::array<char, kMaxKeyFileBytes> buffer{};
  while (bytes.size() <= kMaxKeyFileBytes) {
    const ssize_t count = read(descriptor, buffer.data(), buffer.size());
    if (count > 0) {
      bytes.append(buffer.data(), count);
    } else if (count == 0 || errno != EINTR) {
      break;
    }
  }
  return bytes;
}

bool holds_run_key(const std::filesystem::path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
  return file.is_open() && read_key_bytes(file.number()).starts_with(kKeyFileMark);
}

}  // namespace

KeyPair make_key_pair() {
  KeyText public_key{};
  KeyText secret_key{};
  if (zmq_curve_keypair(public_key.data(), secret_key.data()) != 0) {
    throw RunError("this ZeroMQ library lacks CURVE, which runs on several machines need");
  }
  return {public_key.data(), secret_key.data()};
}

std::string format_run_key(const RunKey& key) {
  return fmt::format("{} {}\ncoordinator {}\nsecret {}\n", kKeyFileMark, kKeyFileVersion,
                     key.coordinator, key.member.secret_key);
}

RunKey parse_run_key(std::string_view text, const std::string& file) {
  const std::string remedy = "; copy the file that 'fedsim run --listen' names";
  std::istringstream words(text.size() <= kMaxKeyFileBytes ? decode_text(std::string(text), file)
                                                           : std::string());
  const auto next_word = [&words] {
    std::string word;
    words >> word;
    return word;
  };
  if (lower_case(next_word()) != kKeyFileMark) {
    throw InputError(file, 1, "this is not a key file of fedsim" + remedy);
  }
  if (next_word() != kKeyFileVersion) {
    throw InputError(file, 1, "this key file is from another version of fedsim");
  }
  const auto next_key = [&](std::string_view name, std::size_t line) {
    std::string key = lower_case(next_word()) == name ? next_word() : "";
    if (!is_z85_key(key)) {
      throw InputError(file, line, "the key is cut off or damaged" + remedy);
    }
    return key;
  };
  RunKey key{.coordinator = next_key("coordinator", 2)};
  key.member.secret_key = next_key("secret", 3);
  KeyText public_key{};
  zmq_curve_public(public_key.data(), key.member.secret_key.c_str());
  key.member.public_key = public_key.data();
  return key;
}

RunKey read_run_key(const std::filesystem::path& file) {
  if (file == "-") {
    return parse_run_key(read_key_bytes(STDIN_FILENO), "standard input");
  }
  const Descriptor input(open(file.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (!input.is_open() || fstat(input.number(), &status) != 0) {
    throw InputError(file, 0, "cannot read the key: " + system_error_text());
  }
  if (S_ISDIR(status.st_mode)) {
    throw InputError(file, 0, "this is a folder, not a key file");
  }
  if ((status.st_mode & (S_IRWXG | S_IRWXO)) != 0) {
    throw InputError(file, 0,
                     fmt::format("others have access to this key (mode {:03o}); use chmod 600",
                                 status.st_mode & ACCESSPERMS));
  }
  return parse_run_key(read_key_bytes(input.number()), file);
}

KeyFile::KeyFile(std::filesystem::path path, const RunKey& key) : path_(std::move(path)) {
  if (std::error_code error; exists(symlink_status(path_, error)) && !holds_run_key(path_)) {
    throw InputError(path_, 0, "this exists and is no key file, so it is not replaced");
  }
  // mkostemp makes a new file with mode 600, and the renaming shows it only when it is whole.
  const std::filesystem::path stem =
      path_.empty() ? std::filesystem::temp_directory_path() / kKeyFileMark : path_;
  std::string draft = stem.string() + "-XXXXXX";
  const Descriptor file(mkostemp(draft.data(), O_CLOEXEC));
  path_ = path_.empty() ? std::filesystem::path(draft) : absolute(path_);
  const std::string text = format_run_key(key);
  if (!file.is_open() || write(file.number(), text.data(), text.size()) != std::ssize(text) ||
      rename(draft.c_str(), path_.c_str()) != 0) {
    const std::string cause = system_error_text();
    if (file.is_open()) {
      unlink(draft.c_str());
    }
    throw InputError(path_, 0, "cannot write the key: " + cause + "; choose another --key-file");
  }
}

KeyFile::~KeyFile() {
  unlink(path_.c_str());
}

}  // namespace fedsim
