#pragma once

namespace ratecount {

/// Says under which tags a type is stored; see tagged.hpp. A class with private state befriends it.
template <class T>
struct Stored;

}  // namespace ratecount
