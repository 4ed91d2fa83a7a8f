#include <fmt/core.h>

#include "tests/scenarios/import/import_checks.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim::testing {

TEST_CASE("DML templates, ranges and nested addresses are multiplied out") {
  const Topology net = imported(R"(_schema [ _find .schemas.Net ]
    Net [
      Net [ idrange [from 4 to 5] _extends .parts.site.NET ]
      link [ attach 4:0(9) attach 5:0(9) min_delay 1e-3 prop_delay 0.002 ] ]
    parts [
      10Mb [ bitrate 1e7 latency 0.0001 buffer 9000 ]
      pc [ interface [ id 0 _extends .parts.10Mb ] ]
      site [ net [ AS_status boundary
        router [ id 0 interface [ idrange [from 1 to 2] bitrate 100000000 ] _find .absent.graph ]
        host [ idrange [from 1 to 2] _find .parts.pc.interface ]
        link [ attach 0(1) attach 1(0) delay 0.001 ] link [ attach 0(2) attach 2(0) ] ] ] ])");
  CHECK(joined_names(net) == "4:0|4:1|4:2|5:0|5:1|5:2");
  CHECK(net.nodes[0] == NodeSpec{.name = "4:0", .as_number = 1});
  CHECK(net.nodes[5] == NodeSpec{.name = "5:2", .as_number = 2, .is_host = true});
  REQUIRE(net.links.size() == 5);
  CHECK(net.links[0].properties ==
        LinkProperties{BitRate{1e7}, 1100us, 0, 0, false, 0, {.limit = 9000, .in_bytes = true}});
  CHECK(net.links[4] == LinkSpec{NodeId{0}, NodeId{3}, 1, {.delay = 3ms}});
}

TEST_CASE("a DML link with three ends becomes a switch") {
  const Topology net = imported(
      "Net [ host [ idrange [from 1 to 3] ] link [ attach 1(0) attach 2(0) attach 3(0) delay 1 ] "
      "]");
  CHECK(joined_names(net) == "1|2|3|lan0");
  CHECK(net.links.size() == 3);
  CHECK(net.links[2].properties.delay == 500ms);
}

TEST_CASE("DML definitions come from the dictionaries beside a model") {
  ScratchFolder folder;
  const std::string model = "Net [\n_extends .pair ]";
  const auto file = folder.write("model.dml", model);
  check_import_refused(model, "model.dml:2: cannot follow '.pair'", file);
  folder.write("broken.dml", "\n\npair [");
  check_import_refused(model, "broken.dml:3: the file ends inside 'pair'", file);
  folder.write("other_model.dml", "Net [ ] pair [ host [ id 7 ] ]");
  folder.write("words.dml", "pair [ router [ id 1 ] router [ id 2 ] ]");
  const Topology net = import_topology(model, file, {});
  CHECK(joined_names(net) == "1|2");
  CHECK(assumes(net, "words.dml"));
  folder.write("words.dml", "pair [\n\n\nrouter [ ] ]");
  check_import_refused(model, "words.dml:4: the router needs", file);
  folder.write("more.dml", "pair [ ]");
  check_import_refused(model, "both 'more.dml' and 'words.dml' define 'pair'", file);
}

TEST_CASE("bad DML is refused with its line") {
  check_import_refused("templates [\n]", "net:2: the file ends without a top-level Net");
  check_import_refused("Net [ host [ id 1 ]\nrouter [ id 1 ] ]", "net:1: a second router or host");
  check_import_refused("Net [ host [ id 1 ] link [ attach 1(0)\nattach 2(0) ] ]",
                       "net:2: no router or host");
  check_import_refused("Net [ link [\nattach 1 attach 2(0) ] ]", "net:2: expected an address");
  check_import_refused("Net [ host [ idrange [ from 2\nto 1 ] ] ]", "net:2: the idrange ends");
  check_import_refused("Net [ host [ id 1 interface [ id 0\nbitrate 0 ] ] ]", "net:2: bitrate: ");
}

TEST_CASE("DML cycles and bombs are refused") {
  check_import_refused("Net [ _extends .a ]\na [ _extends .a ]",
                       "net:2: '.a' leads back to itself");
  check_import_refused("Net [ _extends .a ]\na [ Net [ id 0 _extends .a ] ]",
                       "net:2: a Net contains itself");
  check_import_refused("Net [\nhost [ idrange [from 0 to 4000000000] ] ]",
                       "net:2: the model expands");
  std::string entries = "Net [ _extends .t40 ] t0 [ host [ id 1 ] ]\n";
  std::string nets = entries;
  for (int level = 1; level <= 40; ++level) {
    entries += fmt::format("t{} [ _extends .t{} _extends .t{} ] ", level, level - 1, level - 1);
    nets += fmt::format("t{} [ Net [ idrange [from 0 to 1] _extends .t{} ] ] ", level, level - 1);
  }
  check_import_refused(entries, "net:2: references expand");
  check_import_refused(nets, "net:2: the model expands");
}

}  // namespace fedsim::testing
