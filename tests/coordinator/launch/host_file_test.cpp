#include "coordinator/runtime/launch/cluster/host_file.hpp"

#include <doctest/doctest.h>

#include "coordinator/runtime/launch/cluster/slurm.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim {
namespace {

std::vector<ListedHost> hosts_in(const std::string& text) {
  return read_host_file(testing::ScratchFolder().write("hosts", text));
}

}  // namespace

TEST_CASE("a host file gives its fields by position or by name") {
  const std::vector<ListedHost> expected{{"a", 2},
                                         {"me@b.example", 8, 1.5, "/opt/fedsim"},
                                         {"c", 4, 1, "/my tools/a=b"},
                                         {"fd00::1", 2, 3, "fedsim"}};
  CHECK(hosts_in("\xef\xbb\xbfHost\tSlots\r\n# ours\r\na\r\n\r\n"
                 "me@b.example 8 1.5 /opt/fedsim # fast\r\n"
                 "c\t4 '/my tools/a=b'\r\n"
                 "fd00::1 Path=fedsim speed=3 SLOTS=2\r\n"
                 "a") == expected);
}

TEST_CASE("a bad host file is refused with its line and cause") {
  for (const auto& [line, cause] : std::vector<std::pair<std::string, std::string>>{
           {"-oProxyCommand=x", "'-oProxyCommand=x' is not a host name"},
           {"me@-x", "'me@-x' is not a host name"},
           {"$(x)", "'$(x)' is not a host name"},
           {"b,4", "'b,4' is not a host name"},
           {"b 0", "slots: must be from 1"},
           {"b 4097", "slots: must be from 1"},
           {"b many", "slots: "},
           {"b 1 0", "speed: must be from"},
           {"b 1 nan", "speed: "},
           {"b slot=2", "'slot' is not one of slots, speed, path; did you mean 'slots'?"},
           {"b 2 slots=2", "'slots=2' is one field too many"},
           {"b 1 /my tools/fedsim", "'tools/fedsim' is one field too many"},
           {"b path=", "path: must not be empty"},
           {"b '/x", "a ' is not closed"},
           {"a 1 2", "'a' comes again with another speed"},
           {std::string(9000, 'x'), "the line is longer"}}) {
    testing::check_refusal([text = "a\n" + line] { return hosts_in(text); }, "hosts:2: " + cause);
  }
  testing::check_refusal([] { return hosts_in("# none\n"); }, "there is no host");
}

TEST_CASE("Slurm's lists of counts are spelled out") {
  CHECK(parse_slurm_counts("4(x3),1,2(x1)") == std::vector<unsigned>{4, 4, 4, 1, 2});
  CHECK(parse_slurm_counts("").empty());
  testing::check_refusal([] { return parse_slurm_counts("1(x99999999999)"); }, "too large");
  CHECK_THROWS_AS(static_cast<void>(parse_slurm_counts("2(x")), InputError);
}

}  // namespace fedsim
