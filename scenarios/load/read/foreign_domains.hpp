#pragma once

#include "scenarios/load/keys/keys.hpp"
#include "scenarios/load/read/reading.hpp"

namespace fedsim {

extern const ValueKind kForeignDomainKind;

/// Reads the `domains` map, once nodes and flows are known. It starts and looks for no program.
void read_foreign_domains(const YamlNode& map, Reading& reading);

/// Writes that map, with the names of its mapping files in place.
void write_foreign_domains(const Scenario& scenario, const YamlMember& member);

}  // namespace fedsim
