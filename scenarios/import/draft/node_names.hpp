#pragma once

#include "scenarios/import/draft/topology_draft.hpp"

namespace fedsim {

/// Turns labels into unique names. A node without a label is named by its id, and nodes that share
/// a label become `label_id`.
void name_nodes(TopologyDraft& draft);

}  // namespace fedsim
