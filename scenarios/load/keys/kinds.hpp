#pragma once

#include "scenarios/load/keys/value_kind.hpp"

/// The kinds of single values. A bound holds for a bare number, and a pattern for a text.
namespace fedsim::kinds {

inline constexpr ValueKind kName{"name",
                                 R"("type": ["string", "number", "boolean"], "minLength": 1)"};
inline constexpr ValueKind kWord{"word", R"("type": ["string", "number", "boolean"])"};
inline constexpr ValueKind kFlag{
    "flag", R"("enum": [true, false, "true", "false", "yes", "no", "on", "off"])"};
inline constexpr ValueKind kNumber{
    "number", R"("type": ["number", "string"], "pattern": "^[-+]?<decimal>$")"};
inline constexpr ValueKind kCount{
    "count", R"("type": ["integer", "string"], "minimum": 0, "pattern": "^\\+?<decimal>$")"};
inline constexpr ValueKind kAsNumber{
    "as_number", R"("allOf": [@], "minimum": 1, "maximum": 4294967295)", {&kCount}};
inline constexpr ValueKind kRatio{
    "ratio", R"("type": ["number", "string"], "minimum": 0, "pattern": "^\\+?<decimal>( *%)?$")"};
inline constexpr ValueKind kFraction{"fraction", R"("allOf": [@], "maximum": 1)", {&kRatio}};
inline constexpr ValueKind kTime{"time",
                                 R"("type": ["string", "number"], "minimum": 0, "maximum": 0, )"
                                 R"("pattern": "^(0|\\+?<decimal> *([pnuµμm]?s|sec|min|h|d))$")"};
inline constexpr ValueKind kRate{
    "rate", R"("type": "string", )"
            R"("pattern": "^\\+?<decimal> *([kKmMgGtT][iI]?)?([bB]ps|[bB]/s|bit|bit/s)$")"};
/// A size that need not be whole.
inline constexpr ValueKind kAmount{
    "amount", R"("type": ["number", "string"], "minimum": 0, )"
              R"("pattern": "^\\+?<decimal>( *([kKmMgGtT][iI]?)?(B|bytes?))?$")"};
inline constexpr ValueKind kSize{
    "size", R"("type": ["integer", "string"], "allOf": [@])", {&kAmount}};
inline constexpr ValueKind kMetres{
    "metres", R"("type": ["number", "string"], "pattern": "^[-+]?<decimal> *([kK]?[mM])?$")"};
inline constexpr ValueKind kAddress{
    "address", R"("type": "string", "pattern": "^[0-9]{1,3}(\\.[0-9]{1,3}){3}$")"};
inline constexpr ValueKind kPrefix{
    "prefix", R"("type": "string", "pattern": "^[0-9]{1,3}(\\.[0-9]{1,3}){3}/[0-9]{1,2}$")"};

}  // namespace fedsim::kinds
