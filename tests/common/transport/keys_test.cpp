#include "common/transport/keys.hpp"

#include <doctest/doctest.h>

#include "common/transport/tcp_address.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim {

TEST_CASE("a key file is private, holds the key, and goes away") {
  testing::ScratchFolder folder;
  const RunKey key{make_key_pair().public_key, make_key_pair()};
  const auto path = folder.write("run.key", format_run_key({key.coordinator, make_key_pair()}));
  {
    const KeyFile file(path, key);
    using std::filesystem::perms;
    CHECK(status(path).permissions() == (perms::owner_read | perms::owner_write));
    const RunKey read = read_run_key(path);
    CHECK(read.coordinator == key.coordinator);
    CHECK(read.member.public_key == key.member.public_key);
    CHECK(read.member.secret_key == key.member.secret_key);
    permissions(path, perms::others_read, std::filesystem::perm_options::add);
    testing::check_refusal([&] { return read_run_key(path); }, "(mode 604); use chmod 600");
  }
  CHECK(is_empty(folder.path()));
  testing::check_refusal([&] { return KeyFile(folder.write("notes", "mine"), key); },
                         "not replaced");
  CHECK(folder.read("notes") == "mine");
  testing::check_refusal([&] { return KeyFile(folder.path() / "no/key", key); }, "cannot write");
}

TEST_CASE("a key that is cut off anywhere, or is something else, is refused") {
  const std::string text = format_run_key({make_key_pair().public_key, make_key_pair()});
  for (std::size_t length = 0; length + 1 < text.size(); ++length) {
    testing::check_refusal([&] { return parse_run_key(text.substr(0, length), "k"); }, "k:");
  }
  testing::check_refusal([&] { return parse_run_key("fedsim-key 2\n", "k"); }, "another version");
  testing::check_refusal([&] { return parse_run_key(text + std::string(5000, ' '), "k"); }, "k:1");
}

TEST_CASE("TCP addresses are read with or without scheme and port") {
  CHECK(parse_tcp_address("tcp://Head.example:5555") == TcpAddress{"head.example", 5555});
  CHECK(parse_tcp_address("*:80") == TcpAddress{"*", 80});
  CHECK(parse_tcp_address("10.0.0.1").endpoint() == "tcp://10.0.0.1:*");
  CHECK(parse_tcp_address("[::1]:7").endpoint() == "tcp://[::1]:7");
  CHECK(parse_tcp_address("::1") == TcpAddress{"::1", 0});
  for (const char* text : {"", "tcp://", "ipc://x", "a b:1", "-x:1", "a;b", "[:1", "[]:1", ":1"}) {
    testing::check_refusal([&] { return parse_tcp_address(text); }, "expected tcp://HOST:PORT");
  }
  for (const char* text : {"a:", "a:65536", "a:-1", "a:1x"}) {
    testing::check_refusal([&] { return parse_tcp_address(text); }, "port");
  }
}

}  // namespace fedsim
