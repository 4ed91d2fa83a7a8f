#pragma once

#include <boost/container/small_vector.hpp>

namespace fedsim {

/// A list that lasts for one call of a router. Most calls deal with a few prefixes and neighbours,
/// and then need no allocation.
template <class Item>
using CallList = boost::container::small_vector<Item, 16>;

}  // namespace fedsim
