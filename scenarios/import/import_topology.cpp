#include "scenarios/import/import_topology.hpp"

#include <algorithm>
#include <array>

#include "scenarios/import/formats/caida_file.hpp"
#include "scenarios/import/formats/formats.hpp"

namespace fedsim {
namespace {

struct TopologyFormat {
  bool (*recognises)(std::string_view text);
  TopologyDraft (*read)(const TopologyFile& file);
};

// The first match counts, so formats with a signature come before bare tables.
constexpr auto kTopologyFormats = std::to_array<TopologyFormat>({
    {starts_like_xml, read_xml_topology},
    {starts_like_sndlib, read_sndlib},
    {starts_like_brite, read_brite},
    {starts_like_gml, read_gml},
    {starts_like_dml, read_dml},
    {starts_like_rocketfuel_map, read_rocketfuel_map},
    {starts_like_inet, read_inet},
    {starts_like_orbis, read_orbis},
    {starts_like_rocketfuel_links, read_rocketfuel_links},
});

const TopologyFormat* recognise_format(std::string_view text) {
  constexpr std::size_t kTellingBytes = 1 << 20;
  const std::string_view start = text.substr(0, kTellingBytes);
  const auto* found = std::ranges::find_if(
      kTopologyFormats, [start](const TopologyFormat& format) { return format.recognises(start); });
  return found == kTopologyFormats.end() ? nullptr : found;
}

}  // namespace

bool is_topology(std::string_view text) {
  return starts_like_caida(text) || recognise_format(text) != nullptr;
}

Topology import_topology(std::string_view text, const std::filesystem::path& file,
                         const LinkSpec& defaults) {
  if (starts_like_caida(text)) {
    Topology topology = as_topology(read_caida(text, file.string()), defaults);
    topology.assumptions.emplace_back(
        "As a topology, AS relationships give only nodes and links; `bgp: {relationships: FILE}` "
        "routes by them.");
    return topology;
  }
  const TopologyFile source{file, text};
  const TopologyFormat* format = recognise_format(text);
  if (format == nullptr) {
    source.fail(1,
                "not a topology in GraphML, GML, SNDlib, Rocketfuel, BRITE, Inet, Orbis or DML, "
                "nor AS relationships");
  }
  return complete_draft(format->read(source), source, defaults);
}

}  // namespace fedsim
